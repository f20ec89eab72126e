"""What each command of `srgm` does."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from ..core.base.errors import DataError
from ..core.bugs.filters import joined_omissions
from ..core.bugs.table import export_of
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
from ..io import parse_bound, read
from ..io.limits import MAX_BYTES
from ..report.conclusion import verdict_status
from ..report.summary import summary
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.parsing import parse_number, parse_ship_dates, parse_time
from ..state.releases import ship_dates
from ..state.remedies import reread
from ..state.saved import is_saved_analysis
from ..state.settings import NEEDS
from ..state.terms import stated_terms
from ..state.window import Window
from ..views.options import as_flags
from . import launch
from .arguments import NOT_READY, QUESTIONS, parser
from .console import readable_output, warnings_as_lines
from .printing import brief_text, conclusion_text, headline_text
from .saving import save_new, save_update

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
_DATED = ("ship", "since", "until", "tested_until", "ahead")
"""The flags that take a date, to which --dayfirst applies too."""
_REQUIRED_BY = {"required_mttf": "mttf", "required_reliability": "reliability", "at_most": "count"}


@readable_output()
def main(argv: Sequence[str] | None = None) -> int:
    flags = parser()
    arguments, extra = flags.parse_known_args(argv)
    if misuse := _misuse(arguments, extra):
        flags.error(misuse)
    arguments.for_jupyter = extra
    commands = {
        "lab": _lab,
        "tutorials": _tutorials,
        "assignment": _assignment,
        "summary": _summary,
        "report": _report,
        "update": _update,
    }
    try:
        with warnings_as_lines():
            return commands[arguments.command](arguments) or 0
    except (ValueError, OSError) as error:
        print(f"srgm: {as_flags(message_of(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _misuse(arguments: argparse.Namespace, extra: list[str]) -> str:
    """Return what is wrong with the flags taken together, if anything."""
    given = {name for name, value in vars(arguments).items() if value}
    if extra and arguments.command != "lab":
        return f"unrecognized arguments: {' '.join(extra)}"
    if "strict" in given and "check" not in given:
        return "--strict is about the exit status of --check, so give that too"
    if {"brief", "json"} <= given:
        return "give --brief or --json, not both"
    if arguments.command == "update" and "sections" in given and "output" not in given:
        return "--sections is about the report, so name its file with -o"
    return ""


def _lab(arguments: argparse.Namespace) -> int:
    return launch.lab(arguments.file, _reader_options(arguments), arguments.for_jupyter)


def _tutorials(arguments: argparse.Namespace) -> None:
    print(launch.describe_tutorials(arguments.folder, arguments.students, arguments.slides))


def _assignment(arguments: argparse.Namespace) -> None:
    print(assignment.set_up(arguments.folder.expanduser()))


def _summary(arguments: argparse.Namespace) -> int:
    analysis = _analysis(arguments)
    if arguments.save:
        save_new(analysis, arguments.save)
    _print_summary(analysis, arguments)
    return _status(analysis, arguments)


def _report(arguments: argparse.Namespace) -> int:
    stem = "srgm" if _is_piped(arguments) else arguments.file.stem
    output = arguments.output or Path(f"{stem}-report.html")
    if output.resolve() == arguments.file.resolve():
        raise ValueError("The report would overwrite its own input. Choose another name with -o.")
    analysis = _analysis(arguments)
    write_report = partial(analysis.report, output, arguments.sections)
    if arguments.save:
        save_new(analysis, arguments.save, write_report)
    else:
        write_report()
    # With --brief, the output is a message to pass on.
    print(f"Wrote {output}", file=sys.stderr if arguments.brief else sys.stdout)
    status = _status(analysis, arguments)
    if arguments.brief:
        print(brief_text(analysis))
    elif status:
        print(headline_text(analysis, _usable_options(arguments)))
    return status


def _update(arguments: argparse.Namespace) -> int:
    analysis = Analysis.load(arguments.analysis)
    _require_verdict(analysis, arguments)
    options, before = _reader_options(arguments), analysis.revision
    for name in options.keys() & {"where", "columns"}:
        options[name] = _over(analysis.data, name, options[name])
    source, naming = _source(arguments, analysis.data.name)
    analysis.refresh(source, **options, **naming)
    _require_tested_time(analysis, arguments)
    has_news = analysis.revision != before
    given = _given(arguments, ["tested_until", "tracker_url"])
    analysis.update(**given, **_ship_dates(arguments, analysis), **_open_where(arguments))
    _accept(analysis, arguments.accept)
    write_report = (
        partial(analysis.report, arguments.output, arguments.sections) if arguments.output else None
    )
    if analysis.revision != before:
        save_update(analysis, arguments.analysis, write_report)
    elif write_report:
        write_report()
    if not has_news:
        export = "The input" if _is_piped(arguments) else arguments.file.name
        advice = "If testing went on without a failure, say until when with --end."
        unchanged = "nothing was changed" if analysis.revision == before else "only your flags were saved"
        print(f"srgm: {export} holds nothing new, so {unchanged}. {advice}", file=sys.stderr)
    if arguments.brief and not has_news:
        print(brief_text(analysis, changes=["The export holds nothing new."]))
    else:
        _print_summary(analysis, arguments)
    return _status(analysis, arguments)


def _is_piped(arguments: argparse.Namespace) -> bool:
    return str(arguments.file) == "-"


def _source(arguments: argparse.Namespace, known_as: str | None) -> tuple[Path | bytes, dict[str, Any]]:
    """Return what to read, and the option `name` for standard input, which has none of its own."""
    if not _is_piped(arguments):
        return arguments.file, {}
    content = b"" if sys.stdin is None or sys.stdin.isatty() else sys.stdin.buffer.read(MAX_BYTES + 1)
    if not content.strip():
        raise DataError("Nothing came on standard input. Check the command before the pipe.")
    return content, {"name": known_as}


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
    elif arguments.brief:
        print(brief_text(analysis))
    else:
        print(conclusion_text(analysis, _usable_options(arguments)))


def _usable_options(arguments: argparse.Namespace) -> set[str]:
    only_for_files = {"kind", "column", "columns"} if is_saved_analysis(arguments.file) else set()
    return {"omit", *vars(arguments)} - only_for_files


def _status(analysis: Analysis, arguments: argparse.Namespace) -> int:
    passing = ("yes",) if arguments.strict else ("yes", "amber")
    return NOT_READY if arguments.check and verdict_status(analysis) not in passing else 0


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
        source, naming = _source(arguments, arguments.save and arguments.save.stem)
        analysis = Analysis(read(source, **options, **naming), model, robust=arguments.model == AVERAGE)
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
    names = [
        "model",
        "robust",
        "tracker_url",
        *(name for name, _, _ in QUESTIONS.values() if name not in Window._fields),
    ]
    given = _given(arguments, names)
    if arguments.max_open:
        given["max_open"] = _open_limits(arguments.max_open, analysis.max_open)
    given |= _ship_dates(arguments, analysis) | _open_where(arguments)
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
        and not analysis.is_explicit("mission")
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


def _open_where(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the setting `open_where`, if it is given. It replaces a saved one."""
    scope: dict[str, list[str]] = {}
    for column, value in arguments.open_where or ():
        if column.endswith("!"):
            raise ValueError(
                "--open-where names the bugs to count, as COLUMN=VALUE. It cannot leave any out."
            )
        scope.setdefault(column.strip(), []).append(value)
    return {"open_where": scope} if scope else {}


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
        possible = () if arguments.command == "lab" else ("where", "closed", "severities", "end")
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
