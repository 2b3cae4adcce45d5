"""Lower bounds on the largest cluster for graphs that are too dense or wide to search."""
