"""What the results of all sweeps share: a table with a row for each point."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

from simulate._support import figures
from simulate._support.files import FilePath, write_whole
from simulate._support.html_tables import html_table
from simulate._support.plain_data import plain_data
from simulate._support.spreadsheets import csv_text
from simulate._support.sweep_grid import GridColumns, sweep_extent


class SweepTable(ABC):
    """A subclass is a dataclass with these fields, and says what its reports show."""

    parameter: str
    values: tuple[float, ...]
    reports: tuple[Any, ...]
    grid: GridColumns

    @abstractmethod
    def _owner(self) -> object:
        """Whose own value varies, or None for the common one."""

    @abstractmethod
    def _columns(self, report: Any) -> dict[str, object]:
        """All figures of a report, by the title of their column."""

    @abstractmethod
    def _headlines(self, report: Any) -> dict[str, object]:
        """The few figures that a notebook shows."""

    @property
    def _label(self) -> str:
        return self.parameter if self._owner() is None else f"{self._owner()}.{self.parameter}"

    def _points(self) -> Iterator[tuple[dict[str, float], Any]]:
        """The value of each setting that varies, and the report under them."""
        for report, *values in zip(self.reports, self.values, *self.grid.values(), strict=True):
            yield dict(zip([self._label, *self.grid], values, strict=True)), report

    def _places(self, ax: Any) -> dict[float, float]:
        """Fit a chart's x axis to the values, and say where each stands."""
        rising = sorted(set(self.values))
        return dict(zip(rising, figures.sweep_places(ax, rising), strict=True))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._label!r}, {sweep_extent(self.values, self.grid)})"

    def _repr_html_(self) -> str:
        rows = [
            {label: f"{value:g}" for label, value in point.items()} | self._headlines(report)
            for point, report in self._points()
        ]
        title = f"A sweep over {sweep_extent(self.values, self.grid)}"
        return html_table(title, (list(row.values()) for row in rows), list(rows[0]))

    def to_records(self) -> list[dict[str, Any]]:
        """One dict for each report, as `pandas.DataFrame` takes them.

        Returns:
            The rows of `to_csv()`, by the titles of its columns. An empty cell is None.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25], shots=100)
            >>> [(row["length_km"], row["delivery_probability"]) for row in sweep.to_records()]
            [(0.0, 1.0), (25.0, 0.1)]
        """
        return [{**point, **self._columns(report)} for point, report in self._points()]

    def to_csv(self) -> str:
        """A header, then one row for each report.

        Returns:
            The text of the table. The guides to noise and to networks list its columns.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25], shots=100)
            >>> sweep.to_csv().splitlines()[2].split(",")[:3]
            ['25.0', '100', '0.1']
        """
        records = self.to_records()
        return csv_text([records[0], *(record.values() for record in records)])

    def save_csv(self, path: FilePath) -> None:
        """Write `to_csv()`, whole or not at all.

        Args:
            path: The file to write.

        Raises:
            InputError: If it cannot be written.

        Example:
            >>> import networkx as nx, pathlib, tempfile
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "length_km", [0, 25], shots=100)
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     sweep.save_csv(pathlib.Path(folder, "sweep.csv"))
        """
        write_whole(path, self.to_csv())

    def to_dict(self) -> dict[str, Any]:
        """The sweep and its reports as plain data.

        Returns:
            What its command prints with `--sweep` and `--json`. Infinity is the text "inf".

        Raises:
            InputError: If a name has no JSON form.

        Example:
            >>> import networkx as nx
            >>> from simulate import NoiseModel, Protocol, noise_sweep
            >>> pair = Protocol(nx.path_graph(2), {}, {}, nx.path_graph(2))
            >>> sweep = noise_sweep(pair, NoiseModel(), "t2_ms", [1, float("inf")], shots=9)
            >>> sweep.to_dict()["values"]
            [1.0, 'inf']
        """
        document: dict[str, Any] = plain_data(self, reports=[])
        if not self.grid:
            del document["grid"]
        return document | {"reports": [report.to_dict() for report in self.reports]}
