import json
from datetime import date
from pathlib import Path

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from .exports import BUGS, TRACKER, bugs_up_to, export, rows_up_to


@pytest.fixture
def log(tmp_path, xie):
    srgm.write_csv(xie, tmp_path / "log.csv")
    return str(tmp_path / "log.csv")


def test_a_bare_file_gets_the_recommended_forecast_and_is_told_so(log, capsys):
    assert main(["summary", log, "--ahead", "100"]) == 0
    printed = capsys.readouterr().out
    assert "in the next 100 hours" in printed.splitlines()[0]
    assert "the recommended forecast" in printed


def test_json_for_a_saved_analysis_keeps_its_model_and_priors(tmp_path, xie, capsys):
    saved = srgm.Analysis(xie, priors={"beta": 0.003962}, target=0.004).save(tmp_path / "a.srgm")
    main(["summary", str(saved), "--json"])
    summary = json.loads(capsys.readouterr().out)
    assert (summary["model"], summary["robust"], summary["data"]["n"]) == ("goel-okumoto", False, 30)
    assert summary["target"]["further_time"] == pytest.approx(185.547141, rel=1e-5)


def test_a_time_that_never_comes_is_null(log, capsys):
    main(["summary", log, "--json", "--model", "constant-rate"])
    assert json.loads(capsys.readouterr().out)["target"]["further_time"] is None


def test_the_readers_options_apply(tmp_path, capsys):
    rows = ["Type,Created", "Bug,03/04/2025", "Task,04/04/2025", "Crash,05/04/2025", "Bug,09/04/2025"]
    (tmp_path / "bugs.csv").write_text("\n".join(rows))
    options = "--json --model goel-okumoto --dayfirst --where Type=Bug --where Type=Crash --end 2025-04-30"
    main(["summary", str(tmp_path / "bugs.csv"), *options.split()])
    data = json.loads(capsys.readouterr().out)["data"]
    assert (data["n"], data["end"], data["start"]) == (3, 28, "2025-04-03T00:00:00")


@pytest.mark.slow
def test_report(log, tmp_path):
    assert main(["report", log, "-o", str(tmp_path / "r.html")]) == 0
    assert "the recommended forecast" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("FN,IF\n1,4\n2,soon\n", [], "soon"),
        ("FT\n1\n5\n", ["--model", "nope"], "no model 'nope'"),
        ("FT\n1\n5\n", ["--probability", "90"], "between 0 and 1"),
        (None, [], "bad.csv"),
    ],
)
def test_bad_input_gives_one_message_and_spares_the_output(tmp_path, capsys, content, options, message):
    if content:
        (tmp_path / "bad.csv").write_text(content)
    (tmp_path / "r.html").write_text("earlier")
    assert main(["report", str(tmp_path / "bad.csv"), "-o", str(tmp_path / "r.html"), *options]) == 1
    captured = capsys.readouterr()
    assert (captured.out, captured.err.count("\n")) == ("", 1)
    assert message in captured.err
    assert (tmp_path / "r.html").read_text() == "earlier"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], ("recommended", False)),
        (["--robust"], ("average", True)),
        (["--no-robust"], ("average", False)),
        (["--model", "average"], ("average", True)),
        (["--model", "weibull"], ("weibull", False)),
        (["--model", "weibull", "--robust"], ("weibull", True)),
        (["--model", "recommended", "--robust"], ("recommended", False)),
    ],
)
def test_the_flags_choose_the_forecaster(log, capsys, options, expected):
    main(["summary", log, "--json", *options])
    summary = json.loads(capsys.readouterr().out)
    assert (summary["model"], summary["robust"]) == expected


def test_robust_left_over_from_a_model_is_not_claimed_for_the_recommended_forecast(tmp_path, xie, capsys):
    analysis = srgm.Analysis(xie, "weibull", robust=True)
    analysis.model = "recommended"
    main(["summary", str(analysis.save(tmp_path / "a.srgm")), "--json"])
    assert json.loads(capsys.readouterr().out)["robust"] is False
    assert "robust" not in f"{analysis!r} {analysis.as_python()}"
    analysis.model = "weibull"
    assert analysis.posterior.robust


