"""The schemes whose deliveries take a search. `graphstates` has the searches, and enters them."""

from collections.abc import Callable, Mapping
from typing import Any

from simulate._support.graphs import Edge, Graph, Vertex

#: From a graph, its qubits' sites, the usable fibres and the links in each, to a verified delivery.
Search = Callable[[Graph, Mapping[Vertex, Vertex], Graph, Mapping[Edge, int]], Any]

SEARCHES: dict[str, Search] = {}
