"""A survey of the connected graphs on 8 vertices: two workers beside one, and memory.

It needs nauty's geng, which Debian calls nauty-geng.
"""

import csv
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.measure import in_new_process, peak_megabytes, print_table, timed

MEASURES = ["ancilla1", "ancilla2", "ancilla3"]
ROUNDS = 5


class Run(NamedTuple):
    seconds: float
    #: CPU time over wall time. Unlike the speed-up, it does not change with the machine's speed.
    busy_cores: float
    megabytes: float


def survey(source: Path, output: Path, workers: int) -> Run:
    """The whole command, with the memory of its largest process."""
    output.unlink(missing_ok=True)  # Or the survey would resume it.
    line = [sys.executable, "-m", "graphstates", "survey", source, "-o", output]
    line += ["--workers", str(workers), "-m", ",".join(MEASURES)]
    _, seconds = timed(subprocess.run, line, check=True, capture_output=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    busy_cores = (usage.ru_utime + usage.ru_stime) / seconds
    return Run(seconds, busy_cores, peak_megabytes(resource.RUSAGE_CHILDREN))


def speed_rows(source: Path, folder: Path) -> Iterator[list[str]]:
    """One and two workers take turns, since a shared machine's speed drifts."""
    rounds = []
    for number in range(1, ROUNDS + 1):
        one, two = (in_new_process(survey, source, folder / f"{w}.csv", w) for w in (1, 2))
        assert (folder / "1.csv").read_bytes() == (folder / "2.csv").read_bytes()
        rounds.append((one.seconds, two.seconds, one.seconds / two.seconds, two.busy_cores))
        yield _speed_row(str(number), *rounds[-1])
    yield _speed_row("Median", *map(median, zip(*rounds, strict=True)))


def _speed_row(name: str, one: float, two: float, speed_up: float, cores: float) -> list[str]:
    return [name, f"{one:.1f} s", f"{two:.1f} s", f"{speed_up:.2f}", f"{cores:.2f}"]


def memory_rows(graphs: bytes, folder: Path) -> Iterator[list[str]]:
    for copies in (1, 10):
        (folder / "copies.g6").write_bytes(graphs * copies)
        run = in_new_process(survey, folder / "copies.g6", folder / "copies.csv", 2)
        count = copies * graphs.count(b"\n")
        yield [f"{count:,}", f"{run.seconds:.1f} s", f"{run.megabytes:.1f} MB"]


def distribution_rows(table: Path) -> Iterator[list[str]]:
    answers = list(csv.DictReader(table.read_text().splitlines()))
    assert all(row[f"{measure}_optimal"] == "True" for row in answers for measure in MEASURES)
    counts = [Counter(int(row[measure]) for row in answers) for measure in MEASURES]
    return ([str(size), *(f"{count[size]:,}" for count in counts)] for size in range(1, 8))


def main(folder: Path) -> None:
    geng = shutil.which("geng") or shutil.which("nauty-geng") or sys.exit("install nauty first")
    graphs = subprocess.run([geng, "-cq", "8"], check=True, capture_output=True).stdout
    source = folder / "graphs.g6"
    source.write_bytes(graphs[:70])
    survey(source, folder / "warm.csv", 1)  # Compiles the kernels, if need be.
    source.write_bytes(graphs)
    header = ["Round", "One worker", "Two workers", "Speed-up", "Busy cores"]
    print_table(header, speed_rows(source, folder))
    print_table(["Graphs", "Two workers", "Largest process"], memory_rows(graphs, folder))
    print_table(["Largest cluster", *MEASURES], distribution_rows(folder / "1.csv"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
