"""The pages that list deviations and take their explanations."""
