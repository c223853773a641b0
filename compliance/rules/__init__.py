"""The arithmetic of procedure 2.127. Exact, and free of Django."""
