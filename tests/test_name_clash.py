"""Users call their own scripts simulate.py, which is also the name of one of our packages."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOLVING = "import graphstates as gs\nprint(gs.flip_integrity(gs.graph_family('path:5')).value)\n"
# The import under the guard leaves the workers to find the package by themselves.
WITH_WORKERS = """
if __name__ == "__main__":
    import graphstates
    from simulate._support.messages import printable
    from simulate._support.workers.process_pool import ProcessPool

    pool = ProcessPool(printable, 1)
    print(pool.result(pool.submit("from a worker")))
    pool.close()
"""


def python(folder, *arguments):
    return subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
    )


def test_a_script_may_be_called_simulate(tmp_path):
    (tmp_path / "simulate.py").write_text(SOLVING)
    for arguments in (["simulate.py"], ["-m", "simulate"]):
        run = python(tmp_path, *arguments)
        assert (run.stdout, run.stderr) == ("3\n", "")
    (tmp_path / "simulate.py").write_text(WITH_WORKERS)
    run = python(tmp_path, "simulate.py")
    assert (run.stdout, run.stderr) == ("from a worker\n", "")


def test_the_command_works_beside_such_a_script(tmp_path):
    (tmp_path / "simulate.py").write_text("raise SystemExit('this must not run')")
    assert "optimal, verified" in python(tmp_path, "-m", "graphstates", "cluster", "path:5").stdout


def test_a_plain_folder_of_that_name_is_no_clash(tmp_path):
    (tmp_path / "simulate").mkdir()
    assert python(tmp_path, "-c", SOLVING).stdout == "3\n"


def test_any_other_clash_names_the_file_and_the_remedy(tmp_path):
    (tmp_path / "simulate.py").write_text("print('imported')")
    for first, printed in (("", ""), ("import simulate\n", "imported\n")):
        (tmp_path / "other.py").write_text(first + SOLVING)
        run = python(tmp_path, "other.py")
        assert (run.stdout, run.stderr.count("Error:")) == (printed, 1)
        assert f"taken by {tmp_path / 'simulate.py'}; rename" in run.stderr
