"""The `srgm` command."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import launch
from ._version import __version__
from .core.forecasters.averaging import AVERAGE
from .core.forecasters.recommended import RECOMMENDED
from .core.messages import message_of
from .io import KINDS, read
from .report import conclusion
from .report.summary import summary
from .state.analysis import Analysis
from .state.saved import is_saved_analysis
from .views.options import as_flags

_READER_OPTIONS = (
    "kind",
    "column",
    "sheet",
    "start",
    "end",
    "unit",
    "where",
    "dayfirst",
    "decimal",
    "encoding",
)
_SETTINGS = {
    "ahead": "the further test time to forecast",
    "target": "the target failure rate",
    "probability": "how sure the answers are to be (default 0.9)",
    "mission": "the time to run without a failure, for reliability",
    "until": "use only the data up to this time on the test clock",
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    if extra and arguments.command is not _lab:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    arguments.for_jupyter = extra
    # A console in a legacy code page must not fail on a Greek letter.
    getattr(sys.stdout, "reconfigure", dict)(errors="replace")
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
    print(launch.describe_tutorials(arguments.folder))


def _summary(arguments: argparse.Namespace) -> None:
    analysis = _analysis(arguments)
    if arguments.json:
        print(json.dumps(summary(analysis), indent=2, allow_nan=False))
        return
    found, reading = conclusion(analysis), analysis.data.reading
    notes = [found.basis, *(["How the data were read: " + reading.summary] if reading else [])]
    lines = [*found.statements, "", *("Warning: " + doubt for doubt in found.warnings), *notes]
    print("\n".join(map(as_flags, lines)))


def _report(arguments: argparse.Namespace) -> None:
    output = arguments.output or Path(f"{arguments.file.stem}-report.html")
    if output.resolve() == arguments.file.resolve():
        raise ValueError("The report would overwrite its own input. Choose another name with -o.")
    print(f"Wrote {_analysis(arguments).report(output)}")


def _analysis(arguments: argparse.Namespace) -> Analysis:
    """A saved analysis as it is; bare data under the forecast that does best on real projects."""
    options, given = _reader_options(arguments), vars(arguments)
    if is_saved_analysis(arguments.file):
        analysis = Analysis.load(arguments.file)
    else:
        # --robust and --no-robust mean nothing to the recommended forecast, so alone they ask for the average.
        model = RECOMMENDED if arguments.robust is None else AVERAGE
        analysis = Analysis(read(arguments.file, **options), model, robust=arguments.model == AVERAGE)
    analysis.update(
        **{name: given[name] for name in ("model", "robust", *_SETTINGS) if given[name] is not None}
    )
    analysis.posterior  # noqa: B018  (If there is no answer, fail now with the reason.)
    return analysis


def _reader_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: value for name in _READER_OPTIONS if (value := getattr(arguments, name)) is not None}
    if options and (arguments.file is None or is_saved_analysis(arguments.file)):
        raise ValueError(f"--{next(iter(options))} applies only to a data file.")
    if "where" in options:
        where: dict[str, list[str]] = {}
        for column, value in options["where"]:
            where.setdefault(column, []).append(value)
        options["where"] = where
    return options


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write it as COLUMN=VALUE, not {text!r}")
    return column, value


def _parser() -> argparse.ArgumentParser:
    reader = argparse.ArgumentParser(add_help=False)
    add = reader.add_argument_group("reading a data file").add_argument
    add("--kind", choices=list(KINDS), help="what the column holds")
    add("--column", help="the column that holds the failures")
    add("--sheet", help="the sheet of a workbook")
    add("--start", help="the start of observation: a number or a date")
    add("--end", help="the end of observation: a number or a date")
    add("--unit", help="the time unit, such as hours")
    add(
        "--where",
        type=_condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="keep these rows; may repeat",
    )
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 03/04/2025 is in April")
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
    for name, meaning in _SETTINGS.items():
        add(f"--{name}", type=float, metavar="NUMBER", help=meaning)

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
    add = command("summary", _summary, "Print the conclusion.", questions, reader)
    add("--json", action="store_true", help="print the numbers as JSON")
    add = command("report", _report, "Write a self-contained HTML report.", questions, reader)
    add("-o", "--output", type=Path, help="the file to write (default: FILE-report.html)")
    return parser
