"""The benchmarks use private names, so a rename can break them unseen."""

from importlib import import_module
from pathlib import Path

import pytest

NEED_A_PEER = {"sat_model", "sequence_chain"}
MODULES = {path.stem for path in Path(__file__).parents[1].glob("benchmarks/[a-z]*.py")}


@pytest.mark.parametrize("name", sorted(MODULES - NEED_A_PEER))
def test_a_benchmark_imports_and_says_what_it_measures(name):
    assert import_module(f"benchmarks.{name}").__doc__
