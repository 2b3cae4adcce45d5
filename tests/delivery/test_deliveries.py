import random
from dataclasses import replace

import networkx as nx
import pytest
import stim

from simulate import Correction, DeliveryBuilder, InputError
from tests.delivery.replay import gates_between_sites, makes, signed_stabilizers
from tests.helpers import named_graph

MAP = nx.Graph([("Delft", "Den Haag"), ("Den Haag", 7), (7, (0, 1)), (7, "x;y"), ("Delft", "z")])


def tree_paths(root, sites):
    """A path for each link of the map's subtree, so that copies are copied."""
    wanted = {site for end in sites for site in nx.shortest_path(MAP, root, end)}
    return list(nx.bfs_edges(MAP.subgraph({root, *wanted}), root))


def random_program(seed):
    """A builder after random operations, the same as plain gates, and where the qubits are."""
    rng, names = random.Random(seed), list("abcdefg")
    site = {name: rng.choice(list(MAP)) for name in names}
    builder, plain = DeliveryBuilder(site), stim.Circuit("H 0 1 2 3 4 5 6")
    for _ in range(rng.randrange(1, 12)):
        qubit, kind = rng.choice(names), rng.randrange(4)
        if kind == 0:
            gate = rng.choice(["H", "S", "SQRT_X_DAG", "C_XYZ", "Y"])
            builder.gate(gate, qubit)
            plain.append(gate, [names.index(qubit)])
        elif kind == 1:
            path = nx.shortest_path(MAP, site[qubit], rng.choice(list(MAP)))
            builder.teleport(qubit, path)
            site[qubit] = path[-1]
        else:
            controls = [q for q in names if q == qubit or (site[q] == site[qubit] and kind == 2)]
            others = [q for q in names if q not in controls]
            x, z = ([q for q in others if rng.random() < share] for share in (0.2, 0.4))
            ends = list(dict.fromkeys(site[q] for q in x + z if site[q] != site[qubit]))
            direct = [nx.shortest_path(MAP, site[qubit], end) for end in ends]
            builder.fan_out(controls, rng.choice([direct, tree_paths(site[qubit], ends)]), z=z, x=x)
            for gate, targets in (("CX", x), ("CZ", z)):
                plain.append(
                    gate, [names.index(q) for c in controls for t in targets for q in (c, t)]
                )
    return builder, plain, site


def by_edges(graph, site):
    builder = DeliveryBuilder(site)
    for u, v in graph.edges:
        path = nx.shortest_path(MAP, site[u], site[v])
        builder.fan_out([u], [path] if len(path) > 1 else [], z=[v])
    return builder


def example(seed=3):
    graph, rng = named_graph(seed, 6, 0.6), random.Random(seed)
    builder = by_edges(graph, {qubit: rng.choice(list(MAP)) for qubit in graph})
    gates = dict(zip(graph, ["S", "I", "H", "Y", "C_ZYX", "SQRT_X"], strict=True))
    for qubit, gate in gates.items():
        builder.gate(gate, qubit)
    return builder.finish(graph, gates)


@pytest.mark.parametrize("seed", range(60))
def test_the_builder_does_what_plain_gates_do(seed):
    builder, plain, site = random_program(seed)
    routed = builder.finish(nx.empty_graph("abcdefg"))
    delivery, stabilizers = routed.link_by_link(), plain.to_tableau().to_stabilizers()
    assert delivery.sites == routed.sites == site
    assert makes(routed.to_stim(), delivery.outputs.values(), stabilizers)
    joined = gates_between_sites(routed.to_stim(), delivery.circuit_sites)
    assert joined == {frozenset(link): count for link, count in routed.pairs.items()}
    assert routed.local_gates == delivery.local_gates
    assert routed.extra_qubits == delivery.extra_qubits


