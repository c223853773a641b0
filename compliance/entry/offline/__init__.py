"""The Daily log with no network. The browser's half is in static/entry/offline."""
