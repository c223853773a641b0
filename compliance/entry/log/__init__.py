"""The Daily log: one line's day, entered on one page."""
