"""Guess a sheet's layout: where its headers are, what its columns mean, and which rows are records."""
