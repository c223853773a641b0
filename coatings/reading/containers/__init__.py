"""The bytes of a file to sheets of cells, whatever program saved it."""
