from typing import NamedTuple

import pytest

from graphstates._cli.app import run
from graphstates._kernels import cluster_decision


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    def is_refusal(self, *words):
        """Bad input: status 2, no result, and one line that holds these words."""
        one_line = self.status == 2 and not self.out and self.err.count("\n") == 1
        return one_line and all(word in self.err for word in words)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return invoke


@pytest.fixture(params=[1, 2], ids=["one shard", "two shards"])
def either_shard_count(request, monkeypatch):
    """Graphs that are small enough for brute force would never be divided between two cores."""
    monkeypatch.setattr(cluster_decision, "shard_count", lambda *_: request.param)
