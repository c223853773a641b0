"""What happened: lines, materials, usage, recovery and idle days, as typed records."""
