"""Writes the lessons without their solutions: `python -m notebooks.handouts FOLDER`."""

import re
import sys
from pathlib import Path

import nbformat

from notebooks.renew import LESSONS
from simulate._support.files import write_whole

SOLUTION = re.compile(r"\n*<details>\n<summary>Solution</summary>\n.*?</details>", re.DOTALL)


def write_handouts(folder: Path) -> None:
    """Each lesson under its own name. A file that is there already may hold a student's work."""
    if taken := [path.name for path in LESSONS if (folder / path.name).exists()]:
        sys.exit(f"{folder} already holds {taken[0]}; choose an empty folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path in LESSONS:
        lesson = nbformat.read(path, as_version=4)
        lesson.cells[-1].source = SOLUTION.sub("", lesson.cells[-1].source)
        write_whole(folder / path.name, nbformat.writes(lesson) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("give the folder for the handouts: python -m notebooks.handouts FOLDER")
    write_handouts(Path(sys.argv[1]))
