"""A plan: what to deliver, how, and what that gives."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from graphstates._planning.changes import PlanChange
from graphstates._planning.goals import least_key, rate, worst_fidelity
from graphstates._planning.problem import Layout, Problem
from graphstates._planning.settings_text import settings_text
from graphstates._states.engine_protocol import proven
from simulate import Estimate, InputError, NetworkReport
from simulate._support.files import FilePath, check_writable, write_whole
from simulate._support.plain_data import plain_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from graphstates._view.picture import Picture

ON_DEMAND = "on-demand"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class NetworkPlan:
    """The best way to deliver a protocol that a heuristic search found, with fresh figures.

    Attributes:
        report: The sampled `NetworkReport`. Its `on_demand` is that of the plan `on_demand`, or
            None for a menu. It has no pairwise keys, since those need a plan of their own.
        goal: "fidelity", "rate" or "key".
        min_rate_hz: The least rate that was asked for, or else the one that the planner kept.
        min_fidelity: The least fidelity that was asked for, or 0.
        obstacles: If the goal is not met, sentences on what stands in its way.
        baseline: The report of what `simulate_network` chooses, or None if that does not deliver.
        changes: The steps from there to this plan. There are none if no clear gain was found.
        alternatives: The plans that trade rate against fidelity, the quickest first.
        on_demand_plans: The plans for delivering each choice's target after its request, by name.
            A single protocol has the name None. A target that cannot be delivered is left out.
        finished: Whether the search did all its work, and so depends on the seed alone.
    """

    report: NetworkReport
    goal: str
    min_rate_hz: float
    min_fidelity: float
    obstacles: tuple[str, ...] = ()
    baseline: NetworkReport | None = None
    changes: tuple[PlanChange, ...] = ()
    alternatives: tuple["NetworkPlan", ...] = ()
    on_demand_plans: Mapping[Hashable, "NetworkPlan"] = field(default_factory=dict)
    finished: bool = True
    _problem: Problem
    _layout: Layout

    @property
    def protocol(self) -> Any:
        """The verified `Protocol` on the planned resource; for a menu, a dict of them by name."""
        return self._layout.protocols.get(None, dict(self._layout.protocols))

    @property
    def arguments(self) -> dict[str, Any]:
        """The keywords with which `simulate_network(plan.protocol, topology)` replays the plan."""
        return self._problem.arguments(self._layout)

    @property
    def fidelity(self) -> Estimate:
        """That of the worst cluster. Qubits left alone do not count."""
        return worst_fidelity(self.report)

    @property
    def rate_hz(self) -> Estimate:
        """The rate of whole cycles, or under a stream of requests that of deliveries."""
        return rate(self.report)

    @property
    def key_bits_per_s(self) -> Estimate | None:
        """The least key among the clusters that are GHZ states, or None if none is."""
        return least_key(self.report)

    @property
    def met(self) -> bool:
        """Whether the figures reach the least rate and fidelity, and a key that is the goal."""
        return not self.obstacles

    @property
    def on_demand(self) -> "NetworkPlan | None":
        """The plan for delivering after the request; of a menu, the one with the worst fidelity."""
        return min(self.on_demand_plans.values(), key=lambda p: p.fidelity.value, default=None)

    def to_dict(self) -> dict[str, Any]:
        """The fields and the figures as plain data. An alternative has its figures and scheme.

        Returns:
            What `graphstates plan --json` prints.

        Raises:
            InputError: If the name of a qubit or a site has no JSON form.

        Example:
            >>> import graphstates as gs
            >>> pair, noise = gs.graph_family("path:2"), gs.NoiseModel(length_km=10)
            >>> wish = gs.Protocol(pair, {}, {}, pair)
            >>> plan = gs.plan_network(wish, pair, noise=noise, max_purify=0)
            >>> plan.to_dict()["met"]
            True
        """
        data = plain_data(
            self,
            report=self.report.to_dict(),
            baseline=self.baseline and self.baseline.to_dict(),
            alternatives=[p._figures() | {"scheme": p.report.scheme} for p in self.alternatives],
            on_demand_plans=[{"choice": n} | p.to_dict() for n, p in self.on_demand_plans.items()],
        )
        return {"met": self.met, **self._figures(), **data}

    def _figures(self) -> dict[str, Any]:
        names = ("fidelity", "rate_hz", "key_bits_per_s")
        return {name: plain_data(getattr(self, name)) for name in names}

    def save(self, folder: FilePath) -> None:
        """Write protocol.json and settings.toml, which `graphstates network` replays.

        A menu's protocols go into a folder `menu`, and the plans on demand into `on-demand`.

        Args:
            folder: It is made if it is missing, and files of these names in it are replaced.

        Raises:
            InputError: If a file cannot be written, or a choice's name is no file name.

        Example:
            >>> import os, tempfile
            >>> import graphstates as gs
            >>> line = gs.graph_family("path:3")
            >>> noise = gs.NoiseModel(length_km=10)
            >>> plan = gs.plan_network(gs.Protocol(line, {}, {}, line), line, noise=noise)
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     plan.save(folder)
            ...     sorted(os.listdir(folder))
            ['on-demand', 'protocol.json', 'settings.toml']
        """
        files = dict(self._files(Path(folder)))
        check_folder(folder)
        try:
            for path in files:
                path.parent.mkdir(parents=True, exist_ok=True)
                check_writable(path)
        except OSError as error:
            raise InputError(
                f"{error.filename}: cannot be made ({error.strerror}); choose another folder"
            ) from None
        for path, content in files.items():
            write_whole(path, content) if isinstance(content, str) else content.save(path)

    def _files(self, folder: Path) -> Iterator[tuple[Path, Any]]:
        for name, protocol in self._layout.protocols.items():
            proven(protocol)
            stem = "protocol" if name is None else f"menu/{_file_name(name)}"
            yield folder / f"{stem}.json", protocol
        yield folder / "settings.toml", settings_text(self.arguments)
        for name, plan in self.on_demand_plans.items():
            yield from plan._files(folder / ON_DEMAND / ("" if name is None else _file_name(name)))

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the plan on the map, beside the plans that trade rate against fidelity.

        Args:
            ax: The matplotlib axes to draw on. By default a new figure.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: If the routes use over 1,000 sites.
            MissingExtraError: If matplotlib is not installed.

        Example:
            >>> import graphstates as gs
            >>> line = gs.graph_family("path:3")
            >>> noise = gs.NoiseModel(length_km=10)
            >>> figure = gs.plan_network(gs.Protocol(line, {}, {}, line), line, noise=noise).plot()
        """
        from graphstates._view.canvas import to_figure

        return to_figure(self._picture(), ax)

    def _picture(self) -> "Picture":
        from graphstates._view.plan_picture import Point, plan_picture

        def points(*reports: NetworkReport | None) -> list[Point]:
            return [(rate(one).value, worst_fidelity(one).value) for one in reports if one]

        later = self.on_demand.alternatives if self.on_demand else ()
        used = [fibre for fibre in self.report.fibres if fibre.routes]
        ancillas, usual_rounds = set(self._problem.first.ancillas), self._problem.links.purify
        return plan_picture(
            self.report,
            purified=[f.sites for f in used if f.own_settings.get("purify", usual_rounds)],
            hosts=[s for s, needs in self.report.sites.items() if ancillas & set(needs.qubits)],
            chosen=points(self.report)[0],
            plain=points(self.baseline),
            plans=points(*(plan.report for plan in self.alternatives)),
            on_demand=points(*(plan.report for plan in later)),
        )

    def _repr_svg_(self) -> str:
        from graphstates._view.svg import to_svg

        return to_svg(self._picture())

    def __repr__(self) -> str:
        return (
            f"NetworkPlan(goal={self.goal!r}, met={self.met}, scheme={self.report.scheme!r}, "
            f"fidelity={self.fidelity.value:.4g}, rate_hz={self.rate_hz.value:.4g})"
        )


def check_folder(folder: FilePath) -> None:
    """Refuse an impossible destination, so that a command can fail before the search."""
    path = Path(folder)
    if path.exists() and not path.is_dir():
        raise InputError(f"{folder}: is a file; a plan has several files, so give a folder")
    check_writable(path / "settings.toml" if path.exists() else path)


def _file_name(name: Hashable) -> str:
    text = str(name)
    if not text.isprintable() or text.startswith(".") or not text or {"/", "\\"} & set(text):
        raise InputError(f"the choice {name!r:.80} cannot name a file; rename it")
    return text
