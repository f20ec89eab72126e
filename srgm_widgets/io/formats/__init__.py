"""Stage 1: a file's bytes into a grid of text cells."""
