"""Subset sums of positive weights. A set of sums is an integer: bit s says that s is one.

Equal weights are bundled by powers of two. Weights of total W make O(√W) bundles, each of which
costs one shift of W bits.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence


def subset_sums(counts: Mapping[int, int], sums: int = 1) -> int:
    """What `sums` become when up to `counts[w]` copies of each weight w may be added."""
    for weight, copies in _bundles(counts):
        sums |= sums << weight * copies
    return sums


def sums_between(sums: int, low: int, high: int) -> list[int]:
    """The sums from `low` to `high` inclusive, in increasing order."""
    window = (sums >> low) & ((1 << high - low + 1) - 1)
    return [total for total, bit in enumerate(reversed(f"{window:b}"), low) if bit == "1"]


def largest_sum(sums: int, limit: int) -> int:
    """The largest of the sums that is at most `limit`."""
    return (sums & ((1 << limit + 1) - 1)).bit_length() - 1


def sums_without_one(counts: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    """Each weight, with the subset sums left when one copy of it is withheld.

    Halving the list of weights shares the work, so each is added a logarithmic number of times.
    """
    spare = subset_sums({weight: count - 1 for weight, count in counts.items()})
    stack = [(list(counts), spare)] if counts else []
    while stack:
        weights, sums = stack.pop()
        if len(weights) == 1:
            yield weights[0], sums
            continue
        front, back = weights[: len(weights) // 2], weights[len(weights) // 2 :]
        stack.append((back, subset_sums(dict.fromkeys(front, 1), sums)))
        stack.append((front, subset_sums(dict.fromkeys(back, 1), sums)))


def subset_with_sum(weights: Sequence[int], total: int) -> list[int]:
    """The positions of some weights that add up to `total`, which must be a subset sum."""
    positions = defaultdict(list)
    for position, weight in enumerate(weights):
        positions[weight].append(position)
    steps, sums = [], 1
    for weight, copies in _bundles(Counter(weights)):
        steps.append((weight, copies, sums))
        sums |= sums << weight * copies
    chosen: list[int] = []
    for weight, copies, before in reversed(steps):
        if not before >> total & 1:
            total -= weight * copies
            chosen.extend(positions[weight].pop() for _ in range(copies))
    return chosen


def fairest_subset(weights: Sequence[int]) -> list[int]:
    """The positions of some weights whose sum is as large as can be, but at most half of all."""
    return subset_with_sum(weights, largest_sum(subset_sums(Counter(weights)), sum(weights) // 2))


def _bundles(counts: Mapping[int, int]) -> Iterator[tuple[int, int]]:
    """Pairs (weight, copies) from which every number of copies up to the count can be made."""
    for weight, count in counts.items():
        copies = 1
        while count:
            yield weight, copies
            count -= copies
            copies = min(2 * copies, count)
