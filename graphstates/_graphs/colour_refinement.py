"""Colours that every isomorphism keeps."""

from collections.abc import Callable

from graphstates._graphs.traversal import Neighbours


def refined_colours(
    neighbours: Neighbours, colours: list[int], check: Callable[[], None] = lambda: None
) -> list[int]:
    """Split the colours by those around each vertex until that ends. `check` may raise to stop."""
    classes = -1
    while classes < (classes := len(set(colours))):
        check()
        colours = [
            hash((colour, *sorted([colours[other] for other in around])))
            for colour, around in zip(colours, neighbours, strict=True)
        ]
    return colours
