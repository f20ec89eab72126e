"""Files whose columns do not mean what they first seem to, and files that only look like them."""

import subprocess
import sys
from pathlib import Path

import pytest

from srgm_widgets import DataError
from srgm_widgets.io import read

from ..notes import remedied

SAMPLES = Path(__file__).parent / "samples"
TOTALS = (2, 5, 9, 14, 14, 20, 27, 31, 36, 38, 41, 41)


def table(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def by_day(title, values):
    return table(f"T,{title}", range(1, len(values) + 1), values)


def source(name):
    return name if "\n" in name else SAMPLES / name


def said(name, **options):
    return " ".join(read(source(name), **options).reading.assumptions)


@pytest.mark.parametrize(
    ("name", "kind", "n", "end", "first"),
    [
        ("bracketed-end.txt", "times", 6, 62.5, 3),
        ("IF\n4\n2\n9\n15+\n", "times", 3, 30, 4),
        ("No;TBF\n1;4,5\n2;2\n3;[1,5]\n", "times", 2, 8, 4.5),
        ("3\n8\n20\n41\n(60)\n", "times", 4, 60, 3),
        ("FN,FT\n1,3\n2,8\n3,>20\n", "times", 2, 20, 3),
        ("censor-flag.csv", "times", 5, 120, 4),
        ("TBF,Censored\n4,no\n7,no\n9,yes\n", "times", 2, 20, 4),
        ("Hours,is_censored\n9,FALSE\n2,FALSE\n30,TRUE\n", "times", 2, 41, 9),
        ("time,failed\n4,1\n11,1\n30,0\n", "times", 2, 30, 4),
        ("failures-are-times.csv", "times", 7, 260.5, 3.2),
        ("No,Failures\n1,3.5\n2,1.25\n3,9\n4,6.25\n", "times", 4, 20, 3.5),
        ("label-as-clock.csv", "times", 7, 610.5, 3.5),
        ("Unit,Odometer,Failures\nA1,30,1\nB2,75,2\nA1,190,3\nC3,400,4\n", "times", 4, 400, 30),
        ("Rig,Cum miles,Failures\nR2,100,7\nR2,250,3\nR2,500,4\n", "counts", 14, 500, 7),
        ("serial-week.csv", "counts", 22, 28, 9),
        ("Week commencing,Bugs\n45719,5\n45726,2\n", "counts", 7, 14, 5),
        ("Month,Bugs\n45658,5\n45689,2\n45717,1\n", "counts", 8, 90, 5),
        ("window-gap.csv", "counts", 21, 22, 9),
        ("Hours,Failures\n0-6,9\n6-12,7\n20-25,3\n", "counts", 19, 17, 9),
        ("From,To,Bugs\n1,5,9\n6,10,7\n16,20,3\n", "counts", 19, 15, 9),
        ("created-column-de.csv", "times", 12, 108.290972, 0.395833),
        ("created-column-es.csv", "times", 12, 108.290972, 0.395833),
        ("foreign-dates.csv", "times", 4, 11.75, 0.25),
        ("issue-types.csv", "times", 5, 13.75, 0.25),
        ("duplicates.csv", "times", 6, 15.5, 0.5),
        ("Seconds\n9 4 12 3 40 7 22\n31 8 60 2 90 14 98\n", "times", 14, 400, 9),
    ],
)
def test_the_right_reading(name, kind, n, end, first):
    data = read(source(name))
    assert (data.kind, data.n) == (kind, n)
    assert (data.end, (data.times if kind == "times" else data.counts)[0]) == pytest.approx(
        (end, first), abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("rising-fc.csv", "never falls and looks like a running total"),
        (by_day("Defects", (*TOTALS[:8], 13, *TOTALS[9:])), "line 10, where it falls from 31 to 13"),
        ("window-gap.csv", "leave a gap, 12 to 20, in which nothing was observed"),
        ("start,end,failures\n0,6,9\n4,12,7\n", "taken to begin at 6"),
        ("update-date.csv", "the date of a later change"),
        ("Id,LastModifiedDate\n1,2025-03-14 10:20\n2,2025-03-16 10:20\n", "the date of a later change"),
        ("Id,Actualizado\n1,2025-03-14 10:20\n2,2025-03-16 10:20\n", "the date of a later change"),
        ("duplicates.csv", "3 rows marked DUPLICATE, INVALID, WORKSFORME"),
        ("issue-types.csv", "though Tipo de Incidencia has"),
        ("time,censored\n4,0\n9,1\n20,0\n", "each censored row as time without a failure"),
    ],
)
def test_a_doubt_is_told(name, words):
    assert words in said(name)


