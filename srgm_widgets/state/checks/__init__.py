"""The checks on an analysis. Each is a function that yields concerns, and importing its file registers it."""

from . import calendar, data, forecast, open_bugs, requirement, terms, use  # noqa: F401
from .listing import Topic, concerns_about, known_concerns, verdict_concerns

__all__ = ["Topic", "concerns_about", "known_concerns", "verdict_concerns"]
