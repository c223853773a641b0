"""Writes CSV files, workbooks, PDFs and charts."""
