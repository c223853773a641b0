"""Documents: laid out once, then shown on a page or typeset as a PDF."""
