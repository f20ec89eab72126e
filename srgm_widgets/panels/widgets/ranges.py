"""A setting as its slider shows it."""

from __future__ import annotations

from ...core.failures import words
from ...state.analysis import Analysis
from ...state.costs import costs_in_force
from ...state.derived import data_scale
from ...state.settings import SETTINGS
from ...state.traits import Cost, Number, Range


def setting_range(analysis: Analysis, name: str) -> tuple[float, Range]:
    """Return a numeric setting's value in force, and its slider's range with the data's unit in the label."""
    setting = SETTINGS[name]
    data = analysis.observed
    assert isinstance(setting, Number)
    within = setting.range(data_scale(analysis))
    label = within.label.format(unit=words.unit(data), one_unit=words.one_unit(data))
    value = costs_in_force(analysis)[name] if isinstance(setting, Cost) else getattr(analysis, name)
    return value, within._replace(label=label)
