"""Stage 5 of reading a file: turns the chosen columns into failure data."""
