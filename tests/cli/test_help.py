import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from graphstates._cli.help_pages import COMMANDS
from graphstates._cli.options import FORMATS


def test_the_overview_gives_every_summary_whole_on_one_line(command):
    lines = command("--help").out.splitlines()
    for name, entry in COMMANDS.items():
        assert f"{entry.group}:" in lines
        assert [line for line in lines if re.fullmatch(rf"  {name} +{entry.summary}", line)]
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_a_page_shows_no_python_types_and_an_example_that_runs(command, name):
    page = command(name, "--help").out
    assert not re.search(r"<\w|\[\[|\{[A-Z]", page)
    Path("west.txt").write_text("0,1,2\n")
    Path("east.txt").write_text("6,7,8\n")
    Path("graphs.g6").write_text("DhC\nEhEG\n")
    Path("map.csv").write_text("source,target,length_km\n0,1,10\n1,2,20\n2,3,15\n")
    assert command("cluster", "path:4", "-o", "p.json").status == 0
    program, *arguments = shlex.split(page.splitlines()[-1])
    status, _, err = command(*arguments)
    assert (program, arguments[0], status) == ("graphstates", name, 0), err


def test_the_formats_are_listed(command):
    assert ", ".join(FORMATS) in " ".join(command("cluster", "--help").out.split())


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ver", {"verify", "vertex-minor"}), ("cluster a.txt --format graphm", {"graphml"})],
)
def test_a_shell_gets_completions(typed, offered):
    asked = {
        "_GRAPHSTATES_COMPLETE": "complete_bash",
        "COMP_WORDS": f"graphstates {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    run = subprocess.run(
        [sys.executable, "-m", "graphstates"],
        env=os.environ | asked,
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[2],
    )
    assert set(run.stdout.split()) == offered, run.stderr
