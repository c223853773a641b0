"""Importing in the browser: upload, preview, confirm, and the record of past imports."""
