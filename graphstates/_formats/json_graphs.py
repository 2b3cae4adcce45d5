"""Graphs in JSON, YAML or Python: node-link data, pairs, matrices and maps of neighbours."""

from array import array
from typing import Any

from graphstates._formats.declared_graph import DeclaredGraph, group_note, has_weight, label_in
from graphstates._formats.geojson import read_geojson
from graphstates._formats.headers import find_header, is_plainly_a_header, named_columns
from graphstates._formats.link_details import LinkDetails
from graphstates._formats.listing import DIRECTIONS_NOTE, WEIGHTS_NOTE, Listing
from graphstates._formats.matrices import parse_matrix
from graphstates._formats.matrix_layout import find_layout
from graphstates._formats.names import INTEGER, listing_of_neighbours, listing_of_pairs, name_of
from graphstates._formats.simulator_networks import is_simulator_network, read_simulator_network
from graphstates._formats.tables import TextTable
from graphstates._graphs.size_limits import check_graph_size
from simulate._support.errors import InputError
from simulate._support.messages import quoted

_NODE_KEYS = ("nodes", "vertices")
_EDGE_KEYS = ("edges", "links", "coupling_map")
_WRAPPER_KEYS = ("graph", "elements")
_NO_ATTRIBUTES: dict[str, Any] = {}

_Edge = tuple[object, object, dict[str, Any]]


def graph_in_value(value: object, source: str, format: str | None = None) -> Listing:
    """`format` settles whether a list of lists is an "edgelist" or a "matrix"."""
    if isinstance(value, dict):
        return _read_object(value, source)
    if not isinstance(value, list):
        raise _no_graph(source)
    if value and format != "edgelist" and all(isinstance(row, list) and row for row in value):
        check_graph_size(source, edges=len(value))
        rows = [tuple(map(_cell, row)) for row in value]
        table = TextTable(source, rows, array("l", range(1, len(rows) + 1)), ",")
        if layout := find_layout(table, is_given=format == "matrix"):
            return parse_matrix(layout, is_given=format == "matrix")
        if find_header(table) == 0 and all(len(row) == len(rows[0]) for row in rows):
            value = [dict(zip(rows[0], row, strict=True)) for row in value[1:]]
    return _read_pairs(value, source, [], may_be_neighbours=format != "edgelist")


def _cell(value: object) -> str:
    return str(value) if isinstance(value, str | int | float) else "?"


def _no_graph(source: str) -> InputError:
    return InputError(
        f'{source}: holds no graph; give a list of pairs, or an object with "nodes" and "edges"'
    )


def _lowered(members: dict[str, Any]) -> dict[str, Any]:
    """The members by lower-case key, with those that Cytoscape wraps in "data"."""
    inner = members.get("data")
    merged = {**inner, **members} if isinstance(inner, dict) else members
    return {key.lower(): value for key, value in merged.items()}


def _read_object(value: dict[str, Any], source: str) -> Listing:
    members = _lowered(value)
    if "protocol" in str(members.get("format", ""))[:100]:
        raise InputError(f"{source}: is a protocol, not a graph; use `graphstates verify`")
    if members.get("type") in ("FeatureCollection", "Feature"):
        return read_geojson(members, source)
    if is_simulator_network(members):
        return read_simulator_network(members, source)
    nodes = next((members[key] for key in _NODE_KEYS if key in members), None)
    edge_lists = [members[key] for key in _EDGE_KEYS if isinstance(members.get(key), list)]
    if len([edges for edges in edge_lists if edges]) > 1:
        raise InputError(f'{source}: has two lists of edges, such as "edges" and "links"; keep one')
    if isinstance(nodes, list) and not edge_lists and "adjacency" in members:
        edge_lists = [_adjacency_edges(nodes, members["adjacency"], source)]
    directed = members.get("directed") is True
    if edge_lists and nodes is None:
        return _read_pairs(max(edge_lists, key=len), source, [DIRECTIONS_NOTE] * directed)
    if edge_lists:
        declared = DeclaredGraph(source)
        declared.directed = directed
        declared.attributes = (
            _lowered(whole) if isinstance(whole := members.get("graph"), dict) else {}
        )
        return _read_node_link(_node_list(nodes, source), max(edge_lists, key=len), declared)
    for key in _WRAPPER_KEYS:
        if isinstance(members.get(key), dict) and nodes is None:
            return _read_object(members[key], source)
    if nodes is not None:
        raise InputError(f'{source}: has nodes but no list called "edges" or "links"; add one')
    return _read_neighbours(value, source)


