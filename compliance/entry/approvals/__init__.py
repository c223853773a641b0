"""The pages on which a manager approves the figures that staff entered."""
