"""Plants, the people who may see them, and the one check between the two."""
