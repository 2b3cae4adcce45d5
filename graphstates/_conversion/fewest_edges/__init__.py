"""The cheapest way to prepare a state: the locally equivalent graph with the fewest edges."""
