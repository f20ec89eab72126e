"""Reading what earlier releases of srgm_widgets stored in pickles and saved files."""
