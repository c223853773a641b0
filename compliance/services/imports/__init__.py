"""Compares the records of imported files with the stored ones, and stores or voids an import."""
