"""What every search shares: the clock, bounds, sums of bounds, and scheduling."""
