"""Reads the page as its reader does, from the texts and drawings, and checks that in stim."""

import re
from dataclasses import dataclass

import networkx as nx
import stim

from tests.helpers import expectation, postselect, prepared

# One round trip for all of a section: each costs more than the page's own work.
_READ = """([svg, prefix]) => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const text = (selector, root) => root.querySelector(selector).textContent;
  return {
    qubits: all(`${svg} .qubit`).map((q) => [text("title", q), q.dataset.cluster]),
    edges: all(`${svg} [data-ends]`).map((line) => line.dataset.ends.split(",").map(Number)),
    outcomes: all(`#${prefix}outcomes button`).map((b) => b.textContent),
    gates: all(`#${prefix}corrections div`).map((row) => [text("dt", row), text(".who", row)]),
  };
}"""
_STABILIZERS = """(moment) => {
  document.querySelector(`[name=moment][value=${moment}]`).click();
  return [...document.querySelectorAll("#stabilizers li")].map((row) => [
    row.firstChild.data,
    [...row.children].map((factor) => [factor.lastChild.textContent, factor.firstChild.data]),
  ]);
}"""


@dataclass
class Shown:
    graph: nx.Graph
    clusters: set
    bases: dict
    outcomes: dict
    gates: dict


def full_name(name):
    """The protocol's name for what the page calls a0."""
    return re.sub(r"^a(?=\d+$)", "ancilla", name)


def shown(page, svg="#network"):
    """A drawing without its measured qubits, with its section's outcomes and corrections."""
    read = page.evaluate(_READ, [svg, "" if svg == "#network" else "your-"])
    qubits = [(full_name(name), number) for name, number in read["qubits"]]
    names, numbers = zip(*qubits, strict=True)
    results = [(*map(full_name, text.split(" in ")), int(text[-1])) for text in read["outcomes"]]
    bases = {name: rest[0] for name, rest, _ in results}
    graph = nx.empty_graph(name for name in names if svg == "#board" or name not in bases)
    graph.add_edges_from((names[u], names[v]) for u, v in read["edges"])
    return Shown(
        graph,
        {frozenset(name for name, n in qubits if n == c) for c in numbers if c},
        bases,
        {name: outcome for name, _, outcome in results},
        {
            full_name(name): gate
            for gate, who in read["gates"]
            if gate != "none"
            for name in who.split(", ")
        },
    )


def stim_name(symbol):
    return symbol.replace("√", "SQRT_").replace("†", "_DAG")


def measured(resource, run):
    """A simulator after the shown outcomes, which must be possible."""
    simulator, number = prepared(resource)
    for qubit, outcome in run.outcomes.items():
        assert postselect(simulator, number[qubit], run.bases[qubit], outcome)
    return simulator


def corrected(resource, run):
    """The same after the shown corrections, each of which must be one gate of stim's."""
    simulator = measured(resource, run)
    for name, symbol in run.gates.items():
        gate = stim.Tableau.from_named_gate(stim_name(symbol))
        assert gate != stim.Tableau(1)
        simulator.do_tableau(gate, [list(resource).index(name)])
    return simulator


def holds_graph_state(simulator, qubits, graph):
    generators = ({v: "X"} | dict.fromkeys(around, "Z") for v, around in graph.adjacency())
    return all(expectation(simulator, qubits, generator) == 1 for generator in generators)


def stabilizers_shown(page, moment):
    """The sign and the Paulis of each generator, with the ancillas under their full names."""
    return [
        (1 if sign == "+" else -1, {full_name(name): p for name, p in factors})
        for sign, factors in page.evaluate(_STABILIZERS, moment)
    ]
