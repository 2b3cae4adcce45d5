"""The random choices of a search."""

import random

from simulate._support.arguments import whole_number


def seeded(seed: int | None) -> random.Random:
    """The source of a search's random choices. None gives fresh ones."""
    return random.Random(None if seed is None else whole_number(seed, "the seed"))
