"""Which bugs count as open, and in which order the severities stand, when the user has set nothing."""

import json
from datetime import datetime, timedelta

import pytest

from srgm_widgets import DataError, NoEstimateError, backlog, read
from srgm_widgets.io import read_like

from ...notes import doubt_codes, remedied

START = datetime(2025, 3, 3, 9)


def export(header, *groups, lead="Key,Created"):
    """Each group is a number of bugs and their cells, in which {fix} is a date of fixing."""
    cells = [text for count, text in groups for _ in range(count)]
    days = [START + timedelta(days=row) for row in range(len(cells))]
    rows = (
        f"A-{3 * row},{day},{text.format(fix=day + timedelta(days=1))}"
        for row, (day, text) in enumerate(zip(days, cells, strict=True))
    )
    return "\n".join([f"{lead},{header}", *rows]) + "\n"


DATED, RESOLVED, GROUPED = "Status,Resolved", "Status,Resolution", "Status,Status Category,Resolved"
STATES = {
    "unknown words, parted by their dates": (DATED, [(7, "Suletud,{fix}"), (2, "Uus,"), (1, "Töös,")], 3, []),
    "an unknown word in two spellings": (
        DATED,
        [(6, "Lõpus,{fix}"), (1, "lo\u0303pus,{fix}"), (2, "Uus,")],
        2,
        [],
    ),
    "unknown words alone": ("Status", [(7, "Zorp"), (3, "Blick")], 10, ["unknown-status"]),
    "an unknown word beside a known one": ("Status", [(7, "Done"), (3, "Blick")], 3, ["unknown-status"]),
    "sent back with its date": (
        DATED,
        [(7, "Suletud,{fix}"), (2, "Tagasi,{fix}"), (1, "Uus,")],
        3,
        ["unknown-status"],
    ),
    "most await a retest": (
        DATED,
        [(3, "Closed,{fix}"), (6, "Handed over,{fix}"), (1, "New,")],
        7,
        ["unknown-status"],
    ),
    "a word that only begins as done": ("Status", [(7, "Done"), (3, "Done by dev")], 3, ["unknown-status"]),
    "two words for closed": (
        "Status",
        [(7, "Closed (fixed)"), (1, "Closed - won't fix"), (2, "Open")],
        2,
        [],
    ),
    "a possible duplicate": ("Status", [(7, "Done"), (3, "Possible duplicate")], 3, ["unknown-status"]),
    "a few closed without a date": (DATED, [(7, "Closed,{fix}"), (1, "Closed,"), (2, "Open,")], 2, []),
    "rejected without a date": (DATED, [(7, "Closed,{fix}"), (1, "Rejected,"), (2, "Open,")], 2, []),
    "fixed, and never dated": (
        DATED,
        [(6, "Closed,{fix}"), (2, "Fixed,"), (2, "Open,")],
        4,
        ["disputed-status"],
    ),
    "open with a date": (
        DATED,
        [(7, "Closed,{fix}"), (1, "Open,{fix}"), (2, "Open,")],
        3,
        ["disputed-status"],
    ),
    "reopened with a date": (DATED, [(7, "Closed,{fix}"), (1, "Reopened,{fix}"), (2, "Open,")], 3, []),
    "done, but unresolved": (
        RESOLVED,
        [(7, "Done,Fixed"), (1, "Done,Unresolved"), (2, "Open,")],
        3,
        ["disputed-status"],
    ),
    "closed for want of information": (
        RESOLVED,
        [(7, "Closed,Fixed"), (1, "Closed,Needs more info"), (2, "Open,")],
        2,
        [],
    ),
    "a resolution in every row": (
        RESOLVED,
        [(7, "Valmis,Korjattu"), (3, "Uusi,Avoin")],
        10,
        ["unknown-status"],
    ),
    "a resolution on closing": (RESOLVED, [(7, "Valmis,Korjattu"), (3, "Uusi,")], 3, []),
    "a category over a word": (GROUPED, [(7, "In production,Done,"), (3, "Verified,In Progress,")], 3, []),
    "a category against a plain word": (
        GROUPED,
        [(7, "Done,Done,"), (3, "Reopened,Done,")],
        3,
        ["disputed-status"],
    ),
    "a category against a date": (
        GROUPED,
        [(7, "Done,Done,{fix}"), (3, "Bounced,To Do,{fix}")],
        3,
        ["disputed-status"],
    ),
    "a flag over everything": (
        "Status,is_open,Resolved",
        [(7, "Zorp,false,"), (3, "Closed,true,{fix}")],
        3,
        [],
    ),
    "a failed retest": (
        "Status,Retest result",
        [(7, "Fixed,Pass"), (1, "Fixed,Fail"), (2, "Open,")],
        3,
        ["disputed-status"],
    ),
    "reopened since": ("Date fixed,Date reopened", [(7, "{fix},"), (1, "{fix},2025-06-01"), (2, ",")], 3, []),
    "a question mark": ("Status", [(7, "Done"), (3, "Done?")], 3, ["unknown-status"]),
    "a planned date": ("Status,Closed (target)", [(7, "Closed,{fix}"), (3, "Open,{fix}")], 3, []),
    "no status on some": (DATED, [(6, "Closed,{fix}"), (1, ",{fix}"), (3, ",")], 3, []),
}


