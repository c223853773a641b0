"""A week from paper: the blank sheet, the grid of the same shape, and each line's QR code."""
