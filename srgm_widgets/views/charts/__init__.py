"""Charts as plain data, and the pieces that several views draw."""
