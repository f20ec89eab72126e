"""A Sphinx extension that fills the pages in reference/ from the docstrings.

A page names what it describes, one public name to a line:

    .. api:: Fit
    .. api:: GapFit like Fit

With `like`, the members that the two classes share are not described again. They become links to the other class.
In the index, `.. api-index::` becomes a table of the pages and their names.
"""

import inspect
import re
from collections import Counter
from pathlib import Path
from typing import Any

from sphinx.errors import ExtensionError
from sphinx.util.inspect import stringify_signature

import srgm_widgets as srgm

FOLDER = "docs/site/reference"
INDEX = f"{FOLDER}/index"

_API_LINE = re.compile(r"^\.\. api:: (\w+)(?: like (\w+))?$", re.MULTILINE)
_FOREIGN_BASES = (
    "VBox,Box,DOMWidget,CoreWidget,Widget,LoggingHasTraits,HasTraits,HasDescriptors,BaseException,tuple"
)
"""The members of these classes belong to other libraries, so the reference leaves them out."""


def setup(app: Any) -> None:
    app.connect("builder-inited", _check_names)
    app.connect("env-get-outdated", lambda *_: [INDEX])  # Its table is made from the other pages.
    app.connect("source-read", _fill)
    app.connect("autodoc-process-signature", _show_init_signature)
    app.connect(
        "autodoc-process-docstring", _keep_first_line_whole, priority=400
    )  # Before Napoleon reads it.


def _check_names(app: Any) -> None:
    """Stop the build unless every public name is on exactly one page."""
    public = set(srgm.__all__) - {"__version__"}
    listed = Counter(name for page in Path(app.srcdir, FOLDER).glob("*.rst") for name in _names_on(page))
    mistakes = {
        "On no page": public - set(listed),
        "Listed more than once": {name for name, times in listed.items() if times > 1},
        "Not public": set(listed) - public,
    }
    found = [f"{mistake}: {', '.join(sorted(names))}." for mistake, names in mistakes.items() if names]
    if found:
        raise ExtensionError(f"Each public name needs one `.. api::` line in {FOLDER}/. {' '.join(found)}")


def _names_on(page: Path) -> list[str]:
    return [name for name, _ in _API_LINE.findall(page.read_text("utf-8"))]


def _fill(app: Any, page: str, source: list[str]) -> None:
    if page == INDEX:
        source[0] = source[0].replace(".. api-index::", _index_table(Path(app.srcdir, FOLDER), source[0]))
    elif page.startswith(FOLDER):
        source[0] = _API_LINE.sub(lambda line: _entry(*line.groups()), source[0])


def _index_table(folder: Path, index: str) -> str:
    """Return a table with a row for each page in the index's toctree."""
    lines = [".. list-table::", "   :header-rows: 1", "   :widths: 1 2", "", "   * - Page", "     - Names"]
    for page in re.findall(r"^   ([\w-]+)$", index, re.MULTILINE):
        links = [_link(name) for name in _names_on(folder / f"{page}.rst")]
        lines += [f"   * - :doc:`{page}`", f"     - {', '.join(links)}"]
    return "\n".join(lines)


def _entry(name: str, like: str | None) -> str:
    """Return the autodoc directive that describes a public name."""
    found, target = getattr(srgm, name), f"srgm_widgets.{name}"
    if inspect.ismodule(found):
        return f".. automodule:: {target}\n   :members:\n   :imported-members:\n"
    if not inspect.isclass(found):
        return f".. autofunction:: {target}\n"
    entry = f".. autoclass:: {target}\n   :members:\n   :inherited-members: {_FOREIGN_BASES}\n"
    left_out = {"children", *_attributes_in_docstring(found)}  # `children` belongs to ipywidgets.
    shared = sorted(_shared_members(found, getattr(srgm, like)) - left_out) if like else []
    entry += f"   :exclude-members: {', '.join([*sorted(left_out), *shared])}\n"
    if shared:
        links = ", ".join(_link(f"{like}.{member}") for member in shared)
        entry += f"\n   Shared with {_link(like)}: {links}.\n"
    return entry


def _attributes_in_docstring(cls: type) -> list[str]:
    """Return the names under "Attributes" in a class's docstring, which need no second description."""
    section = re.search(r"^Attributes\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(cls) or "", re.M | re.S)
    names = re.findall(r"^\w+", section[1], re.MULTILINE) if section else []
    # A property has a docstring of its own, which may say more.
    return [name for name in names if not isinstance(getattr(cls, name, None), property)]


def _shared_members(first: type, second: type) -> set[str]:
    """Return the public members that both classes get from this package, with the same description."""
    in_both = _members(first) & _members(second)
    return {name for name in in_both if _description(first, name) == _description(second, name)}


def _members(cls: type) -> set[str]:
    names = set()
    for base in cls.__mro__:
        if base.__module__.startswith("srgm_widgets"):
            names.update(vars(base), inspect.get_annotations(base))
    return {name for name in names if not name.startswith("_")}


def _description(cls: type, name: str) -> object:
    """Return a method's docstring. An attribute has none at run time, so return the class that defines it."""
    member = getattr(cls, name, None)
    if inspect.isroutine(member) or isinstance(member, property):
        return inspect.getdoc(member)
    return next(base for base in cls.__mro__ if name in vars(base) or name in inspect.get_annotations(base))


def _link(name: str) -> str:
    return f":py:obj:`~srgm_widgets.{name}`"


def _show_init_signature(
    app: Any, what: str, name: str, found: Any, options: Any, signature: str | None, returns: str | None
) -> tuple[str, None] | None:
    """Show the parameters of `__init__` for a class with traits, whose `__new__` hides them."""
    if what != "class" or signature != "(*args, **kwargs)":
        return None
    _self, *parameters = inspect.signature(found.__init__).parameters.values()
    return stringify_signature(inspect.Signature(parameters), show_annotation=False), None


def _keep_first_line_whole(
    app: Any, what: str, name: str, found: Any, options: Any, lines: list[str]
) -> None:
    """Give an attribute an empty type. Napoleon would take the words before its first colon for one."""
    if what in ("attribute", "property") and lines and ": " in lines[0]:
        lines[0] = f": {lines[0]}"