@pytest.mark.parametrize(("header", "groups", "still_open", "doubts"), STATES.values(), ids=STATES)
def test_a_bug_is_closed_only_if_something_vouches_for_that(header, groups, still_open, doubts):
    data = read(export(header, *groups))
    assert (backlog(data).now, doubt_codes(data)) == (still_open, doubts)


def test_the_results_of_tests_are_no_states():
    data = read(export("Status", (7, "Failed"), (3, "Error")))
    assert doubt_codes(data) == []
    with pytest.raises(NoEstimateError, match="do not say which bugs are fixed"):
        backlog(data)


def test_a_doubt_is_only_about_the_bugs_that_the_filter_keeps():
    text = export("Version,Status", (7, "2.0,Done"), (1, "2.0,Open"), (2, "1.0,Blick"))
    assert [doubt_codes(read(text).where({"version": line})) for line in ("1.0", "2.0")] == [
        ["unknown-status"],
        [],
    ]


@pytest.mark.parametrize(
    ("lead", "header", "closed", "still_open"),
    [
        ("#,Created", "Tracker,Subject,Status,Closed", "Bug,x,Closed,{fix}", "Bug,x,Resolved,"),
        ("#,Angelegt", "Tracker,Thema,Status,Geschlossen am", "Fehler,x,Erledigt,{fix}", "Fehler,x,Gelöst,"),
        ("ID,Created Date", "Work Item Type,State,Reason", "Bug,Closed,Verified", "Bug,Resolved,Fixed"),
        ("ID,Created Date", "Work Item Type,State,Closed Date", "Bug,Live,{fix}", "Bug,Staged,"),
        ("Bug ID,Opened", "Product,Status,Last Resolved", "x,CLOSED,{fix}", "x,ON_QA,{fix}"),
    ],
)
def test_a_known_trackers_defaults_need_no_question(lead, header, closed, still_open):
    data = read(export(header, (7, closed), (3, still_open), lead=lead))
    assert (backlog(data).now, doubt_codes(data)) == (3, [])


def test_redmines_reply_says_which_statuses_are_closed():
    statuses = [{"name": "Zorp", "is_closed": True}] * 7 + [{"name": "Done", "is_closed": False}] * 3
    issues = [
        {"id": 3 * n, "status": s, "created_on": str(START + timedelta(n))} for n, s in enumerate(statuses)
    ]
    data = read(json.dumps({"issues": issues}))
    assert (data.bugs.statuses, doubt_codes(data)) == ({"Zorp": "closed", "Done": "open"}, [])


@pytest.mark.parametrize(
    ("order", "is_a_guess"),
    [
        (["1", "2", "3", "10"], False),
        (["P0", "P1 - Must fix", "P2 - Should fix"], False),
        (["5-Urgent", "4-Very High", "3-High", "1-Low"], False),
        (["4 - Kritisch", "3 - Hoch", "1 - Niedrig"], False),
        (["1 - Critical", "2 - Irksome", "3 - Low"], False),
        (["Critical: all is down", "High (no crash)", "Low, or a typo"], False),
        (["Muy alta", "Alta", "Baja", "Muy baja"], False),
        (["Critical", "Low", "Not a blocker"], True),
        (["Critical", "Super critical", "Low"], True),
        (["1 - Zap", "2 - Zip"], True),
        (["1 - Critical", "2 - Low", "3 - High", "4 - Trivial"], True),
        (["P1", "High", "Low"], True),
        (["Critical", "Low", "Zap"], True),
    ],
)
def test_an_order_that_nothing_vouches_for_is_a_doubt(order, is_a_guess):
    data = read(export("Severity", *((2, f'"{severity}"') for severity in [*order[::-1], "None"])))
    assert (data.bugs.severities, doubt_codes(data)) == (order, ["unknown-order"] * is_a_guess)


