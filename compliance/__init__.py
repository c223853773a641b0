"""What the records mean: validation, the calculation, stored results and the jobs that keep them."""
