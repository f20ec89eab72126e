"""Errors and notes carry the options that they name as data, and a user's own text as plain text."""

import inspect
import io
import re

import openpyxl
import pytest
from hypothesis import given

from srgm_widgets import DataError
from srgm_widgets.core.wording.messages import Message, Option, message_of, spelled
from srgm_widgets.io import read
from srgm_widgets.io.notes import sentence

from .strategies import few_options, seeded, tables

OPTIONS = list(inspect.signature(read).parameters)[1:]
NAMES_AN_OPTION = re.compile(rf"\b(?:{'|'.join(OPTIONS)})=")
TRACKER = "Type,Created\nBug,2025-06-02\nTask,2025-06-07\nBug,2025-06-05\n"

# Each input has an error or a note with these words, in which <> marks the options.
CASES = [
    (b"IF\n4\n\xff\n", {"encoding": "utf-8"}, "Try <encoding=>."),
    (b"IF,Pr\xfcfer\n4,a\n", {}, "(<encoding=> changes that)"),
    ("4,5\n2,25\n7,5\n", {}, '(<decimal=","> makes them decimal marks)'),
    ("FN\tIF\n1\t900\n2\t1,250\n", {}, '(<decimal=","> makes it 1.25)'),
    ("FN;IF\n1;2,5\n2;3.25\n", {}, "(see <decimal=>)"),
    ("Date\n25/03/04\n25/03/09\n25/03/20\n", {}, "(<dayfirst=> puts the year last)"),
    ("Date\n02.03.2025\n04.03.2025\n", {}, "(<dayfirst=False> puts the month first)"),
    ("Date\n02/03/2025\n04/03/2025\n", {}, "<dayfirst=True> for day/month/year, or <dayfirst=False> for"),
    (TRACKER, {"end": "07/08/2025"}, 'In <end="07/08/2025"> the day and month'),
    (TRACKER, {"start": "01/02/2025"}, "or set <dayfirst=>."),
    (TRACKER, {}, "(<where=> keeps only some)"),
    (TRACKER, {}, "(<end=> changes that)"),
    (TRACKER, {"where": "Bug"}, "Give <where=> as a mapping"),
    (TRACKER, {"where": {"Type": "Bug"}}, "(set <end=>)"),
    (TRACKER, {"unit": "runs"}, "set <unit=>."),
    ("IF\n4\n9\n", {"start": "2025-06-02"}, "(<unit=> changes that)"),
    ("3\n8\n20\n", {}, '(<kind="gaps"> is the other reading)'),
    ("3.5\n1.5\n20.5\n", {}, "(<kind=> changes that)"),
    ("1\n3\n5\n9\n8\n12\n15\n19\n25\n", {}, 'before, set <kind="gaps">.'),
    ("time,event\n3,1\n8,1\n20,0\n", {}, "(<kind=> changes that)"),
    ("Severity,Team\n1,Ann\n2,Bo\n", {}, "Choose one with <column=>, and say what it holds with <kind=>."),
    ("Week,Bugs,Crashes\n1,4,2\n2,3,1\n", {}, "rather than Crashes (<column=> changes that)"),
    ("IF,FT\n60,1\n120,3\n60,4\n", {}, "was used (<column=> changes that)"),
    ("FT\n5\n3\n9\n", {}, 'set <kind="gaps">.'),
    ("T,CFC\n1,5\n2,3\n", {}, 'set <kind="counts">.'),
    ("IF\n0\n0\n", {}, "with <end=>."),
    ("T,FC\n100,5\n101,3\n102,2\n103,1\n", {}, "(<start=> changes that)"),
    ("Week,FC\n1,5\n2,3\n1,4\n2,2\n", {}, "keep one series with <where=>."),
    ("Date,CFC\n2025-06-02,1\n2025-06-05,3\n2025-06-13,4\n", {}, "first date (<start=> changes that)"),
]


def messages(source, **options):
    try:
        reading = read(source, **options).reading
    except DataError as error:
        return [message_of(error)]
    return [reading.summary, *reading.assumptions]


def marked(text):
    return spelled(text, lambda option: f"<{option}>")


def options_left_plain(texts):
    return [name for text in texts for name in NAMES_AN_OPTION.findall(spelled(text, lambda option: "<>"))]


@pytest.mark.parametrize(("source", "options", "words"), CASES, ids=[case[2] for case in CASES])
def test_an_option_reaches_the_caller_as_data(source, options, words):
    said = messages(source, **options)
    assert words in marked(said[0])
    assert options_left_plain(said) == []


@seeded
@given(tables(), few_options)
def test_no_plain_part_names_an_option(text, chosen):
    said = messages(text, **chosen)
    assert set(options_left_plain(said)) <= set(NAMES_AN_OPTION.findall(text))


def test_an_option_survives_the_name_of_the_sheet():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.create_sheet("Notes")
    for cell in ("FT", 5, 3):
        book.active.append([cell])
    book.save(file)
    (error,) = messages(file.getvalue())
    assert error.startswith("Sheet Sheet: row 3, column FT:")
    assert marked(error).endswith('set <kind="gaps">.')


def test_a_cell_that_looks_like_an_option_stays_plain():
    (error,) = messages("FN,IF\n1,4\n2,the end=\n3,5\n")
    assert '"the end=" is not a number' in marked(error)


def test_a_column_name_that_looks_like_an_option_stays_plain():
    _, assumption = messages("Week,Bugs,Crashes end=\n1,4,2\n2,3,1\n")
    assert marked(assumption) == "Column Bugs was used rather than Crashes end= (<column=> changes that)."


def test_a_sentence_is_tidied_across_its_parts():
    clause = Message("", " ", "\nset ", " ", Option("end"), "  or\t", Option("kind", "gaps"), " ")
    assert marked(sentence(clause)) == 'Set <end=> or <kind="gaps">.'
