"""Reads the figures and ingredients that a safety or technical data sheet prints. It derives nothing."""
