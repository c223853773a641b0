"""Whether records make sense together. Free of Django: `check` runs the same checks as the store."""
