"""The map in the manual names only code and tests that exist."""

import importlib
import re
from pathlib import Path

import graphstates as gs
from graphstates import paper

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "proofs" / "paper.md").read_text(encoding="utf-8")


def test_the_tests_on_the_map_exist():
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/*/*.py"))
    named = set(re.findall(r"`(test_\w+)`", PAGE))
    assert named
    assert named <= set(re.findall(r"^def (test_\w+)", sources, re.MULTILINE))


def test_the_code_on_the_map_exists():
    public = {"gs": gs, "paper": paper}
    for owner, name in re.findall(r"`(gs|paper|_\w+)\.(\w+)`", PAGE):
        module = public.get(owner) or importlib.import_module(f"graphstates.paper.{owner}")
        assert hasattr(module, name), f"{owner}.{name}"
    assert [name for name in paper.__all__ if name not in PAGE and name.islower()] == []
