"""Named families of graphs, such as grid:6x6."""

import difflib
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import networkx as nx
import numpy as np

from graphstates._formats.example_maps import EXAMPLE_MAPS
from graphstates._formats.graph6 import pairs_of_ranks
from graphstates._formats.listing import Listing, Pairs, build_graph
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.graphs import Graph
from simulate._support.messages import quoted
from simulate._support.stabilizer_states import gates_attribute

_MOST_FLIPS = 100


def graph_family(spec: str) -> Graph:
    """The graph that a description such as "grid:6x6" or "tree:60,seed=3" names.

    A description always gives the same graph: the seed is 0 unless it is stated. Time and memory
    grow with the size of the graph.

    Args:
        spec: A family, a colon and its sizes. The families are grid, heavy-hex, cycle, path, star,
            complete, multipartite, tree, random and planted. "petersen" needs no size, and
            "example:rhine" is a small map. Two are states, whose graphs carry one-qubit gates:
            "ghz:5" is |0…0⟩ + |1…1⟩, and "steane" is the logical 0 of Steane's code.

    Returns:
        A `networkx.Graph` on the vertices 0 to n - 1. Lattices have the node attribute `pos`. An
        example has named sites, with `longitude` and `latitude` too.

    Raises:
        InputError: If there is no such family, the sizes do not fit it, or the graph is too large.

    See Also:
        `read_graph` reads a file, and `backend_graph` the coupling map of a chip.

    Example:
        >>> list(graph_family("grid:2x2").edges)
        [(0, 1), (0, 2), (1, 3), (2, 3)]
    """
    name, _, arguments = spec.partition(":")
    family = FAMILIES.get(family_key(name))
    if family is None:
        raise InputError(f"{quoted(spec)}: no such family; {suggest_family(name)}")
    try:
        listing = family.build(quoted(spec), *_parse_arguments(arguments, family))
    except _UsageError as error:
        raise InputError(f"{quoted(spec)}: {error}; write {family.usage}") from None
    return build_graph(listing, quoted(spec))


def family_key(name: str) -> str:
    return name.strip().lower().replace("_", "-").replace("heavyhex", "heavy-hex")


def suggest_family(name: str) -> str:
    for close in difflib.get_close_matches(family_key(name), FAMILIES, n=1):
        return f"did you mean {FAMILIES[close].usage}?"
    return f"the families are {', '.join(FAMILIES)}"


class _UsageError(Exception):
    """The arguments do not fit the family."""


@dataclass(frozen=True)
class _Family:
    build: Callable[..., Listing]
    usage: str
    parameters: dict[str, float | None] | None
    """Each with its default. Empty for any number of sizes, and None for one name."""


def _parse_arguments(text: str, family: _Family) -> Sequence[float | str]:
    if family.parameters is None:
        return [text.strip().lower()]
    words = re.split(r"[,:x×*]", "".join(text.lower().split())) if text.strip() else []
    if words and not family.parameters:
        return [_number("size", word) for word in words]
    values: dict[str, float] = {}
    for word in words:
        key, _, value = word.rpartition("=")
        key = key or next((key for key in family.parameters if key not in values), "")
        if key not in family.parameters or key in values:
            raise _UsageError(f"{quoted(word)} is one argument too many")
        values[key] = _number(key, value)
    arguments = [values.get(key, default) for key, default in family.parameters.items()]
    if None in arguments or not words:
        raise _UsageError("a size is missing")
    return [argument for argument in arguments if argument is not None]


def _number(key: str, word: str) -> float:
    if key == "p":
        try:
            top, slash, bottom = word.partition("/")
            probability = float(top) / (float(bottom) if slash else 1)
        except (ValueError, ZeroDivisionError):
            probability = math.nan
        if not 0 <= probability <= 1:
            raise _UsageError(f"{quoted(word)} is no probability from 0 to 1")
        return probability
    least = 0 if key in ("seed", "k") else 1
    if not re.fullmatch(r"[0-9][0-9_]{0,99}", word) or int(word.replace("_", "")) < least:
        raise _UsageError(f"{quoted(word)} is not a whole number of at least {least}")
    return int(word.replace("_", ""))


