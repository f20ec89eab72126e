"""A live chart, with its readout of values and its downloads."""
