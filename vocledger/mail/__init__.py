"""All mail goes into an outbox, from which one job sends it."""
