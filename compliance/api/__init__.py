"""The HTTP API, for scales, ERP systems and data historians, and the tokens that open it."""
