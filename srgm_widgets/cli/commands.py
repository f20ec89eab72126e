"""What each command of `srgm` does."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..core.base.errors import DataError
from ..core.concerns.codes import CODES
from ..core.exports.continuity import untested_future
from ..core.forecasters.choice import AVERAGE, RECOMMENDED
from ..core.wording.messages import message_of
from ..course import assignment
from ..io import read
from ..io.limits import MAX_BYTES
from ..report.conclusion import verdict_status
from ..report.summary import summary
from ..state.analysis import Analysis
from ..state.checks import known_concerns
from ..state.remedies import reread
from ..state.saved import is_saved_analysis
from ..state.terms import stated_terms
from ..state.window import Window
from ..views.options import as_flags
from . import launch
from .arguments import NOT_READY, parser
from .console import readable_output, warnings_as_lines
from .flag_values import (
    given_flags,
    merged_with_saved,
    open_where_setting,
    reader_options,
    settings_from,
    shipped_setting,
)
from .printing import brief_text, conclusion_text, headline_text
from .saving import save_new, save_update

_INTERRUPTED = 130
"""The exit status that shells give for Ctrl+C."""


@readable_output()
def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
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
        return _INTERRUPTED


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
    return launch.lab(arguments.file, reader_options(arguments), arguments.for_jupyter)


def _tutorials(arguments: argparse.Namespace) -> None:
    print(launch.copy_tutorials(arguments.folder, arguments.students, arguments.slides))


def _assignment(arguments: argparse.Namespace) -> None:
    print(assignment.set_up(arguments.folder.expanduser()))


def _summary(arguments: argparse.Namespace) -> int:
    analysis = _build_analysis(arguments)
    if arguments.save:
        save_new(analysis, arguments.save)
    _print_summary(analysis, arguments)
    return _exit_status(analysis, arguments)


def _report(arguments: argparse.Namespace) -> int:
    stem = "srgm" if _is_piped(arguments) else arguments.file.stem
    output = arguments.output or Path(f"{stem}-report.html")
    if output.resolve() == arguments.file.resolve():
        raise ValueError("The report would overwrite its own input. Choose another name with -o.")
    analysis = _build_analysis(arguments)
    write_report = partial(analysis.report, output, arguments.sections)
    if arguments.save:
        save_new(analysis, arguments.save, write_report)
    else:
        write_report()
    # With --brief, the output is a message to pass on.
    print(f"Wrote {output}", file=sys.stderr if arguments.brief else sys.stdout)
    status = _exit_status(analysis, arguments)
    if arguments.brief:
        print(brief_text(analysis))
    elif status:
        print(headline_text(analysis, _usable_options(arguments)))
    return status


def _update(arguments: argparse.Namespace) -> int:
    """Give a saved analysis a newer export, save it if anything changed, and print the conclusion."""
    analysis = Analysis.load(arguments.analysis)
    _require_verdict(analysis, arguments)
    options = reader_options(arguments)
    saved_revision = analysis.revision
    for name in options.keys() & {"where", "columns"}:
        options[name] = merged_with_saved(analysis.data, name, options[name])
    source, name_option = _source(arguments, analysis.data.name)
    analysis.refresh(source, **options, **name_option)
    _require_tested_time(analysis, arguments)
    has_news = analysis.revision != saved_revision
    given = given_flags(arguments, ["tested_until", "tracker_url"])
    analysis.update(**given, **shipped_setting(arguments, analysis), **open_where_setting(arguments))
    _accept(analysis, arguments.accept)
    write_report = (
        partial(analysis.report, arguments.output, arguments.sections) if arguments.output else None
    )
    if analysis.revision != saved_revision:
        save_update(analysis, arguments.analysis, write_report)
    elif write_report:
        write_report()
    if not has_news:
        export = "The input" if _is_piped(arguments) else arguments.file.name
        advice = "If testing went on without a failure, say until when with --end."
        unchanged = (
            "nothing was changed" if analysis.revision == saved_revision else "only your flags were saved"
        )
        print(f"srgm: {export} holds nothing new, so {unchanged}. {advice}", file=sys.stderr)
    if arguments.brief and not has_news:
        print(brief_text(analysis, changes=["The export holds nothing new."]))
    else:
        _print_summary(analysis, arguments)
    return _exit_status(analysis, arguments)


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


def _print_summary(analysis: Analysis, arguments: argparse.Namespace) -> None:
    if arguments.json:
        print(json.dumps(summary(analysis), indent=2, allow_nan=False))
    elif arguments.brief:
        print(brief_text(analysis))
    else:
        print(conclusion_text(analysis, _usable_options(arguments)))


def _usable_options(arguments: argparse.Namespace) -> set[str]:
    """Return the options that this command has flags for, so that only those remedies are offered."""
    only_for_files = {"kind", "column", "columns"} if is_saved_analysis(arguments.file) else set()
    return {"omit", *vars(arguments)} - only_for_files


def _exit_status(analysis: Analysis, arguments: argparse.Namespace) -> int:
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
    """Refuse --check if there is no requirement to check."""
    if arguments.check and not stated_terms(analysis):
        raise ValueError(
            "--check needs a requirement: --max-open, --target, --mttf, or --mission with --reliability or --at-most."
        )


def _require_tested_time(analysis: Analysis, arguments: argparse.Namespace) -> None:
    """Refuse --check if the data run into the future. A pipeline would not see a mere warning."""
    if arguments.check and (future := untested_future(analysis.observed)):
        raise ValueError(f"--check cannot count time that is still to come: {future}.")


def _build_analysis(arguments: argparse.Namespace) -> Analysis:
    """Return the analysis of the file, with the flags applied. A data file gets the recommended forecast."""
    options = reader_options(arguments)
    if is_saved_analysis(arguments.file):
        analysis = Analysis.load(arguments.file)
        for name in options.keys() & {"where", "omit"}:
            options[name] = merged_with_saved(analysis.data, name, options[name])
        analysis.data = reread(analysis.data, options)
    else:
        # --robust and --no-robust mean nothing to the recommended forecast, so alone they ask for the average.
        model = RECOMMENDED if arguments.robust is None else AVERAGE
        source, name_option = _source(arguments, arguments.save.stem if arguments.save else None)
        analysis = Analysis(read(source, **options, **name_option), model, robust=arguments.model == AVERAGE)
    # The window comes first, since the other flags are in the unit of its clock.
    analysis.update(**given_flags(arguments, Window._fields))
    analysis.update(**settings_from(arguments, analysis))
    _require_verdict(analysis, arguments)
    _require_tested_time(analysis, arguments)
    analysis.posterior  # noqa: B018  (If there is no answer, fail now with the reason.)
    _accept(analysis, arguments.accept)
    return analysis
