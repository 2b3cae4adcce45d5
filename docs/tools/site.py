"""Builds the manual as a site in build/site: `python -m docs.tools.site`, or `make docs`.

The pages are plain Markdown that also reads well in the repository. They are copied, with the
lessons, into one folder, and the menus and the reference pages are written beside them.
"""

import inspect
import re
import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import build_main

import graphstates
from graphstates import paper

ROOT = Path(__file__).parents[2]
SOURCE, SITE = ROOT / "build" / "site-source", ROOT / "build" / "site"
PAGE_LINK = re.compile(r"\]\(([\w./-]+)\.(?:md|ipynb)\)")
# The site holds no source files, so a link to one becomes plain text.
SOURCE_LINK = re.compile(r"\[([^\]]*)\]\((?:\.\./)+(?:graphstates|simulate|tests|benchmarks)/.*?\)")


def menu(pages, caption=None, hidden=True):
    options = [":maxdepth: 1", *[":hidden:"] * hidden, *[f":caption: {caption}"] * bool(caption)]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def front_page():
    """Each section of docs/index.md becomes a part of the menu, with the pages that it links."""
    text = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    text = re.sub(r"\]\((?!https?:)", "](docs/", text).replace("docs/../", "")
    listed = set()
    for section in re.split(r"^## ", text, flags=re.MULTILINE)[1:]:
        pages = [page for page in dict.fromkeys(PAGE_LINK.findall(section)) if page not in listed]
        listed.update(pages)
        text += menu(pages, section.partition("\n")[0])
    return text


def reference_pages():
    """One page for each public name, from its docstring."""
    (SOURCE / "api").mkdir()
    for module in (graphstates, paper):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            directive = f".. autofunction:: {path}\n"
            if inspect.isclass(thing):
                members = "   :members:\n   :inherited-members: tuple, BaseException, OSError\n"
                directive = f".. autoclass:: {path}\n{members}"
            title = path.removeprefix("graphstates.")
            heading = f"{title}\n{'=' * len(title)}\n\n.. currentmodule:: {module.__name__}\n\n"
            (SOURCE / "api" / f"{path}.rst").write_text(heading + directive, encoding="utf-8")
            yield f"/api/{path}"


def with_linked_names(text):
    """A public name in code type leads to its page. Examples stay as they are."""

    def linked(found):
        if found[1] not in graphstates.__all__:
            return found[0]
        return f"[{found[0]}](/api/graphstates.{found[1]}.rst)"

    return re.sub(
        r"(?s:```.*?```)|^#.*|\[[^\]]*\]\(|`(\w+)(?:\([^`]*\))?`|`[^`]*`", linked, text, flags=re.M
    )


def append(page, text):
    with page.open("a", encoding="utf-8") as stream:
        stream.write(text)


def main():
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    others = shutil.ignore_patterns("tools", "index.md", "*.py", "__pycache__", ".*")
    for folder in ("docs", "notebooks"):
        shutil.copytree(ROOT / folder, SOURCE / folder, ignore=others)
    (SOURCE / "index.md").write_text(front_page(), encoding="utf-8")
    for page in (SOURCE / "docs").rglob("*.md"):
        text = SOURCE_LINK.sub(r"\1", page.read_text(encoding="utf-8"))
        page.write_text(with_linked_names(text), encoding="utf-8")
    lessons = SOURCE / "notebooks" / "README.md"
    append(
        lessons,
        menu(dict.fromkeys(re.findall(r"\]\(([\w-]+)\.ipynb\)", lessons.read_text("utf-8")))),
    )
    names = menu(list(reference_pages()), hidden=False)
    append(SOURCE / "docs" / "reference" / "python.md", f"\n## Every name\n{names}")
    settings = Path(__file__).parent
    # With -W every warning fails the build, such as a broken link or a page in no menu.
    return build_main(["-W", "-q", "-c", str(settings), str(SOURCE), str(SITE)])


if __name__ == "__main__":
    sys.exit(main())
