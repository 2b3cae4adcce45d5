import functools
import itertools
import json
import random

import networkx as nx
import pytest

import graphstates as gs
from graphstates._clustering.menu.exhaustive import wiring_with
from graphstates._clustering.menu.menu_wiring import MenuWiring
from graphstates._clustering.menu.sharing import AncillaSharing
from tests.clustering import oracles
from tests.helpers import edge_set, named_graph, works_on_every_outcome

PATH = nx.path_graph("abcdefghi")
THREE_CHOICES = [["abc", "defghi"], ["abcdef", "ghi"], ["abc", "def", "ghi"]]


def random_menu(seed, size):
    rng, graph = random.Random(seed), named_graph(seed, size)
    choices = []
    for _ in range(rng.randint(2, 3)):
        parts = rng.choice([2, 2, 3])
        part_of = {vertex: rng.randrange(parts) for vertex in graph}
        choices.append([[v for v in graph if part_of[v] == p] for p in sorted({*part_of.values()})])
    return graph, choices


def masks(graph, choices):
    bit = {vertex: 1 << index for index, vertex in enumerate(graph)}
    return [[sum(map(bit.get, group)) for group in groups] for groups in choices]


def serves(clusters, groups, whole):
    if whole:
        return set(clusters) == set(groups)
    return all(any(cluster & group == cluster for group in groups) for cluster in clusters)


@functools.cache
def menus_on_offer(rows, k):
    """For every wiring of k ancillas, the sets of clusters that its measurements can leave."""
    resources = {rows}
    for _ in range(k):
        resources = {
            (*(row | (joined >> v & 1) << len(old) for v, row in enumerate(old)), joined)
            for old in resources
            for joined in range(1 << len(old))
        }

    @functools.cache
    def outcomes(resource):
        if len(resource) == len(rows):
            return frozenset([oracles.components_of(resource)])
        return frozenset().union(*map(outcomes, oracles.removals(resource)))

    return set(map(outcomes, resources))


def fewest_ancillas(graph, choices, whole):
    """By the definition; 3 stands for three or more."""
    rows, wanted = tuple(oracles.matrix_rows(graph, list(graph))), masks(graph, choices)
    for k in range(3):
        for offered in menus_on_offer(rows, k):
            if all(any(serves(c, groups, whole) for c in offered) for groups in wanted):
                return k
    return 3


def finish(search):
    while True:
        try:
            next(search)
        except StopIteration as stop:
            return stop.value


def check(menu, graph, choices, whole):
    assert edge_set(menu.keep_protocol.target) == edge_set(graph)
    assert edge_set(menu.resource.subgraph(graph)) == edge_set(graph)
    assert len(menu.resource) - len(graph) == len(menu.ancillas) == menu.value
    for protocol in (*menu.protocols, menu.keep_protocol):
        assert edge_set(protocol.resource) == edge_set(menu.resource)
        assert tuple(protocol.measurements) == protocol.ancillas == menu.ancillas
        assert works_on_every_outcome(protocol)
    reached = masks(graph, [protocol.clusters for protocol in menu.protocols])
    assert all(map(serves, reached, masks(graph, choices), itertools.repeat(whole)))


@pytest.mark.parametrize("whole", [False, True])
def test_choices_on_a_path_share_their_ancillas(whole):
    menu = gs.clustering_menu(PATH, THREE_CHOICES, whole=whole)
    assert (menu.value, menu.optimal, menu.alone) == (2, True, frozenset())
    assert all(menu.verifications)
    check(menu, PATH, THREE_CHOICES, whole=True)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_value_and_the_bound_match_the_definition(seed, whole):
    graph, choices = random_menu(seed, 4 + seed % 2)
    menu = gs.clustering_menu(graph, choices, whole=whole, time_limit=None)
    check(menu, graph, choices, whole)
    assert min(menu.value, 3) == min(menu.lower_bound, 3) == fewest_ancillas(graph, choices, whole)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_trying_every_wiring_alone_matches_the_definition(seed, whole):
    graph, choices = random_menu(seed, 4 + seed % 2)
    rows, wanted = oracles.matrix_rows(graph, list(graph)), masks(graph, choices)
    found = (k for k in range(3) if finish(wiring_with(k, rows, wanted, whole)))
    assert next(found, 3) == fewest_ancillas(graph, choices, whole)


