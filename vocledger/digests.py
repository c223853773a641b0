"""The digest of a text, for tokens and for telling whether something changed. The ledger has its own."""

import hashlib


def digest(text: str) -> str:
    """Return the text's SHA-256 in hexadecimal. Stores hold these, so the result must never change."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
