"""The whole store in one file that either database, and every later release, can read back."""
