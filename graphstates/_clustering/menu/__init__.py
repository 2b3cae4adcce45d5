"""One resource for several groupings, of which the provider chooses one later."""
