"""Filters on an export, the notes on the rows that they keep, and whether a newer export carries on the log."""
