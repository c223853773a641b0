"""Stored daily results: reading them, the jobs that keep them up to date, and verifying them."""
