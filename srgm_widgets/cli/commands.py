"""The arguments of `srgm`, and what each of its commands does."""

from __future__ import annotations

import argparse
import csv
import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from .._version import __version__
from ..core.base.errors import DataError
from ..core.bugs.filters import joined_omissions
from ..core.bugs.table import ROLES, export_of
from ..core.concerns.codes import CODES
from ..core.decision.open_bugs import IN_ALL, MaxOpen, as_mapping
from ..core.exports.continuity import untested_future
from ..core.exports.filtering import options_of
from ..core.failures.data import FailureData
from ..core.failures.words import rate_factor
from ..core.forecasters.choice import AVERAGE, RECOMMENDED
from ..core.time.clock import as_duration
from ..core.wording.messages import Message, Option, message_of
from ..core.wording.text import folded
from ..course import assignment
from ..io import KINDS, TALLY_ROLES, parse_bound, read
from ..report.conclusion import verdict_status
from ..report.summary import summary
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.parsing import parse_number, parse_ship_dates, parse_time
from ..state.releases import ship_dates
from ..state.remedies import reread
from ..state.saved import is_saved_analysis
from ..state.settings import NEEDS
from ..state.store import is_explicit
from ..state.terms import stated_terms
from ..state.window import Window
from ..views.options import as_flags
from . import launch
from .console import readable_output
from .printing import conclusion_text, headline_text
from .saving import save_update

_READER_OPTIONS = (
    "kind",
    "column",
    "columns",
    "sheet",
    "start",
    "end",
    "unit",
    "where",
    "closed",
    "severities",
    "backlog",
    "dayfirst",
    "decimal",
    "encoding",
)
# For each flag the setting that it changes, its kind of value, and its help.
_QUESTIONS = {
    "ahead": (
        "ahead",
        "TIME",
        "the further test time to forecast: a number, a duration such as 4w, or a date",
    ),
    "target": ("target", "NUMBER", "the target failure rate, per unit of the data's time or per --per"),
    "probability": ("probability", "NUMBER", "how sure the answers are to be (default 0.9)"),
    "mission": ("mission", "TIME", "the time in use that --reliability or --at-most is about"),
    "until": ("until", "TIME", "use only the data up to this time or date"),
    "tested-until": (
        "tested_until",
        "TIME",
        "testing went on as usual up to then: a sudden drop is no pause",
    ),
    "since": ("since", "TIME", "use only the data from this time or date on"),
    "clock": ("clock", "COLUMN", "measure time by the running total of this column of effort"),
    "ship": ("ship", "TIME", "the ship date, or a time on the test clock"),
    "mttf": ("required_mttf", "TIME", "require at least this mean time to failure"),
    "reliability": (
        "required_reliability",
        "NUMBER",
        "require this probability of no failure over --mission",
    ),
    "at-most": ("at_most", "NUMBER", "require at most this many failures over --mission"),
    "project": ("project", "TEXT", "the name at the head of the report"),
    "author": ("author", "TEXT", "who made the report"),
    "notes": ("notes", "TEXT", "remarks for its first page"),
}
_DATED = ("ship", "since", "until", "tested_until", "ahead")
"""The flags that take a date, to which --dayfirst applies too."""
_REQUIRED_BY = {"required_mttf": "mttf", "required_reliability": "reliability", "at_most": "count"}
_NOT_READY = 3
"""The exit status for a verdict of no. An error is 1, and a misused flag 2."""


