"""Runs the examples of the README and the manual.

A page's `python` blocks run in one namespace. In a `console` block, each `$ graphstates` line runs,
and the lines shown under it must appear in its output; `...` stands for lines left out. It must
end with status 0, unless the line ends in a comment such as `# exit status 1`.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_examples_run(page, command):
    namespace = {"__name__": "example"}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
            continue
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, *shown = example.splitlines()
            program, *arguments = shlex.split(line, comments=True)
            assert program == "graphstates"
            status, out, err = command(*arguments)
            stated = re.search(r"# exit status (\d+)$", line)
            assert status == (int(stated[1]) if stated else 0), out + err
            assert set(shown) - {"", "..."} <= set((out + err).splitlines()), out + err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+|[\w./-]+/)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_example_passes_mypy(tmp_path):
    blocks = [block for language, block in BLOCK.findall(text_of(PAGES[0])) if language == "python"]
    assert blocks
    (tmp_path / "example.py").write_text("".join(blocks), encoding="utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "example.py"]
    run = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert run.returncode == 0, run.stdout


def test_make_demo_runs_the_readmes_job():
    shown = re.findall(r"^\$ (graphstates .*)", text_of(PAGES[0]), re.MULTILINE)
    assert shown
    assert re.findall(r"\$\(BIN\)/(graphstates .*)", text_of(ROOT / "Makefile")) == shown
