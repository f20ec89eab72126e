"""Stage 2 of reading: finds the table in a grid, with its header and its rows of data."""
