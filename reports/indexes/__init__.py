"""Indexes for pages that must be quick at any size. No exported or certified report is drawn from them."""
