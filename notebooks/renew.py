"""Runs the lessons and stores their outputs: `python -m notebooks.renew [NOTEBOOK ...]`."""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

from simulate._support.files import write_whole

FOLDER = Path(__file__).resolve().parent
LESSONS = sorted(FOLDER.glob("*.ipynb"))


def execute(notebook: nbformat.NotebookNode) -> None:
    """Fill in the outputs, with this clone's code and none of the user's IPython settings."""
    with TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(FOLDER.parent), "IPYTHONDIR": folder}
        environment.pop("MPLBACKEND", None)  # Another backend would show no figures.
        client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
        client.execute(cwd=folder, env=environment)
    # The kernel adds its version, which would change the files from machine to machine.
    notebook.metadata.language_info = {"name": "python"}


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:] or LESSONS):
        lesson = nbformat.read(path, as_version=4)
        execute(lesson)
        write_whole(path, nbformat.writes(lesson) + "\n")
        print("renewed", path.name)
