"""Known layouts, declared as data."""
