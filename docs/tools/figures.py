"""Draws the small pictures of the first two pages: `python -m docs.tools.figures`.

Every graph that follows from a step is computed by the library, so a picture cannot be wrong.
"""

from pathlib import Path

import matplotlib
import networkx as nx
from matplotlib.figure import Figure

import graphstates as gs

IMAGES = Path(__file__).parents[1] / "images"
INK, QUBIT, MARKED, ANCILLA = "#24292f", "#dbe9f6", "#ffd98a", "#e8d5f5"
ACCENT = "#c2410c"
ZIGZAG = {"a": (0, 0), "b": (0.8, 0.7), "c": (1.6, 0), "d": (2.4, 0.7)}


def panel(axes, graph, places, title, marked=(), accented=(), labels=None):
    """One graph. An ancilla is a square, and accented edges are thick and red."""
    accented = {frozenset(edge) for edge in accented}
    for edge in graph.edges:
        colour, width = (ACCENT, 2.6) if frozenset(edge) in accented else (INK, 1.3)
        axes.plot(*zip(*map(places.get, edge), strict=True), color=colour, linewidth=width)
    for vertex in graph:
        is_ancilla = str(vertex).startswith("ancilla")
        colour = ANCILLA if is_ancilla else MARKED if vertex in marked else QUBIT
        shape = "s" if is_ancilla else "o"
        axes.plot(*places[vertex], shape, markersize=21, color=colour, markeredgecolor=INK)
        text = "" if is_ancilla else (labels or {}).get(vertex, vertex)
        axes.text(*places[vertex], text, ha="center", va="center_baseline", color=INK)
    xs, ys = zip(*places.values(), strict=True)
    axes.set(xlim=(min(xs) - 0.4, max(xs) + 0.4), ylim=(min(ys) - 0.35, max(ys) + 0.35))
    axes.set_title(title, fontsize=11, color=INK)
    axes.set_axis_off()


def save(name, panels, height=1.6):
    """Two panels to a row stay readable on a phone."""
    rows = (len(panels) + 1) // 2
    figure = Figure(figsize=(5.4, height * rows), layout="constrained")
    for place, drawn in enumerate(panels, 1):
        panel(figure.add_subplot(rows, 2, place), **drawn)
    figure.savefig(IMAGES / f"{name}.svg", metadata={"Date": None, "Creator": None})


def measured(graph, qubit, basis):
    state = gs.GraphState(graph, seed=0)
    state.measure(qubit, basis)
    return state.graph


def main():
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "figures"})
    line = nx.path_graph("abcd")
    on_line = {"graph": line, "places": ZIGZAG}
    paulis = {"a": "Z", "b": "X", "c": "Z", "d": "I"}
    save(
        "stabilizer",
        [
            on_line | {"title": "A line of four qubits"},
            on_line | {"title": "The stabilizer of b", "marked": "b", "labels": paulis},
        ],
    )
    save(
        "clusters",
        [
            on_line | {"title": "One cluster of four"},
            {"graph": nx.Graph(["ab", "cd"]), "places": ZIGZAG, "title": "Two clusters of two"},
        ],
    )
    turned = gs.GraphState(line)
    turned.local_complement("b")
    after = {"graph": turned.graph, "places": ZIGZAG, "marked": "b", "accented": ["ac"]}
    save(
        "local-complementation",
        [on_line | {"title": "Before", "marked": "b"}, after | {"title": "Complemented at b"}],
    )
    results = [
        {"graph": measured(line, "b", basis), "places": ZIGZAG, "title": f"b measured in {basis}"}
        for basis in "ZYX"
    ]
    save("measurements", [on_line | {"title": "Before", "marked": "b"}, *results])
    places = {"a": (0, 0), "b": (0.8, 0), "c": (1.6, 0), "d": (2.4, 0), "ancilla": (1.2, 0.8)}
    resource = nx.Graph([*line.edges, ("b", "ancilla"), ("c", "ancilla")])
    choices = {"Z": "Z keeps the line", "Y": "Y cuts it"}
    save(
        "ancilla",
        [
            {"graph": line, "places": places, "title": "The network"},
            {"graph": resource, "places": places, "title": "The resource, with its ancilla"},
            *(
                {"graph": measured(resource, "ancilla", basis), "places": places, "title": title}
                for basis, title in choices.items()
            ),
        ],
    )
    square = {"a": (0, 1), "b": (0, 0), "c": (1.6, 1), "d": (1.6, 0)}
    cuts = [["ac", "ad", "bc", "bd"], ["ac", "bd"]]
    graphs = [nx.Graph(["ab", "cd", *edges]) for edges in cuts]
    save(
        "cut-rank",
        [
            {"graph": graph, "places": square, "marked": "ab", "accented": edges}
            | {"title": f"{len(edges)} edges cross: rank {gs.cut_rank(graph, 'ab')}"}
            for graph, edges in zip(graphs, cuts, strict=True)
        ],
        height=1.9,
    )
    towns = nx.Graph(["DL", "LG", "GD", "GU", "UA", "AZ", "AV", "ZV"])
    places = {"D": (0, 0), "L": (0, 1), "G": (0.8, 0.5), "U": (1.6, 0.5), "A": (2.4, 0.5)}
    places |= {"Z": (3.2, 1), "V": (3.2, 0), "ancilla0": (1.6, 1.3)}
    best = gs.ancilla_integrity(towns, 1)
    steps = {
        "The network": towns,
        "The resource, with its ancilla": best.protocol.resource,
        "One choice keeps the network": best.keep_protocol.target,
        "The other makes clusters": best.graph,
    }
    save("towns", [{"graph": g, "places": places, "title": t} for t, g in steps.items()], 1.8)


if __name__ == "__main__":
    main()
