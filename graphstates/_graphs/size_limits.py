"""The largest graphs that a file or a family may describe."""

from simulate._support.errors import InputError

MAX_VERTICES = 2_000_000
MAX_EDGES = 10_000_000
MAX_TABLE_CELLS = 100_000_000


def check_graph_size(source: str, *, vertices: int = 0, edges: int = 0) -> None:
    """Refuse counts past the limits. Call it before building anything of that size."""
    for count, limit, things in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(
                f"{source}: has more than the limit of {limit:,} {things}; give a smaller graph"
            )
