"""The schemes whose deliveries take a search. `graphstates` has the searches, and enters them."""

from collections.abc import Callable
from typing import Any

#: Each takes a graph, its qubits' sites, a topology and `link_costs`. Its result has a `delivery`.
SEARCHES: dict[str, Callable[..., Any]] = {}
