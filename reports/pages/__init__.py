"""The pages that people read. None of them changes anything."""
