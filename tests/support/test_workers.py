import csv
import io
import itertools
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from simulate import InputError
from simulate._support.spreadsheets import csv_text
from simulate._support.workers import process_pool
from simulate._support.workers.ordered_map import ordered_map
from simulate._support.workers.pool import LostWorkError
from tests.dask_cluster import dask_cluster


def evaluated(expressions, **options):
    """Workers cannot import a test module, but they have `eval`."""
    return ordered_map(eval, expressions, **options)


def slow(value, seconds):
    return f"__import__('time').sleep({seconds}) or {value}"


def test_results_keep_their_order_and_an_endless_input_is_read_lazily():
    numbers = itertools.count()
    results = evaluated((slow(n, 0.05 * (n % 3 == 0)) for n in numbers), workers=2)
    assert list(itertools.islice(results, 12)) == list(range(12))
    assert next(numbers) <= 12 + 8
    results.close()
    assert multiprocessing.active_children() == []


def test_more_workers_than_one_wait_can_watch_all_work(monkeypatch):
    def wait_as_on_windows(pipes, seconds):
        if len(pipes) > 2:
            raise ValueError("need at most 2 handles")
        watched.update(pipes)
        return multiprocessing.connection.wait(pipes, seconds)

    watched = set()
    monkeypatch.setattr(process_pool, "_PIPES_PER_WAIT", 2)
    monkeypatch.setattr(process_pool, "wait", wait_as_on_windows)
    assert list(ordered_map(abs, range(0, -30, -1), workers=5)) == list(range(30))
    assert len(watched) == 5


def test_the_work_of_a_lost_process_is_done_again():
    results = evaluated([slow(n, 0.05) for n in range(8)], workers=2)
    first = next(results)
    multiprocessing.active_children()[0].kill()
    assert [first, *results] == list(range(8))


def test_an_item_that_ends_every_worker_spares_the_others(monkeypatch):
    monkeypatch.setattr("simulate._support.workers.process_pool._LOCAL_ATTEMPTS", 1)
    items = ["1", "__import__('os')._exit(1)", "3"]
    assert list(evaluated(items, workers=2, on_lost=lambda _: "lost")) == [1, "lost", 3]
    with pytest.raises(LostWorkError, match="fewer workers"):
        list(evaluated(items[1:2], workers=2))


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_arrives_in_its_turn(workers):
    results = evaluated(["1", "1 / 0"], workers=workers)
    assert next(results) == 1
    with pytest.raises(ZeroDivisionError):
        next(results)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
def test_ctrl_c_stops_busy_workers_quietly():
    program = (
        "import time; from simulate._support.workers.ordered_map import ordered_map\n"
        "try:\n"
        "    for _ in ordered_map(time.sleep, [0, 600, 600], workers=2): print(flush=True)\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=Path(__file__).parents[2],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        process.stdout.readline()
        time.sleep(0.1)
        os.killpg(process.pid, signal.SIGINT)
        # The pipes close only when every worker has ended too.
        assert process.communicate(timeout=30) == (b"stopped\n", b"")


@pytest.mark.parametrize("is_piped", [False, True])
def test_a_script_that_workers_cannot_import_gets_one_line(tmp_path, is_piped):
    program = (
        "from simulate._support.workers.ordered_map import ordered_map\n"
        "print(list(ordered_map(abs, [-1], workers=2)))"
    )
    (tmp_path / "script.py").write_text(program)
    finished = subprocess.run(
        [sys.executable, "-" if is_piped else tmp_path / "script.py"],
        input=program,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
    )
    assert (finished.returncode, finished.stdout, finished.stderr.count("\n")) == (1, "", 1)
    assert ("save it" if is_piped else 'if __name__ == "__main__":') in finished.stderr


@pytest.mark.parametrize(
    "options",
    [{"workers": 0}, {"workers": 1.5}, {"scheduler": ""}, {"scheduler": "127.0.0.1:99999"}],
)
def test_bad_options_are_refused_before_the_first_item(options):
    with pytest.raises(InputError):
        ordered_map(abs, [], **options)


def test_a_cluster_survives_a_lost_worker_and_reports_a_lost_scheduler():
    with dask_cluster(2) as cluster:
        results = evaluated([slow(n, 0.05) for n in range(20)], scheduler=cluster.address)
        first = next(results)
        cluster.workers[0].kill()
        assert [first, *results] == list(range(20))
        with pytest.raises(FileNotFoundError):
            list(evaluated(["open('')"], scheduler=cluster.address))
        results = evaluated(["0", slow(1, 600)], scheduler=cluster.address)
        assert next(results) == 0
        cluster.stop_scheduler()
        with pytest.raises(InputError, match="was lost"):
            next(results)


def test_a_cluster_without_workers_is_reported(monkeypatch):
    monkeypatch.setattr("simulate._support.workers.dask_pool.IDLE_SECONDS", 0.2)
    with dask_cluster(0) as cluster, pytest.raises(InputError, match="dask worker"):
        list(evaluated(["1"], scheduler=cluster.address))


def test_an_unreachable_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("simulate._support.workers.dask_pool.CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:  # Ours, and not listening.
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            list(evaluated(["1"], scheduler=address))


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "name", ["=1+1", "+a", "-a", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1", "a;=1", 'a;"=1', "a\n=1"]
)
def test_no_csv_cell_starts_a_formula(name, delimiter):
    text = csv_text([["first", name, name]])
    cells = [
        c for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter) for c in row
    ]
    assert not any(cell.strip().startswith(tuple("=+-@＝")) for cell in cells)
    assert next(csv.reader(io.StringIO(text, newline="")))[1].replace("'", "") == name


def test_plain_csv_cells_are_unchanged():
    row = ["a-b", 'say "x", twice', "Zürich", -1, -0.25, True]
    assert next(csv.reader([csv_text([row])])) == [str(cell) for cell in row]
