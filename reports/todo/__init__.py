"""The list of things to do. Each module here finds one sort of them."""
