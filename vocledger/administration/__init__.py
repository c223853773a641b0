"""Changing plants and accounts, each change an entry in the ledger."""
