"""Which records and results an account may see."""
