"""A figure whose text stays text. This module needs matplotlib, so import it late."""

import io
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure


class TextFigure(Figure):
    """Saves names that a reader can search and an editor can change, and no Type 3 fonts."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure by itself only once pyplot has made one."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()
