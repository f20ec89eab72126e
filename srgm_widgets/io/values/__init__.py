"""Stage 3: a table's cells as numbers and dates."""
