"""Prompt notices to the agency: their deadlines, the letter, and what was sent."""
