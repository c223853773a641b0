"""The pages of deviations and reports, and the periodic report with its certification."""
