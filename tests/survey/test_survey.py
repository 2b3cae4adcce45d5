import csv
import errno
import gzip
import io
import itertools
import json
import os
import signal
import sys
from pathlib import Path

import networkx as nx
import pytest

import graphstates as gs
from graphstates._survey import output_file, rows
from simulate._support.workers.pool import LostWorkError
from tests.dask_cluster import dask_cluster, scheduler_without_package

GRAPHS = nx.graph_atlas_g()[1:210:3]
LINES = [nx.to_graph6_bytes(graph, header=False).decode().strip() for graph in GRAPHS]
TEXT = "".join(f"{line}\n" for line in LINES)


@pytest.fixture
def survey(command):
    Path("graphs.g6").write_text(TEXT)
    return lambda *arguments: command("survey", *arguments, "--workers", 1)


def rows_of(text):
    return [json.loads(line) for line in text.splitlines()]


def test_rows_hold_what_the_solvers_say(survey):
    measures = "rank1,cut2,order1,size2,persistency,minrank"
    status, out, err = survey("graphs.g6", "-k", 2, "-m", measures)
    assert (status, f"{len(GRAPHS)} graphs done, 0 with errors" in err) == (0, True)
    for index, (row, graph) in enumerate(zip(rows_of(out), GRAPHS, strict=True)):
        assert (row["index"], row["graph"], row["qubits"]) == (index, LINES[index], len(graph))
        assert (
            row["ancilla2"] == row["ancilla2_lower_bound"] == gs.ancilla_integrity(graph, 2).value
        )
        assert row["cut2"] == gs.most_balanced_cut(graph, 2).width
        assert row["minrank"] == gs.minimum_rank(graph).value


@pytest.mark.parametrize(
    "content",
    [
        f">>graph6<<{TEXT}".encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        f">A geng -c\n\n{TEXT}>Z done".encode("utf-8-sig"),
        gzip.compress(TEXT.encode()),
    ],
    ids=["header", "powershell", "remarks", "gzip"],
)
def test_streams_are_read_as_people_save_them(survey, monkeypatch, content):
    expected = [row["ancilla1"] for row in rows_of(survey("graphs.g6").out)]
    Path("saved.G6").write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(content))))
    for source in ("saved.G6", "-"):
        assert [row["ancilla1"] for row in rows_of(survey(source).out)] == expected


def test_a_bad_graph_gets_an_error_row_and_the_rest_go_on(survey):
    Path("mixed.g6").write_text("Bg\nnot a graph\n~~~~~~~~\nBw\n")
    status, out, err = survey("mixed.g6")
    found = rows_of(out)
    assert (status, [row["ancilla1"] for row in found]) == (0, [1, None, None, 1])
    assert "mixed.g6, line 2" in found[1]["error"]
    assert "2 with errors" in err


def test_a_folder_gives_a_row_a_graph_and_names_stay_text(survey):
    Path("nets").mkdir()
    Path("nets/=SUM(1).csv").write_text("Source,Target\na,b\nb,c\nb,a\n")
    Path("nets/two.g6").write_text("@\nBw\n")
    Path("nets/x.dot").write_text("graph g { a -- }")
    for _ in range(2):  # The second run must not take the output for an input.
        assert survey("nets", "-o", "nets/out.csv").status == 0
    found = list(csv.DictReader(Path("nets/out.csv").read_text().splitlines()))
    assert [row["graph"] for row in found] == ["'=SUM(1).csv", "'@", "Bw", "x.dot"]
    assert "repeated" in found[0]["note"]
    assert "DOT" in found[3]["error"]


def test_the_options_that_error_rows_name_settle_them_and_spare_other_files(survey):
    Path("nets").mkdir()
    Path("nets/a.txt").write_text("0 1 2\n1 2\n2\n")
    nx.write_gml(nx.path_graph("abcde"), "nets/b.gml")
    Path("nets/c.g6").write_text("Bg\nBw\n")
    Path("nets/d.dot").write_text("graph g {\n a --\n}")
    assert "--format adjlist" in rows_of(survey("nets").out)[0]["error"]
    found = rows_of(survey("nets", "--format", "adjlist").out)
    assert [row["edges"] for row in found] == [3, 4, 2, 3, None]
    Path("counted.csv").write_bytes("3,2\nŁódź,Brno\nBrno,Linz\n".encode("cp1250"))
    [row] = rows_of(survey("counted.csv", "--header", "--encoding", "cp1250").out)
    assert (row["qubits"], row["edges"], row["note"]) == (3, 2, None)


