"""One cell, as people write it, to the plain text that a record is parsed from."""
