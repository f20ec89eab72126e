"""Stage 2: the table in a grid, with its header and its rows of data."""
