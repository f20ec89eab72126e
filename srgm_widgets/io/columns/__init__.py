"""Stage 4: what each column means, and so which rows are in use."""
