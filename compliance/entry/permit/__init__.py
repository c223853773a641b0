"""The pages that enter many conditions at once, and link one to its evidence."""
