"""Reads workbooks. Each format has its own reader, and `workbook` turns the reader's rows into a grid."""
