"""Lists of reports, with one dated row for each bug, into the table of bugs."""
