"""The real date and time. Everything that depends on them asks here."""

from __future__ import annotations

from datetime import UTC, date, datetime, tzinfo


def _clock() -> datetime:
    return datetime.now(UTC)


def now(zone: tzinfo | None = None) -> datetime:
    """Return the present moment in a time zone. With none, it is the local time, and carries no zone."""
    return _clock().astimezone(zone) if zone else _clock().astimezone().replace(tzinfo=None)


def today() -> date:
    return now().date()
