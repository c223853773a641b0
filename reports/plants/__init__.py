"""Several plants at a glance, and the nearest cap and next due date that the Overview shows too."""
