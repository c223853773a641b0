"""Monthly totals of VOC, HAP and material, from the days of each line."""
