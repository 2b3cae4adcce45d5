"""`--plot`, `--panel` and `--html`, for every command that makes a protocol."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from graphstates._cli import options
from simulate import InputError
from simulate._support.files import write_whole
from simulate._support.graphs import Graph

if TYPE_CHECKING:
    from graphstates._view.page_offer import PageSubject

Html = Annotated[
    Path | None,
    typer.Option("--html", callback=options.writable, help="Save a page to explore the result."),
]
Panel = Annotated[
    str | None,
    typer.Option("--panel", metavar="NAME", help="Plot one panel: before, resource or after."),
]
ChoicePanel = Annotated[
    str | None,
    typer.Option("--panel", metavar="NAME", help="Plot one panel: resource, or a choice's number."),
]


def short_name(source: str) -> str:
    """A graph's name in a picture: a file goes without its folder."""
    is_file = os.path.isfile(source)  # noqa: PTH113 (Path.is_file raises on a very long family)
    return Path(source).name if is_file else source


@dataclass(frozen=True)
class Pictures:
    """The pictures that were asked for. Make it first: it refuses a bad panel before the work.

    `names` are those of the choices, if the result has several. `steps` are its other panels.
    """

    source: str
    plot: Path | None
    panel: str | None
    html: Path | None
    names: Sequence[str] | None = None
    steps: Sequence[str] = ("before", "resource", "after")

    def __post_init__(self) -> None:
        if self.panel is None:
            return
        if self.plot is None:
            raise InputError("--panel picks a part of a picture; add --plot FILE")
        from graphstates._view.storyboard import picked

        picked(self.steps, self.panel, self.names or ())

    def save(self, result: "PageSubject", graph: Graph | None = None) -> None:
        """Draw the result as it is delivered. `graph` is the input, if the result lacks it."""
        if self.plot:
            from graphstates._view.canvas import save_picture
            from graphstates._view.choices import result_picture

            picture = result_picture(result, graph=graph, names=self.names, only=self.panel)
            save_picture(picture, self.plot)
        if self.html:
            from graphstates._view.page import to_page

            page = to_page(result, short_name(self.source), names=self.names, graph=graph)
            write_whole(self.html, page)
