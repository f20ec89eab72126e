"""The commands of `srgm`, and their flags."""

from __future__ import annotations

import argparse
import csv
from pathlib import Path
from typing import Any, NamedTuple

from .._version import __version__
from ..core.bugs.table import ROLES
from ..io import KINDS, TALLY_ROLES


class _Flag(NamedTuple):
    """A flag that changes one setting of the analysis."""

    setting: str
    metavar: str
    help: str


QUESTIONS = {
    "ahead": _Flag(
        "ahead",
        "TIME",
        "the further test time to forecast: a number, a duration such as 4w, or a date",
    ),
    "target": _Flag("target", "NUMBER", "the target failure rate, per unit of the data's time or per --per"),
    "probability": _Flag("probability", "NUMBER", "how sure the answers are to be (default 0.9)"),
    "mission": _Flag("mission", "TIME", "the time in use that --reliability or --at-most is about"),
    "until": _Flag("until", "TIME", "use only the data up to this time or date"),
    "tested-until": _Flag(
        "tested_until",
        "TIME",
        "testing went on as usual up to this time, so a drop in failures is not a pause",
    ),
    "since": _Flag("since", "TIME", "use only the data from this time or date on"),
    "clock": _Flag("clock", "COLUMN", "measure time by the running total of this column of effort"),
    "ship": _Flag("ship", "TIME", "the ship date, or a time on the test clock"),
    "mttf": _Flag("required_mttf", "TIME", "require at least this mean time to failure"),
    "reliability": _Flag(
        "required_reliability",
        "NUMBER",
        "require this probability of no failure over --mission",
    ),
    "at-most": _Flag("at_most", "NUMBER", "require at most this many failures over --mission"),
    "project": _Flag("project", "TEXT", "the name at the head of the report"),
    "author": _Flag("author", "TEXT", "who made the report"),
    "notes": _Flag("notes", "TEXT", "remarks for the report's first page"),
}
NOT_READY = 3
"""The exit status when --check fails. An error exits with 1, and a misused flag with 2."""


def _values(text: str) -> list[str]:
    """Split a list at its commas. A value that contains a comma must be in quotation marks."""
    return [value.strip() for value in next(csv.reader([text], skipinitialspace=True), []) if value.strip()]


def _condition(text: str) -> tuple[str, str]:
    """Split COLUMN=VALUE at its first equals sign. For COLUMN!=VALUE, the column keeps the "!"."""
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as COLUMN=VALUE or COLUMN!=VALUE, not {text!r}")
    return column, value


def _role(text: str) -> tuple[str, str]:
    """Split ROLE=COLUMN at its first equals sign."""
    if "=" not in text:
        raise argparse.ArgumentTypeError(f"write it as ROLE=COLUMN, not {text!r}")
    return _condition(text)


def _reader_flags() -> argparse.ArgumentParser:
    """Return a parent parser with the flags that say how to read a data file."""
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
        help=f"give a column a role, as in created=Opened; may repeat. The roles are {', '.join(ROLES)}; "
        f"and in a table of counts, {', '.join(TALLY_ROLES)}",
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
        help="the severities, the most severe first",
    )
    add(
        "--backlog",
        metavar="NUMBER",
        help="the bugs that were open before the first row of a table of counts",
    )
    add(
        "--dayfirst",
        action=argparse.BooleanOptionalAction,
        help="whether 03/04/2025 is in April, in the file and in flags such as --ship",
    )
    add("--decimal", choices=".,", metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="such as cp1250")
    return reader


def _question_flags() -> argparse.ArgumentParser:
    """Return a parent parser with FILE, --save, and the flags that choose the model and the questions."""
    questions = argparse.ArgumentParser(add_help=False)
    questions.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a data file, a saved .srgm analysis, or - for data on standard input",
    )
    questions.add_argument(
        "--save", type=Path, metavar="FILE.srgm", help="also save the analysis, for srgm update"
    )
    add = questions.add_argument_group("the questions").add_argument
    add("--model", help="recommended (the default for a data file), average, or a model's name")
    add(
        "--robust",
        action=argparse.BooleanOptionalAction,
        help="let a model or the average allow for failures that come in clusters",
    )
    for name, flag in QUESTIONS.items():
        value_type = float if flag.metavar == "NUMBER" else str
        add(f"--{name}", dest=flag.setting, type=value_type, metavar=flag.metavar, help=flag.help)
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
    return questions


