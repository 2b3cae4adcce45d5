"""Paints a picture as SVG, with no library."""

import base64
import html
import struct
import zlib

from graphstates._view.picture import PAPER, Dot, Lines, Mark, Picture, Raster, Text

_PIXELS_PER_POINT = 4 / 3
_NARROW_COLUMN = 600  # In pixels.


def to_svg(picture: Picture, *, for_print: bool = False) -> str:
    """The picture on white, so that it reads on a dark page too.

    A wide one states no size, and so fits its column: a notebook's HTML export would clip it.
    """
    width, height = (round(side * _PIXELS_PER_POINT) for side in (picture.width, picture.height))
    size = f'width="{width}" height="{height}" ' * (for_print or width <= _NARROW_COLUMN)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}'
        f'viewBox="0 0 {picture.width:.1f} {picture.height:.1f}" stroke-width=".8" '
        'style="max-width:100%;height:auto" font-family="DejaVu Sans,Helvetica,Arial,sans-serif" '
        f'text-anchor="middle"><rect width="100%" height="100%" fill="{PAPER}"/>'
        f"{''.join(map(_element, picture.marks))}</svg>"
    )


def data_address(kind: str, content: bytes) -> str:
    """An image as an address that needs no network."""
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _element(mark: Mark) -> str:
    match mark:
        case Lines():
            return _lines(mark)
        case Dot():
            return _dot(mark)
        case Text():
            return _text(mark)
        case Raster():
            return (
                f'<image {_corner(mark.at, mark.side)} style="image-rendering:pixelated" '
                f'href="{data_address("png", _png(mark))}"/>'
            )


def _lines(lines: Lines) -> str:
    def pair(point: complex) -> str:
        return f"{point.real:.1f} {point.imag:.1f}"

    paths = [
        f"M{pair(a)}L{pair(b)}" if abs(a + b - 2 * c) < 0.1 else f"M{pair(a)}Q{pair(c)} {pair(b)}"
        for a, c, b in (lines.curves + lines.at).tolist()
    ]
    dashes = f' stroke-dasharray="{2 * lines.width:.1f} {2.5 * lines.width:.1f}"' * lines.dashed
    # One path would not darken where its own translucent lines cross.
    elements = "".join(
        f'<path d="{d}"/>' for d in (paths if lines.opacity < 1 else ["".join(paths)])
    )
    return (
        f'<g fill="none" stroke="{lines.colour}" stroke-width="{lines.width:.2f}" '
        f'stroke-opacity="{lines.opacity:.2f}" stroke-linecap="round"{dashes}>{elements}</g>'
    )


def _dot(dot: Dot) -> str:
    paint = f'fill="{dot.fill}"' + (f' stroke="{dot.outline}"' if dot.outline else "")
    if dot.square:
        return f"<rect {_corner(dot.at - dot.radius * (1 + 1j), 2 * dot.radius)} {paint}/>"
    return f'<circle cx="{dot.at.real:.1f}" cy="{dot.at.imag:.1f}" r="{dot.radius:.1f}" {paint}/>'


def _corner(at: complex, side: float) -> str:
    return f'x="{at.real:.1f}" y="{at.imag:.1f}" width="{side:.1f}" height="{side:.1f}"'


def _text(text: Text) -> str:
    style = (
        f' text-anchor="{text.anchor}"' * (text.anchor != "middle")
        + ' font-weight="bold"' * text.bold
        + f' stroke="{PAPER}" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke"'
        * text.halo
    )
    return (
        f'<text x="{text.at.real:.1f}" y="{text.at.imag + 0.36 * text.size:.1f}" '
        f'font-size="{text.size:.1f}" fill="{text.colour}"{style}>{html.escape(text.text)}</text>'
    )


def _png(raster: Raster) -> bytes:
    def chunk(content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))
        )

    side = len(raster.pixels)
    header = struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)  # Eight bits a channel, RGB.
    rows = zlib.compress(b"".join(b"\0" + row.tobytes() for row in raster.pixels))
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (b"IHDR" + header, b"IDAT" + rows, b"IEND")))
