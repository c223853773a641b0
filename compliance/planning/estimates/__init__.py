"""The planner and EPA's estimating methods. Nothing here imports Django, or changes a day's verdict."""
