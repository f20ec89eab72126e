"""Stage 4 of reading a file: decides what each column means, and which rows to use."""
