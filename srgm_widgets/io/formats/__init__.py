"""Stage 1 of reading: turns a file's bytes into a grid of text cells."""
