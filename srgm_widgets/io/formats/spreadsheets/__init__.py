"""Workbooks. `workbook` makes a grid of what the reader of each format gives."""