def test_what_a_sparse6_line_loses_is_noted(survey):
    Path("multi.s6").write_bytes(nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (1, 2)])))
    [row] = rows_of(survey("multi.s6").out)
    assert (row["edges"], "merged 1 repeated edge" in row["note"]) == (2, True)


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_a_survey_cut_off_anywhere_resumes_to_the_same_file(survey, name):
    Path("graphs.g6").write_text("@\nBg\nbad\nBw\n")
    survey("graphs.g6", "-o", name)
    whole = Path(name).read_bytes()
    for length in [*range(0, len(whole), 7), len(whole)]:
        Path(name).write_bytes(whole[:length])
        assert survey("graphs.g6", "-o", name).status == 0
        assert Path(name).read_bytes() == whole


def test_ctrl_c_inside_a_search_writes_no_poor_row(survey, monkeypatch):
    calls = itertools.count()

    def interrupted(graph, k, **options):
        fatal = next(calls) == 40
        stop = (lambda _: signal.raise_signal(signal.SIGINT)) if fatal else None
        return gs.ancilla_integrity(graph, k, progress=stop, **options)

    expected = survey("graphs.g6", "-k", 2).out
    monkeypatch.setitem(rows._NUMBERED, "ancilla", interrupted)
    status, _, err = survey("graphs.g6", "-k", 2, "-o", "out.jsonl")
    assert (status, "resume" in err) == (130, True)
    assert "after 25 from an earlier run" in survey("graphs.g6", "-k", 2, "-o", "out.jsonl").err
    assert Path("out.jsonl").read_text() == expected


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_another_surveys_file_is_refused_and_untouched(survey, name):
    Path("other.g6").write_text("Bw\n")
    survey("other.g6", "-o", name)
    before = Path(name).read_bytes()
    assert survey("graphs.g6", "-o", name).is_refusal(name, "differs in row 1")
    assert survey("other.g6", "-k", 0, "-o", name).is_refusal(name, "not the start")
    assert Path(name).read_bytes() == before
    Path(name).write_text("my notes")
    assert survey("graphs.g6", "-o", name).is_refusal(name)
    assert Path(name).read_text() == "my notes"


@pytest.mark.skipif(sys.platform == "win32", reason="files are not locked on Windows")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_is_written_and_resumed(survey, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    expected = survey("graphs.g6").out
    Path("out.jsonl").write_text(expected[:500])
    run = survey("graphs.g6", "-o", "out.jsonl")
    assert (run.status, Path("out.jsonl").read_text()) == (0, expected)
    assert "has no locks" in run.err
    assert "from an earlier run" in run.err


def test_two_surveys_cannot_share_a_file(survey):
    with output_file.open_exclusively(Path("out.jsonl")):
        assert survey("graphs.g6", "-o", "out.jsonl").is_refusal("another survey")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("none.g6", ["none.g6", "no such file"]),
        (os.devnull, ["holds no graph"]),
        ("graphs.g6 -m girth", ["'girth'", "ancilla2"]),
        ("graphs.g6 --format tgf", ["--format 'tgf'"]),
        ("graphs.g6 -k -1", ["k is -1"]),
        ("graphs.g6 -o graphs.g6", ["also an input"]),
        ("graphs.g6 --scheduler nowhere", ["scheduler address"]),
    ],
)
def test_bad_input_is_refused_before_any_work(survey, line, words):
    assert survey(*line.split()).is_refusal(*words)


