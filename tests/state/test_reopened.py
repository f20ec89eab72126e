"""What a saved analysis shows is what it showed before it was saved."""

from datetime import date

import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.views.bugs.bug_list import severe_bugs_table

from ..exports import jira_csv, jira_rows

ROWS = jira_rows()
REWOUND_TO = date(2025, 9, 1)


def saved_and_reopened(folder, **settings):
    data = srgm.read(jira_csv(ROWS), where={"type": "Bug", "version": "3.4.*"})
    analysis = srgm.Analysis(data, "recommended", max_open={"Blocker": 0}, **settings)
    return analysis, srgm.Analysis.load(analysis.save(folder / "week.srgm"))


@pytest.mark.parametrize(
    "window", [{}, {"until": REWOUND_TO}, {"since": date(2025, 8, 1), "until": REWOUND_TO}]
)
def test_the_pages_say_the_same(tmp_path, set_today, window):
    set_today("2026-05-11")
    analysis, reopened = saved_and_reopened(tmp_path, **window)
    for name in ("verdict", "backlog", "breakdown", "data"):
        assert repr(reopened.section(name)) == repr(analysis.section(name))
    assert severe_bugs_table(reopened).rows == severe_bugs_table(analysis).rows


def test_the_file_has_the_titles_of_the_bugs_open_now_or_then_and_no_others(tmp_path):
    _, reopened = saved_and_reopened(tmp_path, until=REWOUND_TO)
    then = pd.Timestamp(REWOUND_TO) + pd.Timedelta(days=1)
    was_open = (ROWS.created < then) & (ROWS.resolved >= then)
    text = (tmp_path / "week.srgm").read_text()
    assert {title for title in ROWS.title if title in text} == set(
        ROWS.title[was_open | ROWS.resolved.isna()]
    )
    titles = dict(zip(ROWS.id, ROWS.title, strict=True))
    listed = severe_bugs_table(reopened).rows
    assert listed
    assert [row[1] for row in listed] == [titles[row[0]] for row in listed]
