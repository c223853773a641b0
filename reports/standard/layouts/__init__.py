"""Each report as the blocks of a document, with its figures rounded for reading."""
