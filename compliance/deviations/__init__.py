"""Deviations. They are derived from the results, so they open by themselves and none can be deleted."""