@pytest.mark.parametrize(
    ("labels", "severity"),
    [
        ("bug;severity::4;priority::1", "4"),
        ("bug;priority::1", "1"),
        ("severity: low;showstopper", "showstopper"),
        ("minor;priority: blocker", "blocker"),
        ("impact: critical;non-critical", "critical"),
        ("non-critical;block editor", ""),
        ("high priority", "high"),
        ("severity/wobbly", "wobbly"),
        ("crash;text;2;priority: none", ""),
    ],
)
def test_the_severity_among_labels(labels, severity):
    data = read(export("Labels", (1, labels), (1, "P3")))
    assert data.bugs.to_frame().severity[0] == severity


def test_a_column_that_may_be_the_severity_is_asked_about_and_can_be_chosen():
    text = export("Priorität,Auswirkung", (3, "1,3"), (3, "2,2"), (3, "3,1"), lead="Nr,Erstellt")
    data = read(text)
    assert doubt_codes(data) == ["rival-role"]
    chosen = read(text, **remedied(data, data.reading.doubts[0]))
    assert (chosen.bugs.to_frame().severity[0], doubt_codes(chosen)) == ("3", [])


def test_a_severity_that_is_nearly_always_the_default_is_asked_about_in_an_update_too():
    usual, edited = [(20, "Medium,P1"), (20, "Medium,P2")], (1, "Critical,P2")
    earlier, later = export("Severity,Priority", *usual), export("Severity,Priority", *usual, edited)
    readings = read(earlier), read(later), read_like(read(earlier), later)
    assert list(map(doubt_codes, readings)) == [[], ["rival-role"], ["rival-role"]]


def test_types_in_any_language_are_known_by_their_word_for_a_bug():
    assert doubt_codes(read(export("Soort", (3, "Fout"), (3, "Taak"), (3, "Verhaal")))) == ["other-work"]


def test_two_columns_of_releases_are_a_question_unless_a_heading_tells_them_apart():
    groups = (6, "2.1,2.1"), (3, "2.2,2.1")
    headers = "Release,Havaittu", "Release,Found in build", "Version,Target version"
    assert [doubt_codes(read(export(header, *groups))) for header in headers] == [["rival-role"], [], []]


def test_headings_in_an_unknown_language_are_a_question():
    text = export("Tila,Vakavuus", (7, "Valmis,Pieni"), (3, "Uusi,Suuri"), lead="Tunnus,Luotu")
    assert doubt_codes(read(text)) == ["unknown-columns"]
    roles = {"status": "Tila", "severity": "Vakavuus"}
    data = read(text, columns=roles, closed="Valmis", severities=["Suuri", "Pieni"])
    assert (backlog(data).now, doubt_codes(data)) == (3, [])


@pytest.mark.parametrize(
    ("version", "doubts"),
    [
        ("Build 3.4", ["other-spelling"]),
        ("Plugin 3.4", []),
        ("V3_4", ["other-spelling"]),
        ("3.x", ["other-spelling"]),
        ("13.4", []),
    ],
)
def test_a_release_in_another_spelling_is_not_lost_unseen(version, doubts):
    others = [(1, f"Plugin 1.{minor},Done") for minor in range(4)]
    text = export("Version,Status", *others, (1, f"{version},Open"), (4, "3.4.1,Done"), (1, "3.4.1,Open"))
    assert doubt_codes(read(text, where={"version": "3.4.*"})) == doubts


@pytest.mark.parametrize(
    ("record", "size"),
    [
        (lambda n, day: {"number": n, "createdAt": day}, 5000),
        (lambda n, day: {"id": n, "fields": {"System.WorkItemType": "Bug", "System.CreatedDate": day}}, 1000),
    ],
)
def test_the_caps_of_command_line_tools(record, size):
    records = [record(n, str(START - timedelta(hours=n))) for n in range(size)]
    assert [doubt_codes(read(json.dumps(part))) for part in (records, records[1:])] == [
        ["partial-export"],
        [],
    ]


WIDE = ",".join(f"Field {n}" for n in range(5100)) + "\n" + ",".join(["x"] * 5100) + "\n"
JIRA_XML = '<!--\nRSS generated by JIRA\n-->\n<rss version="0.92">\n<created>Mon, 3 Mar 2025 09:00:00 +0000</created>\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WIDE, "more than the limit of 5,000 columns"),
        (JIRA_XML, "web page or XML"),
        ("Bug ID,Title,Severity\nB-1,Crash,High\nB-2,Hang,Low\n", "no column of dates"),
        ("Bug,Description,Severity\n1,Crash,2\n2,Hang,1\n3,Typo,3\n", "no column of dates"),
        ("Nr,Titel,Status\n1,Absturz,Offen\n2,Hängt,Erledigt\n3,Tippfehler,Offen\n", "no column of dates"),
    ],
    ids=["wide", "XML", "keys", "numbers", "German"],
)
def test_a_refusal_names_its_true_cause(text, cause):
    with pytest.raises(DataError, match=cause):
        read(text)
