"""The pages of the planner and of the estimating methods."""
