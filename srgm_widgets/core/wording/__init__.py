"""Numbers, tables and messages as people read them."""
