"""No layer uses another's private members. `make lint` checks the direction of the imports."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import srgm_widgets as srgm

PACKAGE = Path(srgm.__file__).parent
# Public, in spite of their underscore: those of named tuples, one of ipywidgets', and python-docx's way to its XML.
BORROWED = {"_replace", "_make", "_asdict", "_fields", "_dom_classes", "_inline", "_tr"}


def trespasses(sources):
    """Private members that a layer uses on other objects, and never defines."""
    defined, used = defaultdict(set), set()
    for layer, source in sources:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ClassDef):
                fields = (getattr(item, "target", item) for item in node.body)
                defined[layer] |= {getattr(field, "name", getattr(field, "id", "")) for field in fields}
            elif (
                isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("_")
            ):
                if ast.unparse(node.value) not in ("self", "super()"):
                    used.add((layer, node.attr))
                elif isinstance(node.ctx, ast.Store):
                    defined[layer].add(node.attr)
    return sorted((layer, name) for layer, name in used if name not in defined[layer] | BORROWED)


def test_a_trespass_is_noticed():
    core = "class Data:\n    def _headline(self): ...\nData()._headline()"
    assert trespasses([("core", core), ("views", "data._headline()")]) == [("views", "_headline")]


def test_no_layer_uses_anothers_private_members():
    files = [file for file in PACKAGE.rglob("*.py") if "core" not in file.relative_to(PACKAGE).parts]
    assert trespasses((file.relative_to(PACKAGE).parts[0], file.read_text("utf-8")) for file in files) == []


def pass_throughs(source):
    """Functions that do nothing but return a private member of an argument."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef) and len(node.body) <= 1 + bool(ast.get_docstring(node)):
            returned = getattr(node.body[-1], "value", None)
            is_private = isinstance(returned, ast.Attribute) and returned.attr.startswith("_")
            if is_private and ast.unparse(returned.value) in [argument.arg for argument in node.args.args]:
                yield node.name


def test_no_function_only_hands_out_a_private_member():
    """What another layer needs is a plain member. These two hand out classes that are not public."""
    names = {name for file in PACKAGE.rglob("*.py") for name in pass_throughs(file.read_text("utf-8"))}
    assert names == {"export_of", "home_of"}


def test_no_module_lies_loose_at_the_top():
    """Released pickles name analysis.py. Anything else belongs in a folder that says its job."""
    assert {file.stem for file in PACKAGE.glob("*.py")} == {"__init__", "__main__", "_version", "analysis"}


def test_the_architecture_page_names_every_folder_and_no_file_that_is_gone():
    page = (PACKAGE.parent / "docs" / "architecture.md").read_text("utf-8")
    named = set(re.findall(r"`([\w/]+(?:/|\.py|\.js))`", page))
    folders = {
        f"/{file.parent.relative_to(PACKAGE.parent).as_posix()}/" for file in PACKAGE.glob("*/**/__init__.py")
    }
    assert [folder for folder in folders if not any(folder.endswith(f"/{name}") for name in named)] == []

    places = ("srgm_widgets", "tests", "docs", "benchmarks", "notebooks", "frontend/src", "labextension")
    files = [f"/{file.as_posix()}" for place in places for file in (PACKAGE.parent / place).rglob("*")]
    assert [name for name in named if not any(f"/{name}" in file for file in files)] == []
