"""The real date and time. Everything that depends on them asks here."""

from __future__ import annotations

from datetime import UTC, date, datetime, time, timedelta, tzinfo

_FURTHEST_ZONE = timedelta(hours=14)
"""No time zone is further ahead of UTC."""


def _clock() -> datetime:
    return datetime.now(UTC)


def now(zone: tzinfo | None = None) -> datetime:
    """Return the present moment in a time zone. With none, it is the local time, and carries no zone."""
    return _clock().astimezone(zone) if zone else _clock().astimezone().replace(tzinfo=None)


def today() -> date:
    return now().date()


def end_of_today() -> datetime:
    """Return the latest moment that a log can hold. A log seldom says in which time zone it was kept."""
    local_midnight = datetime.combine(today() + timedelta(days=1), time())
    return max(local_midnight - timedelta(microseconds=1), now(UTC).replace(tzinfo=None) + _FURTHEST_ZONE)
