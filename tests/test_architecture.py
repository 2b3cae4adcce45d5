import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parents[1]


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def import_graph():
    """Every import in the source, late and type-checking ones included."""
    files = {
        module_name(p): p for top in ("graphstates", "simulate") for p in (ROOT / top).rglob("*.py")
    }
    graph = nx.DiGraph()
    for name, path in files.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{name} has a relative import"
                for alias in node.names:
                    submodule = f"{node.module}.{alias.name}"
                    graph.add_edge(name, submodule if submodule in files else node.module)
    return graph


IMPORTS = import_graph()


def importers(package):
    inside = {name for name in IMPORTS if f"{name}.".startswith(f"{package}.")}
    return {source for source, imported in IMPORTS.edges if imported in inside} - inside


def test_simulate_never_imports_graphstates():
    assert importers("simulate")
    assert not importers("graphstates")


def test_no_solver_imports_the_papers_algorithms():
    assert not importers("graphstates.paper")


#: From the top down. A folder imports only from rows below its own.
LAYERS = [
    "graphstates.__main__",
    "graphstates._cli",
    "graphstates._survey graphstates.paper",
    "graphstates._planning",
    "graphstates._distribution",
    "graphstates._conversion",
    "graphstates._clustering",
    "graphstates._states",
    "graphstates._view",
    "graphstates._cuts graphstates._formats",
    "graphstates._splits",
    "graphstates._kernels",
    "graphstates._search",
    "graphstates._graphs graphstates._startup",
    "simulate",
    "simulate._protocol",
    "simulate._network",
    "simulate._delivery",
    "simulate._noise simulate._hardware",
    "simulate._verify",
    "simulate._model",
    "simulate._circuit_import",
    "simulate._support",
]
DEPTH = {
    folder: depth for depth, row in enumerate(["graphstates", *LAYERS]) for folder in row.split()
}
OWN_IMPORTS = [edge for edge in IMPORTS.edges if edge[1].split(".")[0] in DEPTH]


def folder_of(module):
    return ".".join(module.split(".")[:2])


def test_imports_point_down_the_layers():
    upward = [
        (source, imported)
        for source, imported in OWN_IMPORTS
        if folder_of(source) != folder_of(imported)
        and DEPTH[folder_of(source)] >= DEPTH[folder_of(imported)]
    ]
    assert upward == []


def test_graphstates_uses_only_the_public_names_the_readers_and_the_support_of_simulate():
    used = {
        (source, imported)
        for source, imported in OWN_IMPORTS
        if source.startswith("graphstates") and imported.startswith("simulate")
    }
    assert used
    allowed = ("simulate", "simulate._circuit_import", "simulate._support")
    assert {edge for edge in used if folder_of(edge[1]) not in allowed} == set()


def test_few_modules_lie_loose():
    assert len([*ROOT.glob("graphstates/*.py"), *ROOT.glob("simulate/*.py")]) <= 6


def test_there_are_no_import_cycles():
    assert list(nx.simple_cycles(IMPORTS)) == []


def test_the_one_ancilla_command_imports_nothing_heavy():
    program = (
        "import sys; from graphstates._cli.app import run; run(['cluster', 'path:5']);"
        "print({'numba', 'qiskit', 'matplotlib', 'distributed', 'scipy'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert "optimal, verified" in run.stdout
    assert run.stdout.endswith("set()\n")
