"""The command as a process: its streams, its signals and its exit status."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tests.protocols import two_clusters

resource = pytest.importorskip("resource")

ROOT = Path(__file__).parents[2]
SCRIPT = "from graphstates._cli.app import main; main()"
MODULE = "import runpy; runpy.run_module('graphstates', run_name='__main__')"
EXPORT = "export p.json --to stim"
SURVEY = "survey graphs.g6 --workers 1 --to csv"


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    two_clusters().save("p.json")
    replace(two_clusters(), corrections={}).save("wrong.json")
    Path("graphs.g6").write_text("Bg\nDhc\n")


def started(line, before="", entry=SCRIPT, unbuffered="", **streams):
    settings = {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": unbuffered, "PYTHONDEVMODE": ""}
    return subprocess.run(
        [sys.executable, "-B", "-c", f"{before}\n{entry}", *line.split()],
        env=os.environ | settings,
        text=True,
        timeout=60,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


@pytest.mark.parametrize(("line", "stream"), [(EXPORT, "stdout"), (SURVEY, "stderr")])
def test_a_redirected_stream_keeps_its_log(command, line, stream):
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        assert started(f"{line} -o /dev/{stream}", **{stream: log}).returncode == 0
    assert Path("log").read_text().startswith("earlier\n" + command(*line.split()).out)


@pytest.mark.parametrize(
    "line", [f"{EXPORT} -o", f"{SURVEY} -o", "cluster path:5 --keep", "curve path:5 --csv"]
)
@pytest.mark.parametrize("mode", ["a", "w"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_descriptor_is_written_where_it_stands(command, line, mode, linked):
    assert command(*line.split(), "plain.csv").status == 0
    with Path("log").open(mode) as log:
        print("before", file=log, flush=True)
        name = f"/dev/fd/{log.fileno()}"
        if linked:
            Path("link.csv").symlink_to(name)
        assert command(*line.split(), "link.csv" if linked else name).status == 0
        print("after", file=log)
    assert Path("log").read_text() == f"before\n{Path('plain.csv').read_text()}after\n"


def test_a_descriptor_that_takes_no_output_is_refused(command):
    with Path("graphs.g6").open() as source:
        name = f"/dev/fd/{source.fileno()}"
        assert command("cluster", "path:5", "-o", name).is_refusal(name, "not open for writing")
    assert command("cluster", "path:5", "-o", "/dev/fd/987").is_refusal("not open for writing")
    assert Path("graphs.g6").read_text() == "Bg\nDhc\n"


def test_outputs_may_share_a_stream_but_not_with_a_file(command):
    with Path("log").open("a") as log, Path("graphs.g6").open("a") as source:
        name, cluster = f"/dev/fd/{log.fileno()}", ("cluster", "path:5", "--keep")
        assert command(*cluster, name, "-o", name).status == 0
        assert command(*cluster, name, "-o", "log").is_refusal("another output")
        assert command(*cluster, "log", "-o", name).is_refusal("another output")
        assert command(*SURVEY.split(), "-o", f"/dev/fd/{source.fileno()}").is_refusal("an input")
    assert Path("log").read_text().count("graphstates-protocol") == 2


def room_for(size):
    """As on a full disk, the write that crosses the limit is cut short, and the next one fails."""
    return f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"


@pytest.mark.parametrize(
    ("line", "unbuffered"),
    [
        (EXPORT, "1"),
        ("export p.json --to qpy", "1"),
        (SURVEY, "1"),
        ("--help", "1"),
        ("--version", ""),
        ("verify wrong.json", ""),
        (f"{EXPORT} -o /dev/stdout", ""),
    ],
)
def test_output_that_is_cut_off_is_an_error(command, line, unbuffered):
    if "qpy" in line:
        pytest.importorskip("qiskit")
    size = len(command(*line.split()).out) - 2 if line == SURVEY else 3
    with Path("out").open("w") as out:
        run = started(line, room_for(size), unbuffered=unbuffered, stdout=out)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)
    assert "File too large" in run.stderr


def test_an_error_that_cannot_be_printed_keeps_its_status():
    with Path("out").open("w") as out:
        assert started(EXPORT, room_for(3), stdout=out, stderr=out).returncode == 2


@pytest.mark.parametrize(
    ("line", "stream", "status"),
    [
        ("verify wrong.json", "stdout", 1),
        ("--help", "stdout", 0),
        (SURVEY, "stdout", 0),
        ("cluster absent.g6", "stderr", 2),
    ],
)
def test_a_reader_that_has_left_does_not_change_the_status(line, stream, status):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        run = started(line, unbuffered="1", **{stream: pipe})
    assert (run.returncode, run.stderr or "") == (status, "")


def test_closed_streams():
    run = started(EXPORT, preexec_fn=lambda: os.close(1))
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)
    run = started("survey graphs.g6 --workers 1", preexec_fn=lambda: os.close(2))
    assert [json.loads(row)["index"] for row in run.stdout.splitlines()] == [0, 1]


def on_import(module, action):
    return f"""
import signal, sys
class Finder:
    def find_spec(name, *_):
        if name == {module!r}:
            try:
                {action}
            except KeyboardInterrupt as error:  # As compiled modules do.
                raise ImportError("failed to initialize") from error
sys.meta_path.insert(0, Finder)
signal.signal(signal.SIGINT, signal.default_int_handler)
"""


@pytest.mark.parametrize("entry", [SCRIPT, MODULE], ids=["script", "module"])
@pytest.mark.parametrize("module", ["typer", "networkx", "graphstates._cli.export", "qiskit"])
def test_ctrl_c_during_an_import_is_quiet(entry, module):
    interrupt = on_import(module, "signal.raise_signal(signal.SIGINT)")
    run = started("export p.json --to qasm3", interrupt, entry)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")


@pytest.mark.parametrize(
    ("module", "error", "words"),
    [
        ("typer", "ImportError('no wheel')", "ImportError: no wheel"),
        ("qiskit", "KeyError('a\\nb')", "please report"),
        ("qiskit", "BaseException('Rust panicked')", "Rust panicked"),
        ("qiskit", "MemoryError", "out of memory"),
    ],
)
def test_a_fault_of_the_program_is_no_failed_check(module, error, words):
    run = started("export p.json --to qasm3", on_import(module, f"raise {error}"))
    assert (run.returncode, run.stderr.count("\n")) == (4, 1)
    assert words in run.stderr
