"""Reads CSV files and workbooks into records. It stores nothing."""