def test_graphs_that_end_their_workers_get_error_rows(command, monkeypatch):
    def lose(*_):
        raise LostWorkError

    monkeypatch.setattr("simulate._support.workers.process_pool.ProcessPool.result", lose)
    Path("two.g6").write_text("Bg\nBw\n")
    found = rows_of(command("survey", "two.g6", "--workers", 2).out)
    assert [(row["graph"], "died" in row["error"]) for row in found] == [("Bg", True), ("Bw", True)]


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_rows_whose_worker_died_are_retried_on_resuming(survey, monkeypatch, name):
    survey("graphs.g6", "-o", name)
    whole = Path(name).read_bytes()
    Path(name).unlink()
    answer = rows.Questions.answer

    def dying(self, batch):
        return self.lost(batch) if 30 in dict(batch) else answer(self, batch)

    with monkeypatch.context() as patch:
        patch.setattr(rows.Questions, "answer", dying)
        assert "25 with errors" in (err := survey("graphs.g6", "-o", name).err)
        assert "25 lost as workers died" in err
        Path(name).write_bytes(Path(name).read_bytes()[:-200])
        assert "retried 25 whose worker had died; 1 lost" in survey("graphs.g6", "-o", name).err
    assert Path(name).read_text().count("worker died") == 1
    summary = f"1 graphs done, 0 with errors, after {len(GRAPHS) - 1} from an earlier run"
    assert summary in survey("graphs.g6", "-o", name).err
    assert Path(name).read_bytes() == whole


def test_a_table_of_the_first_release_resumes(survey):
    died = '"the worker died on this graph or one beside it, perhaps for lack of memory"'
    top = "index,graph,qubits,edges,ancilla1,ancilla1_lower_bound,ancilla1_optimal,note,error"
    Path("three.g6").write_text("Bg\nBw\nA_\n")
    stored = [top, f"0,Bg,,,,,,,{died}", "1,Bw,3,3,1,1,True,kept,"]
    Path("out.csv").write_bytes("".join(line + "\n" for line in stored).encode())
    assert survey("three.g6", "-o", "out.csv").status == 0
    expected = [top, "0,Bg,3,2,1,1,True,,", stored[2], "2,A_,2,1,1,1,True,,"]
    assert Path("out.csv").read_text().splitlines() == expected


def test_the_summary_names_the_formats(survey):
    Path("a.dot").write_text("graph { a -- b }")
    assert survey("a.dot").err.endswith("read as dot\n")
    assert f"read as graph6 ({len(GRAPHS)}), dot (1)" in survey("a.dot", "graphs.g6").err


def test_a_cluster_that_lacks_the_package_is_refused_before_any_row(survey):
    with dask_cluster(1, with_package=False) as cluster:
        finished = survey("graphs.g6", "--scheduler", cluster.address)
        assert finished.is_refusal("the worker at", "install the same version")
        assert cluster.workers[0].poll() is None
    with scheduler_without_package() as address:
        finished = survey("graphs.g6", "--scheduler", address)
        assert finished.is_refusal(f"the scheduler at {address}", "install the same version")


def test_a_stream_that_is_cut_short_keeps_its_rows_and_says_so(survey):
    Path("cut.g6.gz").write_bytes(gzip.compress((TEXT * 2).encode())[:-4])
    *whole, last = rows_of(survey("cut.g6.gz", "-k", 0).out)
    assert [row["graph"] for row in whole] == LINES * 2
    assert "cannot be read to its end" in last["error"]


def test_local_processes_give_the_same_rows(survey, command):
    assert command("survey", "graphs.g6", "--workers", 2).out == survey("graphs.g6").out


def test_a_dask_cluster_may_lose_a_worker_midway(survey, monkeypatch):
    Path("graphs.g6").write_text(TEXT * 8)
    expected, written, lines = (
        survey("graphs.g6").out,
        itertools.count(),
        output_file.SurveyFile.lines,
    )
    with dask_cluster(2) as cluster:

        def losing_a_worker(self, rows):
            if next(written) == 3:
                cluster.workers[0].kill()
            return lines(self, rows)

        monkeypatch.setattr(output_file.SurveyFile, "lines", losing_a_worker)
        assert survey("graphs.g6", "--scheduler", cluster.address).out == expected
        assert cluster.workers[0].poll() is not None


def test_a_device_is_written_to_and_not_resumed(survey):
    status, _, err = survey("graphs.g6", "-o", os.devnull)
    assert (status, f"{len(GRAPHS)} graphs done" in err) == (0, True)
