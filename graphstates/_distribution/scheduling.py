"""Running searches side by side, by their counted work."""

import math
from collections.abc import Callable
from contextlib import suppress

from graphstates._search.clock import STOPS, Clock
from graphstates._search.racing import Search, within


def sharing(*shares: tuple[Search[None], float]) -> Search[None]:
    """Each search works in proportion to its share, until all have ended."""
    spent = dict.fromkeys(shares, 0.0)
    while spent:
        search, share = entry = min(spent, key=spent.__getitem__)
        if (work := next(search, None)) is None:
            del spent[entry]
        else:
            spent[entry] += work / share
            yield work


def run(
    search: Search[None], clock: Clock, is_closed: Callable[[], bool], budget: float = math.inf
) -> None:
    """Work until the bounds meet, the budget or the time is used up, or the user presses Ctrl-C."""
    with suppress(*STOPS):
        steps = within(budget, search)
        while not is_closed():
            clock.check()
            if next(steps, None) is None:
                return