@pytest.mark.parametrize(
    "text",
    [
        by_day("FC", (1, 1, 2, 2, 3)),
        by_day("FC", (0, 0, 0, 1, 1, 2, 2, 3, 5, 0)),
        table("T,FC,CFC", range(1, 7), range(2, 14, 2), (2, 6, 12, 20, 30, 42)),
        "start,end,failures\n0,6,9\n6,12,7\n12,25,3\n",
        "From,To,Bugs\n1,5,9\n6,10,7\n11,15,3\n",
        "Key,Type of crash,Status,Created\nA,Hang,Won't fix,2025-03-14 10:20\nB,Reboot,Fixed,2025-03-16 10:20\n",
    ],
)
def test_an_ordinary_file_raises_no_doubt(text):
    assert (said(text), dict(read(text).covariates)) == ("", {})


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("typo-in-total.dat", "Line 19.* fall from 21 to 12"),
        (by_day("CFC", (*TOTALS[:8], 13, *TOTALS[9:])), "falls from 31 to 13"),
        (by_day("C", (*TOTALS[:8], 360, *TOTALS[9:])), "fall from 360 to 38"),
        ("FT\n3\n9\n2\n40\n55\n", "falls from 9 to 2"),
        (by_day("CFC", (2, "", 9)), "Fill in the total so far"),
        ("Failures\n3\n2.5\n1\n0\n", "not a whole number"),
        ("IF\n3\n(4)\n9\n", "not a number"),
        (
            "Klucz,Utworzono,Głosy\nA,21/xyz/25 6:00 PM,0\nB,22/xyz/25 6:00 PM,1\n",
            "Utworzono: the month name",
        ),
        ("Created\n3 listopad 2025\n9 listopad 2025\n", "different months in different languages"),
    ],
)
def test_a_mistake_is_refused_without_advice_to_read_it_as_something_else(name, words):
    with pytest.raises(DataError, match=words) as refusal:
        read(source(name))
    assert "kind=" not in str(refusal.value)


@pytest.mark.parametrize(
    "name", ["no-dates.csv", "Summary,Issue Type,Status,Głosy\nSlow,Bug,Open,3\nCrash,Bug,Done,0\n"]
)
def test_an_export_without_dates_is_refused(name):
    with pytest.raises(DataError, match="no column of dates"):
        read(source(name))


@pytest.mark.parametrize(
    ("name", "n"),
    [
        ("rising-fc.csv", 46),
        ("duplicates.csv", 3),
        ("issue-types.csv", 2),
        ("Rodzaj,Created\nZadanie,2025-03-14 10:20\nBłąd,2025-03-16 10:20\n", 1),
        ("Тип задачи,Created\nЭпик,2025-03-14 10:20\nОшибка,2025-03-16 10:20\n", 1),
        ("Resolución,Created\nDuplicada,2025-03-14 10:20\nListo,2025-03-16 10:20\n", 1),
        ("Resolution,Created\nCannot Reproduce,2025-03-14 10:20\nDone,2025-03-16 10:20\n", 1),
    ],
)
def test_a_remedy_gives_the_right_count(name, n):
    (note,) = read(source(name)).reading.assumptions
    assert read(source(name), **remedied(read(source(name)), note)).n == n


def test_the_end_stays_on_the_clock_of_a_file_with_a_gap():
    assert read(SAMPLES / "window-gap.csv", end=40).ends.tolist() == [6, 12, 17, 22, 32]
    with pytest.raises(DataError, match="ends at 30"):
        read(SAMPLES / "window-gap.csv", end=28)


def test_a_late_first_interval_is_in_doubt_until_the_start_is_given():
    text = "start,end,failures\n100,106,9\n106,112,7\n"
    assert "from 0 to 106" in said(text)
    assert (said(text, start=100), read(text, start=100).ends.tolist()) == ("", [6, 12])


@pytest.mark.parametrize(
    ("first", "second", "start", "days"),
    [
        ("03/lip/25", "05/sie/25", "2025-07-03", 34),  # Polish
        ("03/lip/25", "05/srp/25", "2025-06-03", 33),  # Croatian
        ("3. února 2025", "5. března 2025", "2025-02-03", 31),
        ("3 фев 2025 г.", "5 марта 2025 г.", "2025-02-03", 31),
        ("03/Şub/25", "05/Mar/25", "2025-02-03", 31),
        ("2025. febr. 3.", "2025. márc. 5.", "2025-02-03", 31),
        ("03/二月/25", "05/三月/25", "2025-02-03", 31),
    ],
)
def test_months_in_other_languages(first, second, start, days):
    data = read(f"Key,Created\nA,{first}\nB,{second}\n")
    assert (str(data.start.date()), data.end) == (start, days)


def test_other_languages_are_loaded_only_when_needed():
    script = (
        "import sys, srgm_widgets as s; s.read('Created\\n3/Mar/25\\n'); sys.exit('babel' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("kind", [None, "dates"])
def test_creation_is_the_date_that_is_never_later(kind):
    text = table(
        "Aihe,Projekti,Muokattu,Aloitus,Luotu,Suljettu",
        "abc",
        ["1.1.2025"] * 3,
        ("20.3.2025 10:00", "14.3.2025 12:00", "28.3.2025 09:00"),
        ("13.3.2025", "14.3.2025", "17.3.2025"),
        ("13.3.2025 06:00", "14.3.2025 12:00", "17.3.2025 18:00"),
        ("20.3.2025 10:00", "", ""),
    )
    data = read(text, kind=kind)
    assert (data.reading.column, data.times.tolist()) == ("Luotu", [0.25, 1.5, 4.75])


def test_a_bulk_import_is_told_from_a_busy_hour():
    burst = "".join(f"2025-03-03 10:{minute // 4:02}:{minute:02}\n" for minute in range(30))
    later = "".join(f"2025-04-{day:02} 12:00:00\n" for day in range(1, 21))
    assert "30 reports were made within 10 minutes on 3 March 2025" in said(f"Created\n{burst}{later}")
    assert said(f"Created\n{burst}2025-03-03 11:30:00\n") == said(f"Created\n{later}") == ""
