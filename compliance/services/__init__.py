"""The one way to write a record. Pages, imports and the API all come through here."""
