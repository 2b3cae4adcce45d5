"""Paints a picture with matplotlib, which is imported only then."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from graphstates._view.picture import PAPER, Dot, Lines, Picture, Raster, Text
from graphstates._view.svg import to_svg
from simulate._support.extras import require
from simulate._support.figures import (
    check_picture_file,
    figure_class,
    save_figure,
    windowless_figure,
)
from simulate._support.files import FilePath, write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS_PER_INCH = 72


def new_figure(width: float, height: float) -> "Figure":
    """A figure of this size in points, which `pyplot.show` knows."""
    pyplot = require("matplotlib.pyplot", "plot")
    inches = (width / _POINTS_PER_INCH, height / _POINTS_PER_INCH)
    figure: Figure = pyplot.figure(figsize=inches, FigureClass=figure_class())
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)  # Or Jupyter would show it twice: as open, and as the cell's value.
    return figure


def figure_of(ax: "Axes") -> "Figure":
    """The figure that holds these axes, even within a subfigure."""
    figure: Figure = ax.figure.figure
    return figure


def to_figure(picture: Picture, ax: "Axes | None" = None) -> "Figure":
    """The picture in a figure of its own size, or scaled into the given axes."""
    if ax is None:
        ax = new_figure(picture.width, picture.height).add_axes((0, 0, 1, 1))
    _paint(picture, ax)
    return figure_of(ax)


def save_picture(picture: Picture, path: FilePath) -> None:
    """Write the picture whole or not at all, without opening a window."""
    if check_picture_file(path) == "svg":
        svg = to_svg(picture, for_print=True)
        write_whole(path, f'<?xml version="1.0" encoding="utf-8"?>\n{svg}\n')
        return
    figure = windowless_figure(
        (picture.width / _POINTS_PER_INCH, picture.height / _POINTS_PER_INCH)
    )
    figure.set_facecolor(PAPER)
    _paint(picture, figure.add_axes((0, 0, 1, 1)))
    save_figure(figure, path)


def _paint(picture: Picture, ax: "Axes") -> None:
    box = ax.get_window_extent()
    points_per_pixel = _POINTS_PER_INCH / figure_of(ax).dpi
    scale = min(box.width / picture.width, box.height / picture.height) * points_per_pixel
    for layer, (kind, run) in enumerate(groupby(picture.marks, type)):
        marks: list[Any] = list(run)
        if kind is Dot:
            _dots(ax, marks, scale, layer)
        else:
            for mark in marks:
                _PAINTERS[kind](ax, mark, scale, layer)
    ax.set(xlim=(0, picture.width), ylim=(picture.height, 0), aspect="equal", xticks=[], yticks=[])
    ax.spines[:].set_visible(False)


def _dots(ax: "Axes", dots: list[Dot], scale: float, layer: int) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle, Rectangle

    shapes = [
        Rectangle((d.at.real - d.radius, d.at.imag - d.radius), 2 * d.radius, 2 * d.radius)
        if d.square
        else Circle((d.at.real, d.at.imag), d.radius)
        for d in dots
    ]
    fills, outlines = [dot.fill for dot in dots], [dot.outline or "none" for dot in dots]
    ax.add_collection(
        PatchCollection(
            shapes, facecolors=fills, edgecolors=outlines, linewidths=0.8 * scale, zorder=layer
        )
    )


def _lines(ax: "Axes", lines: Lines, scale: float, layer: int) -> None:
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path as Outline

    curves = lines.curves + lines.at
    codes = [Outline.MOVETO, Outline.CURVE3, Outline.CURVE3]
    collection = PathCollection(
        [Outline(curve, codes) for curve in np.stack([curves.real, curves.imag], axis=-1)],
        facecolors="none",
        edgecolors=lines.colour,
        linewidths=lines.width * scale,
        linestyles=[(0, (2, 2.5))] if lines.dashed else "solid",
        capstyle="round",
        alpha=lines.opacity,
        zorder=layer,
    )
    ax.add_collection(collection)


def _text(ax: "Axes", text: Text, scale: float, layer: int) -> None:
    if text.halo:
        _halo(ax, text, scale, layer)
    ax.text(
        text.at.real,
        text.at.imag + 0.36 * text.size,
        text.text,
        fontsize=text.size * scale,
        color=text.colour,
        ha={"start": "left", "middle": "center", "end": "right"}[text.anchor],
        weight="bold" if text.bold else "normal",
        zorder=layer,
        parse_math=False,
        usetex=False,
    )


def _halo(ax: "Axes", text: Text, scale: float, layer: int) -> None:
    """A white outline under centred text. As a path effect it would turn the text into curves."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.patches import PathPatch
    from matplotlib.textpath import TextPath
    from matplotlib.transforms import Affine2D

    if not text.text.strip():
        return
    font = FontProperties(weight="bold" if text.bold else "normal")
    outline = TextPath((0, 0), text.text.replace("$", r"\$"), text.size, font)
    across = np.asarray(outline.vertices)[:, 0]
    left = text.at.real - (across.min() + across.max()) / 2
    placed = Affine2D().scale(1, -1).translate(left, text.at.imag + 0.36 * text.size)
    style: dict[str, Any] = {"color": PAPER, "linewidth": 2.5 * scale, "joinstyle": "round"}
    ax.add_artist(PathPatch(placed.transform_path(outline), zorder=layer - 0.5, **style))


def _raster(ax: "Axes", raster: Raster, scale: float, layer: int) -> None:
    left, top = raster.at.real, raster.at.imag
    extent = (left, left + raster.side, top + raster.side, top)
    ax.imshow(raster.pixels, extent=extent, origin="upper", interpolation="none", zorder=layer)


_PAINTERS: dict[type, Any] = {Lines: _lines, Text: _text, Raster: _raster}
