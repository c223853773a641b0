"""Speed and memory, as ratios to yardsticks measured in the same run. Run `python -m benchmarks`."""
