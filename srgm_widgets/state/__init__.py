"""The state that the panels share: its settings, their checks, its results and its file."""
