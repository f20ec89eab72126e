"""Dates and durations on the test clock."""
