"""The append-only store of records, and the hash chain over it."""
