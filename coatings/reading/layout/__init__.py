"""Where the table on a sheet is, what its columns mean, and which of its rows are records."""