def _read_neighbours(value: dict[str, Any], source: str) -> Listing:
    """{"a": ["b", "c"], ...}, or networkx's dict of dicts."""
    if not value or not all(isinstance(others, list | dict) for others in value.values()):
        raise _no_graph(source)
    nested = (x for others in value.values() for x in others if isinstance(x, list | dict))
    if any(isinstance(x, dict) or str(tuple(x)) not in value for x in nested):
        raise _no_graph(source)
    if named_columns(tuple(value)) and not any(
        str(other) in value for others in value.values() for other in others
    ):
        return _read_columns(value, source)
    rows = [
        tuple(name_of(end, source, f"key {quoted(key)}") for end in (key, *others))
        for key, others in value.items()
    ]
    heads = {row[0] for row in rows}
    stranger = next((name for row in rows for name in row if name not in heads), None)
    if stranger is not None and not all(isinstance(others, list) for others in value.values()):
        raise _no_graph(source)
    notes = [f"took each key as a vertex, though {quoted(stranger)} has none"] if stranger else []
    return listing_of_neighbours(rows, [row[0] for row in rows], notes)


def _read_columns(value: dict[str, Any], source: str) -> Listing:
    """{"source": [...], "target": [...]}, or with a key for each row, as pandas writes it."""
    columns = [c if isinstance(c, dict) else dict(enumerate(c)) for c in value.values()]
    if not is_plainly_a_header(tuple(value)) or any(c.keys() != columns[0].keys() for c in columns):
        raise InputError(
            f'{source}: seems a table by columns; call the ends "source" and "target", '
            "and make all columns equally long"
        )
    rows = [dict(zip(value, (c[row] for c in columns), strict=True)) for row in columns[0]]
    return _read_pairs(rows, source, [])


def _edges(items: list[Any], source: str) -> list[_Edge]:
    """The two ends and the attributes of each item."""
    check_graph_size(source, edges=len(items))
    edges: list[_Edge] = []
    keys_of_ends: dict[tuple[str, ...], list[str]] = {}
    for number, item in enumerate(items, start=1):
        ends, members = [], _NO_ATTRIBUTES
        if isinstance(item, dict):
            members = _lowered(item)
            if (keys := tuple(members)) not in keys_of_ends:
                keys_of_ends[keys] = [keys[column] for column in named_columns(keys) or ()]
            ends = [members[key] for key in keys_of_ends[keys]]
            members = members if len(members) > 2 else _NO_ATTRIBUTES
        elif isinstance(item, list) and (len(item) <= 3 or isinstance(item[3], dict)):
            ends = item[:2]
            for extra in item[2:]:
                members = _lowered(extra) if isinstance(extra, dict) else {"weight": extra}
        if len(ends) != 2:
            raise InputError(
                f"{source}, edge {number}: {quoted(item)} is no edge; "
                'write a pair, or an object with "source" and "target"'
            )
        edges.append((_identifier(ends[0]), _identifier(ends[1]), members))
    return edges


def _identifier(node: object) -> object:
    """d3 replaces the ends of a link by the nodes themselves."""
    if not isinstance(node, dict):
        return node
    members = _lowered(node)
    return next((members[key] for key in ("id", "key", "name", "label") if key in members), None)