def _generator(seed: int) -> np.random.RandomState:
    """numpy promises never to change this generator's stream, unlike that of default_rng."""
    if seed >= 2**32:
        raise _UsageError("the seed must be below 2^32")
    return np.random.RandomState(seed)


def _grid(source: str, rows: int, columns: int) -> Listing:
    order = rows * columns
    check_graph_size(source, vertices=order)
    across = [(v, v + 1) for v in range(order) if (v + 1) % columns]
    down = [(v, v + columns) for v in range(order - columns)]
    positions = {v: (float(v % columns), float(v // columns)) for v in range(order)}
    return Listing(range(order), across + down, positions=positions)


def _heavy_hex(source: str, rows: int, columns: int) -> Listing:
    """Hexagons laid like bricks, with a qubit on every corner and every side."""
    check_graph_size(source, vertices=5 * rows * columns + 4 * (rows + columns) - 1)
    steps = []
    for row in range(rows):
        left, top = 2 * (row % 2), 2 * row
        right = left + 4 * columns
        steps += [((x, y), (x + 1, y)) for y in (top, top + 2) for x in range(left, right)]
        steps += [((x, y), (x, y + 1)) for y in (top, top + 1) for x in range(left, right + 1, 4)]
    points = sorted({point for step in steps for point in step}, key=lambda point: point[::-1])
    index = {point: vertex for vertex, point in enumerate(points)}
    positions = {vertex: (float(x), float(y)) for (x, y), vertex in index.items()}
    edges = sorted({(index[start], index[stop]) for start, stop in steps})
    return Listing(range(len(points)), edges, positions=positions)


def _path(source: str, order: int) -> Listing:
    check_graph_size(source, vertices=order)
    return Listing(range(order), list(pairwise(range(order))))


def _cycle(source: str, order: int) -> Listing:
    if order < 3:
        raise _UsageError("a cycle has at least 3 vertices")
    check_graph_size(source, vertices=order)
    return Listing(range(order), [*pairwise(range(order)), (order - 1, 0)])


def _star(source: str, order: int) -> Listing:
    check_graph_size(source, vertices=order)
    return Listing(range(order), [(0, leaf) for leaf in range(1, order)])


def _complete(source: str, order: int) -> Listing:
    check_graph_size(source, vertices=order, edges=math.comb(order, 2))
    return Listing(range(order), np.column_stack(np.triu_indices(order, 1)))


def _multipartite(source: str, *sizes: int) -> Listing:
    order = sum(sizes)
    check_graph_size(source, vertices=order, edges=(order**2 - sum(s * s for s in sizes)) // 2)
    blocks = [np.empty((0, 2), dtype=np.int64)]
    start = 0
    for size in sizes[:-1]:
        blocks.append(np.mgrid[start : start + size, start + size : order].reshape(2, -1).T)
        start += size
    return Listing(range(order), np.concatenate(blocks))


def _tree(source: str, order: int, seed: int) -> Listing:
    check_graph_size(source, vertices=order)
    return Listing(range(order), _tree_pairs(order, _generator(seed)))


def _tree_pairs(order: int, generator: np.random.RandomState) -> Pairs:
    """Uniform over labelled trees."""
    if order == 1:
        return np.empty((0, 2), dtype=np.int64)
    code = generator.randint(order, size=order - 2, dtype=np.int64).tolist()
    return np.array(nx.from_prufer_sequence(code).edges, dtype=np.int64)


def _random(source: str, order: int, probability: float, seed: int) -> Listing:
    """G(n, p), by jumping from each edge to the next (Batagelj and Brandes)."""
    check_graph_size(source, vertices=order)
    pairs = math.comb(order, 2)
    check_graph_size(source, edges=round(pairs * probability))
    if probability == 1:
        return _complete(source, order)
    generator = _generator(seed)
    batches = [np.array([-1.0])]
    while probability > 1e-300 and batches[-1][-1] < pairs:
        gaps = np.floor(np.log1p(-generator.random_sample(4096)) / math.log1p(-probability)) + 1
        batches.append(batches[-1][-1] + np.cumsum(gaps))
    ranks = np.concatenate(batches)[1:]
    return Listing(range(order), pairs_of_ranks(order, ranks[ranks < pairs].astype(np.int64)))


def _planted(source: str, clusters: int, size: int, flips: int, seed: int) -> Listing:
    """Connected random clusters on shuffled vertices, then flips of random halves."""
    order = clusters * size
    check_graph_size(source, vertices=order, edges=math.comb(order, 2) // 2)
    if flips > _MOST_FLIPS:
        raise _UsageError(f"the limit is {_MOST_FLIPS} flips")
    generator = _generator(seed)
    matrix = np.zeros((order, order), dtype=bool)
    for members in generator.permutation(order).reshape(clusters, size):
        block = np.triu(generator.random_sample((size, size)) < 0.5, 1)
        block[tuple(_tree_pairs(size, generator).T)] = True
        matrix[np.ix_(members, members)] = block | block.T
    for _ in range(flips):
        flipped = generator.random_sample(order) < 0.5
        matrix[flipped] ^= flipped
    return Listing(range(order), np.argwhere(np.triu(matrix, 1)))


def _ghz(source: str, order: int) -> Listing:
    star = _star(source, order)
    return replace(star, graph_attributes=_hadamards(order, range(1, order)))


def _petersen(source: str, size: str) -> Listing:
    _check_no_size(size)
    return Listing(range(10), list(nx.petersen_graph().edges))


def _steane(source: str, size: str) -> Listing:
    """Its checks are Hamming's: qubit q is in check b if bit b of q + 1 is set.

    Each check has one qubit that is in no other. With H on the rest, the X checks are the
    stabilizers of those three.
    """
    _check_no_size(size)
    others = [qubit for qubit in range(7) if (qubit + 1).bit_count() > 1]
    edges = [(bit - 1, qubit) for bit in (1, 2, 4) for qubit in others if (qubit + 1) & bit]
    return Listing(range(7), edges, graph_attributes=_hadamards(7, others))


def _hadamards(order: int, qubits: Sequence[int]) -> dict[str, object]:
    return gates_attribute(range(order), dict.fromkeys(qubits, "H"))


def _check_no_size(size: str) -> None:
    if size:
        raise _UsageError("it has only one size")


def _example(source: str, name: str) -> Listing:
    if name not in EXAMPLE_MAPS:
        raise _UsageError("no such example")
    return EXAMPLE_MAPS[name]


_ORDER: dict[str, float | None] = {"n": None}
_SIDES: dict[str, float | None] = {"rows": None, "columns": None}
FAMILIES = {
    "grid": _Family(_grid, "grid:ROWSxCOLUMNS, as in grid:6x6", _SIDES),
    "heavy-hex": _Family(_heavy_hex, "heavy-hex:ROWSxCOLUMNS, as in heavy-hex:2x3", _SIDES),
    "cycle": _Family(_cycle, "cycle:VERTICES, as in cycle:30", _ORDER),
    "path": _Family(_path, "path:VERTICES, as in path:10", _ORDER),
    "star": _Family(_star, "star:VERTICES, as in star:8", _ORDER),
    "complete": _Family(_complete, "complete:VERTICES, as in complete:8", _ORDER),
    "multipartite": _Family(_multipartite, "multipartite:SIZES, as in multipartite:4,4,4", {}),
    "tree": _Family(_tree, "tree:VERTICES[,SEED], as in tree:60,seed=1", {"n": None, "seed": 0}),
    "random": _Family(
        _random,
        "random:VERTICES[,P[,SEED]], as in random:30,0.2",
        {"n": None, "p": 0.5, "seed": 0},
    ),
    "planted": _Family(
        _planted,
        "planted:CLUSTERSxSIZE[,FLIPS[,SEED]], as in planted:5x8,k=2",
        {"clusters": None, "size": None, "k": 1, "seed": 0},
    ),
    "ghz": _Family(_ghz, "ghz:QUBITS, as in ghz:5", _ORDER),
    "petersen": _Family(_petersen, "petersen", None),
    "steane": _Family(_steane, "steane", None),
    "example": _Family(_example, " or ".join(f"example:{name}" for name in EXAMPLE_MAPS), None),
}
