"""Runs every notebook with its solutions, and checks that its stored form reads well."""

import re

import nbformat
import pytest

from notebooks.handouts import write_handouts
from notebooks.renew import FOLDER, LESSONS, execute

each_notebook = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
NARROW_PAGE_PIXELS = 600
FOLDED_SOLUTION = re.compile(
    r"<details>\n<summary>Solution</summary>\n\n.+?```python\n(.+?)```\n\n</details>", re.DOTALL
)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def pictures_in_each_cell(notebook):
    return [
        sum(kind.startswith("image/") for output in cell.outputs for kind in output.get("data", ()))
        for cell in code_cells(notebook)
    ]


@each_notebook
def test_it_runs_with_its_solutions_and_shows_the_stored_pictures(path):
    notebook = nbformat.read(path, as_version=4)
    stored = pictures_in_each_cell(notebook)
    for solution in FOLDED_SOLUTION.findall(notebook.cells[-1].source):
        # A student may try any one of them, so none may use another's variables.
        notebook.cells.append(nbformat.v4.new_code_cell(f"exec({solution!r}, dict(globals()))"))
    execute(notebook)
    assert pictures_in_each_cell(notebook)[: len(stored)] == stored


@each_notebook
def test_every_exercise_has_a_folded_solution_that_checks_itself(path):
    text = nbformat.read(path, as_version=4).cells[-1].source
    exercises = re.split(r"^### Exercise \d+$", text, flags=re.MULTILINE)[1:]
    assert exercises
    for exercise in exercises:
        (solution,) = FOLDED_SOLUTION.findall(exercise)
        assert "assert " in solution and exercise.count("```python") == 1


@each_notebook
def test_its_pictures_fit_an_exported_page(path):
    # nbconvert shrinks a PNG to the page, but cuts off an SVG that states a greater width.
    for cell in code_cells(nbformat.read(path, as_version=4)):
        for output in cell.outputs:
            svg = output.get("data", {}).get("image/svg+xml", "")
            stated = re.search(r'<svg[^>]* width="(\d+)', svg)
            assert not stated or int(stated[1]) <= NARROW_PAGE_PIXELS


@each_notebook
def test_it_is_listed_and_its_links_lead_somewhere(path):
    assert f"({path.name})" in (FOLDER / "README.md").read_text(encoding="utf-8")
    cells = nbformat.read(path, as_version=4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\((.+?)\)", text)
    assert links and all((FOLDER / link).is_file() for link in links)


@each_notebook
def test_it_is_stored_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    words = [o.get("text") or o["data"]["text/plain"] for o in outputs]
    assert not re.search(r"(^|[\s'\"])(/\w+/|[A-Z]:\\)| at 0x", "\n".join(words))
    assert any(pictures_in_each_cell(notebook)) and path.stat().st_size < 300_000
    assert notebook.cells[-1].source.startswith("## Exercises")


def test_handouts_keep_every_exercise_and_no_solution(tmp_path):
    write_handouts(tmp_path)
    for path in LESSONS:
        full, short = (nbformat.read(p, as_version=4).cells for p in (path, tmp_path / path.name))
        assert full[:-1] == short[:-1]
        assert short[-1].source.count("### Exercise") == full[-1].source.count("### Exercise")
        assert "assert " not in short[-1].source
    with pytest.raises(SystemExit, match="already holds"):
        write_handouts(tmp_path)
