"""The table of bugs that data from a tracker carry."""
