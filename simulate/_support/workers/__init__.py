"""Running one function on many items, in other processes."""
