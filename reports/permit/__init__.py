"""The permit's conditions, and the annual certification of compliance with them."""
