"""Plants, users, their roles, signing in, and the check of who may open each page."""
