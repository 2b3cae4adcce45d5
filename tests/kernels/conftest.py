import math

import pytest
from numba.core import config

from graphstates._kernels import cluster_decision, loader, narrow_cuts, separator_annealing
from graphstates._search.clock import Clock


@pytest.fixture
def compiled():
    loader.load_kernels(Clock(None))


@pytest.fixture
def cache(monkeypatch, tmp_path):
    """An empty cache, in a process that has loaded no kernel yet."""
    late = (cluster_decision, narrow_cuts, separator_annealing)
    for kernel in {*loader._kernels, *(module._KERNEL for module in late)}:
        for name, value in {"_build": None, "_compiled": None, "_next_poll": 0.0}.items():
            monkeypatch.setattr(kernel, name, value)
    monkeypatch.setattr(loader, "_kernels", loader._kernels.copy())
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def endless_compiler(cache, monkeypatch):
    """The compiler never finishes. The result lists the modules that it was started on."""
    started = []

    class NeverDone:
        def __init__(self, command, **_):
            started.append(command[-1].partition(":")[0].rpartition(".")[2])

        def poll(self):
            return None

    monkeypatch.setattr("graphstates._kernels.background.Popen", NeverDone)
    monkeypatch.setattr(loader, "_PATIENCE_SECONDS", math.inf)
    return started
