"""Stage 5: the chosen columns into failure data."""
