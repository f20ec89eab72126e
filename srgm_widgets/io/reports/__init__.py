"""Turns a list of reports, which has one dated row for each bug, into the table of bugs."""
