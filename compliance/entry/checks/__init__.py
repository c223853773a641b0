"""Recording recurring checks: in the Daily log, in the week's grid, and by their own forms."""