def test_sharing_alone_finds_a_planted_menu_in_a_dense_graph():
    rng, size = random.Random(5), 66
    blocks = [sum(1 << v for v in range(first, size, 3)) for first in range(3)]
    rows = oracles.matrix_rows(named_graph(5, size, 0.5), list(named_graph(5, size, 0.5)))
    rows = [row & blocks[vertex % 3] for vertex, row in enumerate(rows)]
    for pair in (blocks[0] | blocks[1], blocks[1] | blocks[2]):
        flip = rng.getrandbits(size) & pair
        rows = [row ^ flip ^ 1 << v if flip >> v & 1 else row for v, row in enumerate(rows)]
    a, b, c = blocks
    choices = [[a, b | c], [a | b, c], [a, b, c]]
    wiring = finish(AncillaSharing(MenuWiring(rows, [""] * 3), choices, True, rng).within(2))
    for bases, groups in zip(wiring.bases, choices, strict=True):
        assert oracles.components_of(wiring.state(bases).rows) == set(groups)


def test_a_cheaper_menu_may_break_groups_and_says_which():
    star, choices = nx.star_graph("habcd"), [["hab", "cd"], ["hac", "bd"], ["had", "bc"]]
    cheap, whole = (gs.clustering_menu(star, choices, whole=flag) for flag in (False, True))
    assert (cheap.value, whole.value) == tuple(fewest_ancillas(star, choices, w) for w in (0, 1))
    assert cheap.value < whole.value
    assert any(cheap.broken_groups) and cheap.alone
    assert not any(whole.broken_groups) and not whole.alone


@pytest.mark.parametrize("whole", [False, True])
def test_without_any_time_the_menu_is_still_right(whole):
    graph, choices = random_menu(3, 7)
    menu = gs.clustering_menu(graph, choices, whole=whole, time_limit=0)
    assert all(menu.verifications)
    reached = masks(graph, [protocol.clusters for protocol in menu.protocols])
    assert all(map(serves, reached, masks(graph, choices), itertools.repeat(whole)))


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ([], "the menu is empty"),
        ([["abc", "defghi"], ["abcz", "defghi"]], "choice 2: no vertex is named 'z'"),
        ([["abc", "cdefghi"]], "choice 1 repeats 'c'"),
        ([["abc"]], "choice 1 misses 'd'"),
        ([[0, 1], [2]], "choice 1 must be a list of"),
        (3, "list of choices"),
    ],
)
def test_a_bad_menu_is_refused_by_name(choices, words):
    with pytest.raises(gs.InputError, match=words):
        gs.clustering_menu(PATH, choices)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "west.txt").write_text("0,1,2\n3,4,5,6,7,8\n")
    (tmp_path / "east.json").write_text("[[0, 1, 2, 3, 4, 5], [6, 7, 8]]")
    rows = "".join(f"{qubit},{'ABC'[qubit // 3]}\n" for qubit in range(9))
    (tmp_path / "all.csv").write_text(f"node,cluster\n{rows}")
    return ["west.txt", "east.json", "all.csv"]


def test_the_command_saves_protocols_that_other_commands_take(command, files, tmp_path):
    status, out, _ = command("menu", "path:9", *files, "-o", "saved")
    assert status == 0
    assert "Ancillas for 3 choices: 2 (optimal, verified)" in out
    saved = sorted(path.name for path in (tmp_path / "saved").iterdir())
    assert saved == ["all.json", "east.json", "keep.json", "west.json"]
    assert all(command("verify", f"saved/{name}").status == 0 for name in saved)
    assert len(gs.Protocol.load(tmp_path / "saved/all.json").clusters) == 3
    document = json.loads(command("menu", "path:9", *files, "--whole", "--json").out)
    assert [choice["clusters"] for choice in document["choices"]][1] == [[*range(6)], [6, 7, 8]]


def test_the_command_never_saves_over_a_partition_file(command, files, tmp_path):
    assert command("menu", "path:9", *files, "-o", ".").is_refusal("east.json", "an input")
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(files)