@readable_output()
def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    if extra and arguments.command is not _lab:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if getattr(arguments, "strict", False) and not arguments.check:
        parser.error("--strict is about the exit status of --check, so give that too")
    arguments.for_jupyter = extra
    try:
        return arguments.command(arguments) or 0
    except (ValueError, OSError) as error:
        print(f"srgm: {as_flags(message_of(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _lab(arguments: argparse.Namespace) -> int:
    return launch.lab(arguments.file, _reader_options(arguments), arguments.for_jupyter)


def _tutorials(arguments: argparse.Namespace) -> None:
    print(launch.describe_tutorials(arguments.folder, arguments.students, arguments.slides))


def _assignment(arguments: argparse.Namespace) -> None:
    print(assignment.set_up(arguments.folder.expanduser()))


def _summary(arguments: argparse.Namespace) -> int:
    analysis = _analysis(arguments)
    _print_summary(analysis, arguments)
    return _status(analysis, arguments)


def _report(arguments: argparse.Namespace) -> int:
    output = arguments.output or Path(f"{arguments.file.stem}-report.html")
    if output.resolve() == arguments.file.resolve():
        raise ValueError("The report would overwrite its own input. Choose another name with -o.")
    analysis = _analysis(arguments)
    print(f"Wrote {analysis.report(output)}")
    if status := _status(analysis, arguments):
        print(headline_text(analysis, _usable_options(arguments)))
    return status


def _update(arguments: argparse.Namespace) -> int:
    analysis = Analysis.load(arguments.analysis)
    _require_verdict(analysis, arguments)
    options, before = _reader_options(arguments), analysis.revision
    for name in options.keys() & {"where", "columns"}:
        options[name] = _over(analysis.data, name, options[name])
    analysis.refresh(arguments.file, **options)
    _require_tested_time(analysis, arguments)
    has_news = analysis.revision != before
    analysis.update(**_given(arguments, ["tested_until"]), **_ship_dates(arguments, analysis))
    _accept(analysis, arguments.accept)
    if analysis.revision != before:
        save_update(analysis, arguments.analysis, report=arguments.output)
    elif arguments.output:
        analysis.report(arguments.output)
    if not has_news:
        advice = "If testing went on without a failure, say until when with --end."
        unchanged = "nothing was changed" if analysis.revision == before else "only your flags were saved"
        print(f"srgm: {arguments.file.name} holds nothing new, so {unchanged}. {advice}", file=sys.stderr)
    _print_summary(analysis, arguments)
    return _status(analysis, arguments)


def _over(data: FailureData, option: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given filters or roles, and the saved ones that they do not replace. Values to leave out add up."""
    saved = options_of(data).get(option, {})
    if option == "omit":
        return joined_omissions(saved, given)
    roles = {} if data.bugs is None else export_of(data.bugs).roles
    named = {folded(alias) for name in given for alias in (name, roles.get(folded(name), name))}
    return {**{name: kept for name, kept in saved.items() if folded(name) not in named}, **given}


def _print_summary(analysis: Analysis, arguments: argparse.Namespace) -> None:
    if arguments.json:
        print(json.dumps(summary(analysis), indent=2, allow_nan=False))
        return
    print(conclusion_text(analysis, _usable_options(arguments)))


def _usable_options(arguments: argparse.Namespace) -> set[str]:
    only_for_files = {"kind", "column", "columns"} if is_saved_analysis(arguments.file) else set()
    return {"omit", *vars(arguments)} - only_for_files


def _status(analysis: Analysis, arguments: argparse.Namespace) -> int:
    passing = ("yes",) if arguments.strict else ("yes", "amber")
    return _NOT_READY if arguments.check and verdict_status(analysis) not in passing else 0


def _accept(analysis: Analysis, codes: Sequence[str]) -> None:
    """Accept the concerns. A weekly job names a code whether or not that concern is raised this week."""
    for code in codes:
        is_amber = code in CODES and CODES[code].effect == "amber"
        if is_amber and all(concern.code != code for concern in known_concerns(analysis)):
            print(f"srgm: There is no concern {code} to accept this time.", file=sys.stderr)
        else:
            analysis.accept(code)


def _require_verdict(analysis: Analysis, arguments: argparse.Namespace) -> None:
    if arguments.check and not stated_terms(analysis):
        raise ValueError(
            "--check needs a requirement: --max-open, --target, --mttf, or --mission with --reliability or --at-most."
        )


def _require_tested_time(analysis: Analysis, arguments: argparse.Namespace) -> None:
    """A person would see the warning, but a pipeline sees only the status."""
    if arguments.check and (future := untested_future(analysis.observed)):
        raise ValueError(f"--check cannot count time that is still to come: {future}.")


def _analysis(arguments: argparse.Namespace) -> Analysis:
    """A saved analysis as it is; bare data under the forecast that does best on real projects."""
    options = _reader_options(arguments)
    if is_saved_analysis(arguments.file):
        analysis = Analysis.load(arguments.file)
        for name in options.keys() & {"where", "omit"}:
            options[name] = _over(analysis.data, name, options[name])
        analysis.data = reread(analysis.data, options)
    else:
        # --robust and --no-robust mean nothing to the recommended forecast, so alone they ask for the average.
        model = RECOMMENDED if arguments.robust is None else AVERAGE
        analysis = Analysis(read(arguments.file, **options), model, robust=arguments.model == AVERAGE)
    # The window comes first, since the other flags are in the unit of its clock.
    analysis.update(**_given(arguments, Window._fields))
    analysis.update(**_settings(arguments, analysis))
    _require_verdict(analysis, arguments)
    _require_tested_time(analysis, arguments)
    analysis.posterior  # noqa: B018  (If there is no answer, fail now with the reason.)
    _accept(analysis, arguments.accept)
    return analysis


def _given(arguments: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.dayfirst is not None:
        given |= {name: _dated(name, given[name], arguments.dayfirst) for name in _DATED if name in given}
    return given


def _settings(arguments: argparse.Namespace, analysis: Analysis) -> dict[str, Any]:
    names = ["model", "robust", *(name for name, _, _ in _QUESTIONS.values() if name not in Window._fields)]
    given = _given(arguments, names)
    if arguments.max_open:
        given["max_open"] = _open_limits(arguments.max_open, analysis.max_open)
    given |= _ship_dates(arguments, analysis)
    if arguments.per and "target" not in given:
        raise ValueError("--per is the unit of --target, so give that too.")
    if arguments.per:
        given["rate_per"] = f"{arguments.per}s"
        given["target"] /= as_duration(analysis.observed.unit, timedelta(**{given["rate_per"]: 1}))
    elif "target" in given:
        given["target"] /= rate_factor(analysis.observed, analysis.rate_per)
    kinds = [kind for name, kind in _REQUIRED_BY.items() if name in given]
    # On its own, --target only asks how long that rate will take.
    kinds += ["rate"] * ("target" in given and ("ship" in given or arguments.check))
    if len(kinds) > 1:
        raise ValueError("Give one requirement: --target, --mttf, --reliability or --at-most.")
    if (
        kinds
        and "mission" in NEEDS[kinds[0]]
        and "mission" not in given
        and not is_explicit(analysis, "mission")
    ):
        raise ValueError("Say with --mission how long a time in use the requirement is about.")
    return given | ({"requirement": kinds[0]} if kinds else {})


def _ship_dates(arguments: argparse.Namespace, analysis: Analysis) -> dict[str, Any]:
    """Return the setting `shipped`, if any date is given. It keeps those in force that are not replaced."""
    if not arguments.shipped:
        return {}
    given: dict[str, date | str] = dict(parse_ship_dates("\n".join(arguments.shipped)))
    if arguments.dayfirst is not None:
        given = {version: _dated("shipped", str(day), arguments.dayfirst) for version, day in given.items()}
    return {"shipped": {**ship_dates(analysis), **given}}


def _open_limits(given: Sequence[str], saved: MaxOpen) -> dict[str, float]:
    """Return the given limits, and the saved ones that they do not replace."""
    parts = [
        part.rpartition("=")
        for text in given
        for part in (text.split(",") if text.count("=") > 1 else [text])
    ]
    limits = {severity.strip() or IN_ALL: parse_number(most) for severity, _, most in parts}
    if len(limits) < len(parts):
        raise ValueError("Give --max-open one number for each severity, and at most one for all bugs.")
    named = set(map(folded, limits))
    return {name: most for name, most in as_mapping(saved).items() if folded(name) not in named} | limits


def _dated(flag: str, text: str, dayfirst: bool) -> date | str:
    """`text` as a date in that order, unless it is a number or a duration."""
    with suppress(DataError):
        if isinstance(moment := parse_bound(text, flag, "dmy" if dayfirst else "mdy"), date):
            return moment
    if isinstance(parse_time(text), date):
        raise ValueError(f"--{flag} {text} is not a date with the {'day' if dayfirst else 'month'} first.")
    return text


def _reader_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: value for name in _READER_OPTIONS if (value := getattr(arguments, name)) is not None}
    if arguments.file is None or is_saved_analysis(arguments.file):
        if any(getattr(arguments, name, None) for name in (*_DATED, "shipped")):
            options.pop("dayfirst", None)
        # A saved analysis has its rows, so it can be asked about another release or a later end.
        possible = () if arguments.command is _lab else ("where", "closed", "severities", "end")
        if stray := [name for name in options if name not in possible]:
            raise ValueError(Message(Option(stray[0]), " applies only to a data file."))
    if "columns" in options:
        options["columns"] = dict(options["columns"])
    if "where" in options:
        for column, value in options.pop("where"):
            # In COLUMN!=VALUE, the exclamation mark has stayed with the column.
            conditions = options.setdefault("omit" if column.endswith("!") else "where", {})
            conditions.setdefault(column.removesuffix("!").strip(), []).append(value)
    return options


def _values(text: str) -> list[str]:
    """Split a list at its commas. A value that holds one stands in quotation marks."""
    return [value.strip() for value in next(csv.reader([text], skipinitialspace=True), []) if value.strip()]


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as COLUMN=VALUE or COLUMN!=VALUE, not {text!r}")
    return column, value


def _role(text: str) -> tuple[str, str]:
    if "=" not in text:
        raise argparse.ArgumentTypeError(f"write it as ROLE=COLUMN, not {text!r}")
    return _condition(text)


def _parser() -> argparse.ArgumentParser:
    reader = argparse.ArgumentParser(add_help=False)
    add = reader.add_argument_group("reading a data file").add_argument
    add("--kind", choices=list(KINDS), help="what the column holds")
    add("--column", help="the column that holds the failures")
    add(
        "--role",
        dest="columns",
        type=_role,
        action="append",
        metavar="ROLE=COLUMN",
        help=f"the column that has a role, as in created=Opened; may repeat. The roles are {', '.join(ROLES)}; "
        f"and in a sheet of counts, {', '.join(TALLY_ROLES)}",
    )
    add("--sheet", help="the sheet of a workbook")
    add("--start", help="the start of observation: a number or a date")
    add("--end", help="the end of observation: a number or a date")
    add("--unit", help="the time unit, such as hours")
    add(
        "--where",
        type=_condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="keep these rows, by column or role, as in version=3.4.*; COLUMN!=VALUE leaves rows out; may repeat",
    )
    add(
        "--closed",
        type=_values,
        action="extend",
        metavar="STATUS,...",
        help="the statuses that count as closed",
    )
    add(
        "--severities",
        type=_values,
        action="extend",
        metavar="SEVERITY,...",
        help="the severities, gravest first",
    )
    add(
        "--backlog",
        metavar="NUMBER",
        help="the bugs that were open before the first row of a sheet of counts",
    )
    add(
        "--dayfirst",
        action=argparse.BooleanOptionalAction,
        help="whether 03/04/2025 is in April, in the file and in flags such as --ship",
    )
    add("--decimal", choices=".,", metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="such as cp1250")

    questions = argparse.ArgumentParser(add_help=False)
    questions.add_argument("file", type=Path, metavar="FILE", help="a data file or a saved .srgm analysis")
    add = questions.add_argument_group("the questions").add_argument
    add("--model", help="recommended (the default for a data file), average, or a model's name")
    add(
        "--robust",
        action=argparse.BooleanOptionalAction,
        help="let a model or the average allow for clusters",
    )
    for flag, (name, kind, meaning) in _QUESTIONS.items():
        add(f"--{flag}", dest=name, type=float if kind == "NUMBER" else str, metavar=kind, help=meaning)
    add(
        "--max-open",
        action="append",
        metavar="[SEVERITY=]NUMBER",
        help="require at most this many open bugs, in all or of one severity; may repeat",
    )
    add(
        "--per",
        choices=("hour", "day", "week"),
        help="the unit of time of --target (default: a saved analysis's, or the data's)",
    )

    check = argparse.ArgumentParser(add_help=False)
    check.add_argument(
        "--check", action="store_true", help=f"exit with status {_NOT_READY} unless the verdict is yes"
    )
    check.add_argument(
        "--shipped",
        action="append",
        metavar="VERSION=DATE",
        help="the day on which an earlier release shipped, as in 3.4=2011-11-23; may repeat",
    )
    check.add_argument("--strict", action="store_true", help="with --check, count an amber yes as a no")
    check.add_argument(
        "--accept",
        action="append",
        default=[],
        metavar="CODE",
        help="accept an amber concern, such as stale-export; may repeat",
    )

    parser = argparse.ArgumentParser(prog="srgm", description="From a log of test failures to forecasts.")
    parser.add_argument("--version", action="version", version=f"srgm_widgets {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, action: Any, about: str, *parents: argparse.ArgumentParser) -> Any:
        made = commands.add_parser(name, help=about, description=about, parents=parents, allow_abbrev=False)
        made.set_defaults(command=action)
        return made.add_argument

    add = command(
        "lab",
        _lab,
        "Open the dashboard in JupyterLab. Other options, as --name=value, go to Jupyter.",
        reader,
    )
    add("file", type=Path, nargs="?", metavar="FILE", help="a data file, a saved analysis or a notebook")
    add = command("tutorials", _tutorials, "Copy the tutorial notebooks, overwriting nothing.")
    add("folder", type=Path, nargs="?", default=Path("srgm-tutorials"), metavar="DIR")
    add("--students", action="store_true", help="leave out the solutions to the exercises")
    add("--slides", action="store_true", help="also write each lesson as a notebook of slides")
    add = command("assignment", _assignment, "Make a lecturer's folder for nbgrader, with the solutions.")
    add("folder", type=Path, nargs="?", default=Path("srgm-course"), metavar="DIR")
    add = command("summary", _summary, "Print the conclusion.", questions, reader, check)
    add("--json", action="store_true", help="print the numbers as JSON")
    add = command("report", _report, "Write the report as HTML, Word or Markdown.", questions, reader, check)
    add("-o", "--output", type=Path, help="the .html, .docx or .md file to write (default: FILE-report.html)")
    add = command("update", _update, "Update a saved analysis from a newer export.", reader, check)
    add("analysis", type=Path, metavar="ANALYSIS", help="the .srgm file, which is rewritten")
    add("file", type=Path, metavar="FILE", help="the newer export")
    add("--tested-until", metavar="TIME", help=_QUESTIONS["tested-until"][2])
    add("-o", "--output", type=Path, help="also write the report to this file")
    add("--json", action="store_true", help="print the numbers as JSON")
    return parser