def test_options_are_spelled_as_flags_and_the_users_words_are_left_alone(tmp_path, capsys):
    (tmp_path / "log.csv").write_text("FT\n5\n3\n")
    main(["summary", str(tmp_path / "log.csv")])
    assert "set --kind gaps" in capsys.readouterr().err
    (tmp_path / "log.csv").write_text("FT\n1\n2\nthe end= here\n4\n")
    main(["summary", str(tmp_path / "log.csv")])
    assert "the end= here" in capsys.readouterr().err


TRACKER_FLAGS = [
    str(TRACKER),
    "--where",
    "Issue Type=Bug",
    "--where=Resolution=Fixed",
    "--where=Resolution=Unresolved",
    "--end=2026-05-24",
]


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--ship 2026-08-01 --target 0.25 --check", 0, "on 1 August 2026? Yes: "),
        ("--ship 15/06/2026 --target 1.75 --per week --check", 3, "below 1.75 per week, and 90% is required"),
        ("--ship 2026-06-15 --target 0.25", 0, "on 15 June 2026? No: "),
        ("--mttf 12h --check", 0, "now? Yes: "),
        ("--ship 2026-06-15 --at-most 0 --mission 2w --check", 3, "no failure in the first 14 days"),
        (
            "--ship 2026-06-15 --reliability 0.5 --mission 1 --until 2026-05-17",
            0,
            "reliability of at least 50%",
        ),
        ("--ship 2026-06-15", 0, "No requirement has been set"),
        ("--ship 2026-06-15 --check", 1, "needs a requirement"),
        ("--at-most 3", 1, "Say with --mission"),
        ("--mttf 3 --at-most 3 --mission 5", 1, "one requirement"),
    ],
)
def test_the_verdict_and_the_exit_status(capsys, options, status, words):
    assert main(["summary", *TRACKER_FLAGS, *options.split()]) == status
    assert words in "".join(capsys.readouterr())


def test_the_verdict_as_json_agrees_with_the_sentence(capsys):
    main(["summary", *TRACKER_FLAGS, "--ship", "2026-06-15", "--target", "0.25", "--json"])
    summary = json.loads(capsys.readouterr().out)
    day = date.fromisoformat(summary["verdict"]["earliest_date"])
    assert summary["verdict"]["ready"] is False
    assert f"The earliest we could ship is {day.day} {day:%B %Y}." in summary["conclusion"][1]


@pytest.mark.slow
def test_a_scheduled_update(tmp_path, capsys):
    data = srgm.read(export(tmp_path, "2026-05-10"), where=BUGS)
    saved = srgm.Analysis(data, "recommended", ship=date(2026, 6, 1), requirement="rate", target=0.25).save(
        tmp_path / "a.srgm"
    )
    stored = saved.read_bytes()
    assert main(["update", str(saved), str(export(tmp_path, "2026-04-26"))]) == 1
    assert saved.read_bytes() == stored
    assert main(["update", str(saved), str(TRACKER), "--check", "-o", str(tmp_path / "r.html")]) == 3
    assert "The last forecast held" in capsys.readouterr().out
    assert "Since the last update" in (tmp_path / "r.html").read_text("utf-8")
    assert srgm.Analysis.load(saved).data.n == bugs_up_to("2026-05-24")


def test_an_update_keeps_the_other_filters_and_a_copy_and_says_when_nothing_is_new(tmp_path, capsys):
    data = srgm.read(export(tmp_path, "2026-05-10"), where=BUGS)
    saved = srgm.Analysis(data, "recommended").save(tmp_path / "a.srgm")
    stored, rows = saved.read_bytes(), rows_up_to("2026-05-24")
    command = ["update", str(saved), str(TRACKER), "--where", "priority=High"]
    high = rows[(rows.Priority == "High") & (rows["Issue Type"] == "Bug") & (rows.Resolution != "Duplicate")]
    for said in (False, True):
        assert main(command) == 0
        assert ("holds nothing new" in capsys.readouterr().err) == said
        assert srgm.Analysis.load(saved).data.n == len(high)
        assert (tmp_path / "a.srgm.bak").read_bytes() == stored


