"""Weighted list balancing (Lemma 4.3)."""

from collections.abc import Collection, Sequence

from graphstates._search.clock import Clock


def weighted_list_balancing(
    bins: int, weights: Sequence[int], lists: Sequence[Collection[int]], clock: Clock
) -> list[int] | None:
    """For each item a bin from its list, so that the heaviest bin is lightest; None if none can be.

    The table has one entry for each reachable tuple of loads. They sum to the weight placed so
    far, so with total weight S there are at most (S + 1)^(bins − 1).
    """
    # An entry's choices are the digits of one number, so that earlier tables can be dropped.
    table = {(0,) * bins: 0}
    for weight, allowed in zip(weights, lists, strict=True):
        previous, table = table, {}
        for loads, choices in previous.items():
            clock.check()
            for chosen in allowed:
                heavier = (*loads[:chosen], loads[chosen] + weight, *loads[chosen + 1 :])
                table.setdefault(heavier, choices * bins + chosen)
    if not table:
        return None
    choices = table[min(table, key=lambda loads: max(loads, default=0))]
    assignment = []
    for _ in weights:
        choices, chosen = divmod(choices, bins)
        assignment.append(chosen)
    return assignment[::-1]
