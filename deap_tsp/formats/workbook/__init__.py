"""A plan as an Excel workbook: a table for programs, and sheets to print."""
