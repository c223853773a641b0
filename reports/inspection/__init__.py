"""What an inspector asks first, and the package that they take away."""
