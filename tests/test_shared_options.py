"""Every function that takes one of the shared keywords treats it the same way."""

import inspect

import networkx as nx
import pytest

import graphstates as gs

GRAPH = nx.Graph(["ab", "bc", "cd", "de", "bf"])
nx.set_edge_attributes(GRAPH, 10, "length_km")
OTHER = nx.cycle_graph("abcdef")
REQUIRED = {
    "graph": GRAPH,
    "topology": GRAPH,
    "g": GRAPH,
    "h": OTHER,
    "targets": [GRAPH, OTHER],
    "plan": None,
    "k": 1,
    "t": 2,
    "max_k": 1,
    "partition": ["abc", "def"],
    "choices": [["abc", "def"]],
    "qubits": "ace",
    "state": GRAPH,
    "sites": dict(zip(GRAPH, "aabbcc", strict=True)),
    "capacities": [3, 3],
    "protocol": gs.Protocol(GRAPH, {}, {}, GRAPH),
    "backend": "fake_fez",
    "noise": gs.NoiseModel(),
    "parameter": "pauli_z",
    "values": [0.1],
}


def takers(keyword):
    public = (getattr(gs, name) for name in gs.__all__)
    functions = [gs.GraphState, *filter(inspect.isfunction, public)]
    return [f for f in functions if keyword in inspect.signature(f).parameters]


def call(function, **options):
    parameters = inspect.signature(function).parameters.values()
    return function(*(REQUIRED[p.name] for p in parameters if p.default is p.empty), **options)


@pytest.mark.parametrize(
    ("function", "keyword", "value", "words"),
    [
        (function, keyword, value, words)
        for keyword, value, words in [
            ("seed", -1, "the seed is -1"),
            ("seed", [1], "the seed is"),
            ("time_limit", -1, "the time limit is -1"),
            ("progress", "yes", "progress is 'yes'"),
        ]
        for function in takers(keyword)
    ],
)
def test_a_bad_value_is_refused_in_the_same_words(function, keyword, value, words):
    with pytest.raises(gs.InputError, match=words):
        call(function, **{keyword: value})


@pytest.mark.parametrize(
    "function", [gs.ancilla_integrity, gs.distance, gs.minimum_rank, gs.noisy_fidelity]
)
def test_progress_is_one_type_that_true_prints(function, capsys):
    steps = []
    call(function, progress=steps.append)
    assert {type(step) for step in steps} == {gs.Progress}
    call(function, progress=True)
    assert str(steps[-1]) in capsys.readouterr().err