@pytest.mark.parametrize("seed", range(6))
def test_the_verifier_agrees_with_a_replay_on_every_damaged_delivery(seed):
    good = example(seed).link_by_link()
    assert good.verify(MAP)
    gates = [i for i, step in enumerate(good.steps) if step.gate not in ("PAIR", "RX", "MX", "MZ")]
    damaged = [replace(good, steps=good.steps[:i] + good.steps[i + 1 :]) for i in gates[::3]]
    for qubit, correction in good.corrections.items():
        for changed in (
            Correction("Z", correction.x_from, correction.z_from),
            Correction("I", correction.x_from, sorted(correction.z_from)[1:]),
        ):
            damaged.append(replace(good, corrections={**good.corrections, qubit: changed}))
    stabilizers = signed_stabilizers(good.target, good.gates)
    verdicts = [bad.verify().ok for bad in damaged]
    assert verdicts == [makes(bad.to_stim(), good.outputs.values(), stabilizers) for bad in damaged]
    assert False in verdicts


def test_only_counted_pairs_on_real_links_may_join_sites():
    local = by_edges(nx.path_graph("ab"), {"a": 7, "b": 7}).finish(nx.path_graph("ab"))
    assert "CZ joins the sites 7 and 8" in str(
        replace(local, circuit_sites=(7, 8)).verify().failure
    )
    remote = by_edges(nx.path_graph("ab"), {"a": 7, "b": "x;y"}).finish(nx.path_graph("ab"))
    assert remote.verify(MAP)
    assert "which no link joins" in str(remote.verify(nx.empty_graph(MAP)).failure)
    assert "path does not end" in str(replace(remote, circuit_sites=(7, "z")).verify().failure)


def test_a_pair_that_is_the_wanted_state_takes_no_gate_and_no_second_memory():
    delivery = by_edges(nx.path_graph("ab"), {"a": "Delft", "b": 7}).finish(nx.path_graph("ab"))
    assert [step.gate for step in delivery.steps] == ["PAIR", "H"]
    assert delivery.extra_qubits == {"Delft": 0, "Den Haag": 2, 7: 0}


def test_qiskit_has_a_register_for_each_site_and_makes_the_state_in_aer():
    from qiskit import ClassicalRegister, qasm3
    from qiskit_aer import AerSimulator

    graph = named_graph(1, 5, 0.7)
    delivery = by_edges(graph, dict(zip(graph, MAP, strict=False))).finish(graph).link_by_link()
    for circuit in (delivery.to_qiskit(), qasm3.loads(delivery.to_qasm())):
        assert [register.name for register in circuit.qregs if "x_y" in register.name]
        held = [
            {delivery.circuit_sites[circuit.find_bit(q).index] for q in r} for r in circuit.qregs
        ]
        assert held == [{site} for site in dict.fromkeys(delivery.circuit_sites)]
        circuit.add_register(signs := ClassicalRegister(len(graph)))
        for u, v in graph.edges:
            circuit.cz(delivery.outputs[u], delivery.outputs[v])
        circuit.h(delivery.outputs.values())
        circuit.measure(delivery.outputs.values(), signs)
        counts = AerSimulator(method="stabilizer").run(circuit, shots=20).result().get_counts()
        assert {key.split()[0] for key in counts} == {"00000"}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda b: b.gate("CZ", "a", "b"), "must share a site"),
        (lambda b: b.gate("CZ", "a"), "take two qubits"),
        (lambda b: b.gate("T", "a"), "not a one-qubit Clifford"),
        (lambda b: b.teleport("q", [0, 1]), "no vertex is named 'q'"),
        (lambda b: b.teleport("a", [1, 0]), "must start at the site of 'a'"),
        (lambda b: b.fan_out(["a"], [], z=["b"]), "lie where a path ends"),
        (lambda b: b.fan_out(["a"], [(1, 2)]), "from a site that is reached"),
        (lambda b: b.finish(nx.path_graph("abc")), "misses 'c'"),
    ],
)
def test_the_builder_refuses_what_cannot_be_done(call, words):
    with pytest.raises(InputError, match=words):
        call(DeliveryBuilder({"a": 0, "b": 1}))


def test_steps_that_do_not_fit_together_are_refused():
    good = example()
    with pytest.raises(InputError, match="out of order"):
        replace(good, steps=good.steps[::-1])
    with pytest.raises(InputError, match="no operation of a delivery"):
        replace(good, steps=(*good.steps, ("SWAP", (0, 1), ())))
    with pytest.raises(InputError, match="read measured qubits"):
        replace(good, corrections={q: Correction("I", [n]) for q, n in good.outputs.items()})
