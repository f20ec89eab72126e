"""Stage 3 of reading a file: parses a table's cells as numbers and dates."""