def test_a_target_is_told_in_the_unit_that_it_was_given_in(capsys):
    main(["summary", str(TRACKER), "--target", "3", "--per", "week"])
    assert "per day" not in capsys.readouterr().out


def test_time_that_is_still_to_come_cannot_pass_a_check(dated, capsys):
    command = ["summary", str(dated), "--target", "0.5", "--end", f"{date.today().year + 2}-01-31"]
    assert main(command) == 0
    assert "still to come counts as free of failures" in capsys.readouterr().out
    assert main([*command, "--check"]) == 1
    assert "today is" in capsys.readouterr().err


def test_a_target_is_in_the_unit_that_was_saved(tmp_path, capsys):
    analysis = srgm.Analysis(
        srgm.read(TRACKER), "recommended", requirement="rate", target=1, rate_per="weeks"
    )
    main(["summary", str(analysis.save(tmp_path / "a.srgm")), "--target", "3"])
    assert "below 3 per week" in capsys.readouterr().out


@pytest.fixture
def dated(tmp_path):
    days = [1, 2, 2, 4, 7, 11, 16, 24]
    (tmp_path / "bugs.csv").write_text("Created\n" + "".join(f"2025-01-{day:02}\n" for day in days))
    return tmp_path / "bugs.csv"


@pytest.mark.parametrize("is_saved", [False, True])
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--dayfirst --ship 03/04/2025", "3 April 2025"),
        ("--no-dayfirst --ship 03/04/2025", "4 March 2025"),
        ("--dayfirst --ship 2025-03-04 --ahead 2w", "4 March 2025"),
    ],
)
def test_dayfirst_applies_to_the_ship_date(dated, capsys, is_saved, flags, expected):
    file = srgm.Analysis(dated).save(dated.with_suffix(".srgm")) if is_saved else dated
    assert main(["summary", str(file), "--model", "goel-okumoto", "--target", "0.1", *flags.split()]) == 0
    assert f"Can we ship on {expected}?" in capsys.readouterr().out


def test_dayfirst_applies_to_the_other_dates_and_leaves_numbers_alone(dated, capsys):
    flags = "--json --model goel-okumoto --dayfirst --until 12/01/2025 --ahead 5"
    assert main(["summary", str(dated), *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["data"]["n"] == 6


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ship 03/04/2025", "either way round"),
        ("--no-dayfirst --ship 13/04/2025", "not a date with the month first"),
        ("--dayfirst --ship soon", "'soon' is not a number, a date"),
    ],
)
def test_a_ship_date_is_never_guessed(dated, capsys, flags, message):
    assert main(["summary", str(dated), "--target", "0.1", *flags.split()]) == 1
    assert message in capsys.readouterr().err


def test_the_note_on_falling_effort_names_a_flag_that_settles_it(capsys):
    sample = str(Path(__file__).parent / "io" / "samples" / "effort-falls.csv")
    assert main(["summary", sample]) == 0
    warning = "Amber (effort-fell): The effort in column E fell with the failures, so the"
    assert f"{warning} growth may not be real. --clock E allows for that." in capsys.readouterr().out
    assert main(["summary", sample, "--clock", "E", "--since", "1"]) == 0
    printed = capsys.readouterr().out
    assert warning not in printed
    assert "given 21 failures in" in printed
    assert "E units" in printed


def test_a_sudden_drop_fails_the_check_until_testing_is_said_to_have_gone_on(tmp_path, capsys):
    srgm.write_csv(srgm.FailureCounts(range(1, 19), [20] * 16 + [2, 1]), tmp_path / "weeks.csv")
    command = ["summary", str(tmp_path / "weeks.csv"), "--target", "12", "--check"]
    assert main(command) == 3
    assert "dropped suddenly" in capsys.readouterr().out
    assert main([*command, "--tested-until", "18"]) == 0