def _verdict_flags() -> argparse.ArgumentParser:
    """Return a parent parser with the flags that affect the verdict, its printing and the exit status."""
    verdict = argparse.ArgumentParser(add_help=False)
    verdict.add_argument(
        "--open-where",
        type=_condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="the bugs that --max-open counts, as in 'Fix Version/s=8.0.*'; may repeat",
    )
    verdict.add_argument(
        "--tracker-url", metavar="ADDRESS", help="the address to which a bug's key is added, for links"
    )
    verdict.add_argument(
        "--brief",
        action="store_true",
        help="print a few lines: the answer, the bugs in the way and the change",
    )
    verdict.add_argument(
        "--check", action="store_true", help=f"exit with status {NOT_READY} unless the verdict is yes"
    )
    verdict.add_argument(
        "--shipped",
        action="append",
        metavar="VERSION=DATE",
        help="the day on which an earlier release shipped, as in 3.4=2011-11-23; may repeat",
    )
    verdict.add_argument("--strict", action="store_true", help="with --check, count an amber yes as a no")
    verdict.add_argument(
        "--accept",
        action="append",
        default=[],
        metavar="CODE",
        help="accept an amber concern, such as stale-export; may repeat",
    )
    return verdict


def parser() -> argparse.ArgumentParser:
    """Return the parser for `srgm`. The parsed arguments have the name of the chosen command in `command`."""
    reader = _reader_flags()
    questions = _question_flags()
    verdict = _verdict_flags()
    srgm = argparse.ArgumentParser(prog="srgm", description="From a log of test failures to forecasts.")
    srgm.add_argument("--version", action="version", version=f"srgm_widgets {__version__}")
    commands = srgm.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, about: str, *parents: argparse.ArgumentParser) -> Any:
        """Add a command, and return the function that adds an argument to it."""
        subparser = commands.add_parser(
            name, help=about, description=about, parents=parents, allow_abbrev=False
        )
        subparser.set_defaults(command=name)
        return subparser.add_argument

    sections: dict[str, Any] = {
        "type": _values,
        "action": "extend",
        "metavar": "NAME,...",
        "help": "the sections of the report, as in verdict,trend; or all",
    }
    add = command(
        "lab", "Open the dashboard in JupyterLab. Other options, as --name=value, go to Jupyter.", reader
    )
    add("file", type=Path, nargs="?", metavar="FILE", help="a data file, a saved analysis or a notebook")
    add = command("tutorials", "Copy the tutorial notebooks, overwriting nothing.")
    add("folder", type=Path, nargs="?", default=Path("srgm-tutorials"), metavar="DIR")
    add("--students", action="store_true", help="leave out the solutions to the exercises")
    add("--slides", action="store_true", help="also write each lesson as a notebook of slides")
    add = command("assignment", "Make a lecturer's folder for nbgrader, with the solutions.")
    add("folder", type=Path, nargs="?", default=Path("srgm-course"), metavar="DIR")
    add = command("summary", "Print the conclusion.", questions, reader, verdict)
    add("--json", action="store_true", help="print the numbers as JSON")
    add = command("report", "Write the report as HTML, Word or Markdown.", questions, reader, verdict)
    add("-o", "--output", type=Path, help="the .html, .docx or .md file to write (default: FILE-report.html)")
    add("--sections", **sections)
    add = command("update", "Update a saved analysis from a newer export.", reader, verdict)
    add("analysis", type=Path, metavar="ANALYSIS", help="the .srgm file, which is rewritten")
    add("file", type=Path, metavar="FILE", help="the newer export, or - for standard input")
    add("--tested-until", metavar="TIME", help=QUESTIONS["tested-until"].help)
    add("-o", "--output", type=Path, help="also write the report to this file")
    add("--sections", **sections)
    add("--json", action="store_true", help="print the numbers as JSON")
    return srgm
