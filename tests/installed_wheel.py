"""Builds the wheel, installs it without extras outside the checkout, and runs the README's job.

`python -m tests.installed_wheel` fetches the dependencies, so it is no part of the test suite.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKED = ("pyproject.toml", "README.md", "graphstates", "simulate")


def run(folder, *command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{shlex.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def install(folder):
    """From a copy, so that what an earlier build left in the checkout cannot get in."""
    (source := folder / "source").mkdir()
    for name in PACKED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    run(folder, sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", "wheels", source)
    shutil.rmtree(source)
    venv.create(folder / "environment", with_pip=True)
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    run(folder, programs / "python", "-m", "pip", "install", *(folder / "wheels").glob("*.whl"))
    return programs


def main():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(python|console)\n(.*?)^```", readme, re.MULTILINE | re.DOTALL)
    examples = 0
    with tempfile.TemporaryDirectory() as name:
        programs = install(folder := Path(name))
        for language, block in blocks:
            if language == "python":
                run(folder, programs / "python", "-c", block)
            for example in re.split(r"^\$ graphstates ", block, flags=re.MULTILINE)[1:]:
                line, *shown = example.splitlines()
                printed = run(folder, programs / "graphstates", *shlex.split(line))
                if missing := set(shown) - {"", "...", *printed.splitlines()}:
                    sys.exit(f"graphstates {line} does not print {sorted(missing)}:\n{printed}")
                examples += 1
        # The page is the one thing that needs files other than code.
        run(folder, programs / "graphstates", "cluster", "path:5", "--html", "page.html")
    if not examples:
        sys.exit("the README shows no command")
    print(f"The installed wheel runs the README's {examples} commands.")


if __name__ == "__main__":
    main()
