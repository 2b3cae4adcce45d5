"""The short table that a result shows in a notebook."""

from collections.abc import Iterable, Sequence
from itertools import islice

from simulate._support.messages import counted, printable

_MOST_ROWS = 12
_MOST_CHARACTERS = 300


def html_table(title: str, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    """A captioned table of the first few rows. Every cell is shown as text, never as markup."""
    remaining = iter(rows)
    lines = [_row("th", header)] if header else []
    lines += [_row("td", row) for row in islice(remaining, _MOST_ROWS)]
    if left_out := sum(1 for _ in remaining):
        lines.append(_row("td", [f"... and {counted(left_out, 'more row')}"]))
    # The two classes keep Jupyter's MathJax from reading a name with $ signs as a formula.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f'<caption style="caption-side:top;text-align:left">{_text(title)}</caption>'
        f"{''.join(lines)}</table>"
    )


def _row(tag: str, cells: Iterable[object]) -> str:
    shown = (f'<{tag} style="text-align:left">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{''.join(shown)}</tr>"


def _text(value: object) -> str:
    from html import escape

    text = str(value)
    return escape(printable(text[:_MOST_CHARACTERS])) + "..." * (len(text) > _MOST_CHARACTERS)
