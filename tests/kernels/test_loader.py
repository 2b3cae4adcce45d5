"""A kernel answers before it is compiled, and gives the same answer afterwards."""

import json
import random
import signal

import pytest

import graphstates as gs
from graphstates._graphs.numbered import neighbour_lists
from graphstates._kernels import background, cluster_decision, dialect, loader
from graphstates._kernels.separator_annealing import SeparatorAnnealing
from graphstates._search.clock import Clock
from tests.clustering.cases import planted_graph, twinned_graph
from tests.kernels import toy
from tests.kernels.cases import all_cuts, decided, rows_and_twins, shifted


def test_a_small_problem_is_proven_without_the_compiler(endless_compiler, command):
    finished = command("cluster", "grid:4x4", "-k", 2, "--json")
    assert json.loads(finished.out).items() >= {"value": 13, "optimal": True}.items()
    assert "later runs skip this" in finished.err
    assert endless_compiler == ["cluster_decision"]


def test_with_numba_switched_off_searches_run_as_they_are(endless_compiler, command, monkeypatch):
    monkeypatch.setattr("numba.core.config.DISABLE_JIT", 1)
    monkeypatch.setattr(loader, "_PATIENCE_SECONDS", 0)
    finished = command("cluster", "grid:4x4", "-k", 2, "--json")
    assert json.loads(finished.out).items() >= {"value": 13, "optimal": True}.items()
    assert "NUMBA_DISABLE_JIT" in finished.err
    loader.load_kernels(Clock(5))
    assert not gs.ancilla_integrity(gs.graph_family("grid:9x9"), 5, time_limit=0.3).optimal
    assert endless_compiler == []


def test_a_cut_does_not_compile_the_cluster_search(endless_compiler):
    assert gs.most_balanced_cut(gs.graph_family("grid:3x4"), 2).optimal
    assert endless_compiler == ["narrow_cuts"]


def outcomes():
    """What each kernel does, with vertices on both sides of a word's sign bit."""
    for seed, by_rank in enumerate([False, True]):
        rows, twinned = shifted(*rows_and_twins(twinned_graph(seed, 9)), 59)
        yield [decided(rows, twinned, 2, t, by_rank=by_rank, balanced=by_rank) for t in (2, 3, 4)]
    yield all_cuts(*rows_and_twins(planted_graph(0, ["flip"], 2, 33)), 1, 40)
    walk = SeparatorAnnealing(neighbour_lists(gs.graph_family("grid:6x7")), Clock(None))
    walk.restart(3, 13, random.Random(0).getrandbits(63))
    for temperature in (0.8, 0.5, 0.2):
        walk.move(temperature, 4321)
        yield walk.best()
    for solver in (gs.ancilla_integrity, gs.rank_integrity):
        yield solver(gs.graph_family("random:9,seed=3"), 2, time_limit=None).protocol


def test_both_ways_give_the_same_answers(compiled, request):
    expected = list(outcomes())
    started = request.getfixturevalue("endless_compiler")
    assert list(outcomes()) == expected
    assert set(started) >= {"cluster_decision", "narrow_cuts", "separator_annealing"}


@pytest.mark.parametrize("pieces", [1, 2, 5])
def test_the_compiled_kernel_takes_over_in_the_middle_of_a_slice(compiled, monkeypatch, pieces):
    rows, twinned = rows_and_twins(gs.graph_family("grid:4x5"))
    kernel, options = cluster_decision._KERNEL, {"by_rank": False, "balanced": True}
    expected = decided(rows, twinned, 4, 8, **options)
    not_yet, ready = [None] * pieces, kernel.compiled(Clock(None))
    monkeypatch.setattr(loader, "_UNCOMPILED_FUEL", 37)
    monkeypatch.setattr(kernel, "compiled", lambda _: not_yet.pop() if not_yet else ready)
    assert expected
    assert decided(rows, twinned, 4, 8, **options) == expected
    assert not not_yet


def test_a_field_that_only_compiled_code_would_see_is_refused():
    class Clashing(dialect.Record):
        size: int

    with pytest.raises(TypeError, match="size"):
        dialect.records(Clashing, 1)


def test_pieces_of_a_slice_spend_exactly_its_fuel(endless_compiler):
    state = toy.example()
    toy.fresh_kernel().run(state, 7 * 999, Clock(None))
    assert state.total[0] == toy.STRIDE * 999


@pytest.mark.parametrize("patience", [-1, 1e9])
def test_uncompiled_work_obeys_the_time_limit(endless_compiler, monkeypatch, patience):
    monkeypatch.setattr(loader, "_PATIENCE_SECONDS", patience)
    kernel = toy.fresh_kernel()
    assert not kernel.compiled(Clock(None))
    with pytest.raises(gs.TimeLimitError):
        kernel.run(toy.example(), 10**15, Clock(0))


def test_time_that_runs_out_while_compiling_still_gives_an_answer(endless_compiler):
    def interrupt_at_compiling(step):
        if "compiling" in step.activity:
            raise KeyboardInterrupt

    graph = gs.graph_family("grid:5x5")
    result = gs.ancilla_integrity(graph, 3, time_limit=None, progress=interrupt_at_compiling)
    assert result.verification.ok
    assert result.lower_bound < result.value < 24


def test_ctrl_c_waits_until_the_kernel_is_loaded(cache, monkeypatch):
    def interrupted_load(_):
        signal.raise_signal(signal.SIGINT)
        return toy.count

    monkeypatch.setattr(background.BackgroundBuild, "poll", interrupted_load)
    assert not gs.ancilla_integrity(gs.graph_family("grid:5x5"), 3).optimal
    assert [kernel._compiled for kernel in loader._kernels if kernel._compiled] == [toy.count]
