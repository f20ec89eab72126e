"""The small parts that people build their own pages from."""