def _read_pairs(
    items: list[Any], source: str, notes: list[str], *, may_be_neighbours: bool = False
) -> Listing:
    edges = _edges(items, source)
    ends = [
        name_of(end, source, f"edge {number}")
        for number, edge in enumerate(edges, 1)
        for end in edge[:2]
    ]
    if may_be_neighbours and _are_neighbour_lists(items):
        raise InputError(
            f"{source}: the lists may be edges or the neighbours of vertex 0, 1, ...; give "
            '--format edgelist, or write the neighbours as {"0": [1, 2], ...}'
        )
    weighted = any(has_weight(edge[2]) for edge in edges)
    details = LinkDetails()
    for place, edge in enumerate(edges):
        if edge[2]:
            details.take(place, edge[2])
    return details.added_to(listing_of_pairs(ends, ends, notes + [WEIGHTS_NOTE] * weighted))


def _are_neighbour_lists(items: list[Any]) -> bool:
    """Whether the lists fit as neighbours, and would then give another graph than as pairs."""
    size = len(items)
    if not all(
        isinstance(item, list) and all(type(end) is int and 0 <= end < size for end in item)
        for item in items
    ):
        return False
    if not all(i != j and i in items[j] for i, item in enumerate(items) for j in item):
        return False
    as_neighbours = {frozenset((i, j)) for i, item in enumerate(items) for j in item}
    return as_neighbours != {frozenset(item[:2]) for item in items}


def _node_list(nodes: object, source: str) -> list[Any]:
    if isinstance(nodes, list):
        return nodes
    if isinstance(nodes, dict) and all(isinstance(node, dict) for node in nodes.values()):
        return [{**node, "id": key} for key, node in nodes.items()]
    if type(nodes) is int and nodes >= 0:
        check_graph_size(source, vertices=nodes)
        return list(range(nodes))
    raise InputError(f'{source}: "nodes" is {quoted(nodes)}; give a list')


def _adjacency_edges(nodes: list[Any], adjacency: object, source: str) -> list[Any]:
    """networkx's adjacency_data lists the neighbours of each node in turn."""
    if not isinstance(adjacency, list) or len(adjacency) != len(nodes):
        raise _no_graph(source)
    if not all(
        isinstance(row, list) and all(isinstance(x, dict) for x in row) for row in adjacency
    ):
        raise _no_graph(source)
    arcs = [[node, other] for node, row in zip(nodes, adjacency, strict=True) for other in row]
    return list({frozenset(repr(_identifier(end)) for end in arc): arc for arc in arcs}.values())


def _group_boxes(nodes: list[Any], edges: list[_Edge]) -> set[str]:
    """Cytoscape's compound nodes: the parents of others, unless they have edges themselves."""
    data = [node["data"] for node in nodes if isinstance(node, dict) and "data" in node]
    data = [fields for fields in data if isinstance(fields, dict)]
    parents = {str(x["parent"]) for x in data if "parent" in x} & {str(x.get("id")) for x in data}
    return parents and parents - {str(end) for edge in edges for end in edge[:2]}


def _read_node_link(nodes: list[Any], items: list[Any], declared: DeclaredGraph) -> Listing:
    source = declared.source
    check_graph_size(source, vertices=len(nodes))
    edges = _edges(items, source)
    boxes = _group_boxes(nodes, edges)
    declared.notes += [group_note(len(boxes))] * bool(boxes)
    by_position = all(type(end) is int for edge in edges for end in edge[:2])
    for index, node in enumerate(nodes):
        attributes = _lowered(node) if isinstance(node, dict) else {"id": node}
        identifier = attributes.get("id", attributes.get("key"))
        if identifier is None:
            identifier = index if by_position else label_in(attributes)
        place = f"node {index + 1}"
        if not boxes or str(identifier) not in boxes:
            declared.add_vertex(name_of(identifier, source, place), attributes, place)
    # Older files refer to a node by its place in the list, whatever its id.
    identifiers = list(declared.index_of)
    by_position &= not any(map(INTEGER.fullmatch, identifiers))
    for number, edge in enumerate(edges, start=1):
        place = f"edge {number}"
        first, second = (
            identifiers[end]
            if by_position and isinstance(end, int) and 0 <= end < len(nodes)
            else name_of(end, source, place)
            for end in edge[:2]
        )
        declared.add_edge(first, second, edge[2], place)
    return declared.listing()
