"""The control for each setting of an analysis. The pages and `SettingControl` both get their controls here."""

from __future__ import annotations

from ....state.analysis import Analysis
from ..controls import Attempt
from . import choices, meeting, numbers
from .base import Editor
from .numbers import PlanEditor

__all__ = ["Editor", "PlanEditor", "editor_for"]

_EDITORS: dict[str, type[Editor]] = {
    **dict.fromkeys(numbers.OPTIONAL_TIMES, numbers.OptionalTimeEditor),
    "slip": numbers.SlipEditor,
    "objective_multiples": numbers.MultiplesEditor,
    "plan": PlanEditor,
    **dict.fromkeys(choices.TICKS, choices.TickEditor),
    **dict.fromkeys(choices.MENUS, choices.MenuEditor),
    "model": choices.ModelEditor,
    "robust": choices.RobustEditor,
    "question": choices.QuestionEditor,
    "clock": choices.ClockEditor,
    "drawn": choices.DrawnEditor,
    "covariates": choices.CovariatesEditor,
    **dict.fromkeys(["project", "author", "notes"], meeting.TextEditor),
    "ship": meeting.ShipEditor,
    "shipped": meeting.ShippedEditor,
    "max_open": meeting.LimitsEditor,
    "open_where": meeting.OpenWhereEditor,
    "tracker_url": meeting.TrackerUrlEditor,
}


def editor_for(analysis: Analysis, name: str, attempt: Attempt) -> Editor:
    """Return the editor of any setting but the data and the priors. A setting not in `_EDITORS` gets a slider."""
    return _EDITORS.get(name, numbers.SliderEditor)(analysis, name, attempt)
