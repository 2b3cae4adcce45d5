"""A network's report in words and as JSON."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from graphstates._cli.protocols import protocol_line
from graphstates._cli.summary import listed, section
from graphstates._formats.sources import read_as
from simulate import LinkModel, NetworkReport, NoiseModel, Protocol
from simulate._support.durations import duration, duration_estimate, rate_estimate
from simulate._support.estimates import sampling_line
from simulate._support.graphs import Graph, positions
from simulate._support.messages import counted, source_name
from simulate._support.settings import setting_names

_SLOWEST_SHOWN = 5


def topology_line(source: str, topology: Graph, report: NetworkReport) -> str:
    """The topology's name and size, and where its lengths come from."""
    sizes = f"{counted(len(report.sites), 'site')}, {counted(len(report.fibres), 'fibre')}"
    return f"{source_name(source)}: {sizes}{read_as(topology)}; lengths from {report.length_source}"


def subject_line(file: str, menu: Protocol | Mapping[str, Protocol], report: NetworkReport) -> str:
    """A protocol's size, or a menu's choices and their shares of the requests."""
    if isinstance(menu, Protocol):
        return protocol_line(file, menu)
    shares = (f"{name} {report.shares.get(name, 0):.3g}" for name in menu)
    return f"{source_name(file)}: a menu, with the shares {', '.join(shares)}"


def report_lines(
    report: NetworkReport,
    protocol: Protocol,
    links: LinkModel,
    noise: NoiseModel,
    hardware: str | None,
) -> Iterator[str]:
    """The settings, the figures beside those on demand, the bottlenecks and the advice."""
    if hardware:
        yield (
            f"Hardware: {hardware}, round figures that model no one device; cz_error "
            f"{noise.cz_error:g}, measurement_error {noise.measurement_error:g}"
        )
    yield f"Links: {', '.join(_settings(links))}"
    yield from (f"From the map: {name} {values}" for name, values in report.from_map.items())
    chosen = f" (chose the quickest {' and '.join(report.chosen)})" * bool(report.chosen)
    yield f"Provider at {report.provider}, scheme {report.scheme}{chosen}"
    stream = f"; requests at {report.request_hz:g} Hz" if report.request_hz else ""
    yield sampling_line(report.shots, report.confidence) + stream
    yield ""
    both = [report, report.on_demand] if report.on_demand else [report]
    columns = [_figures(one) for one in both]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    yield from aligned([["", "In advance", "On demand"][: len(rows[0])], *rows])
    yield from _clusters(both, protocol)
    yield from _slowest_fibres(report)
    yield from _busiest_sites(report, links)
    for sentence in report.advice:
        yield from ("", sentence)


def _settings(links: LinkModel) -> Iterator[str]:
    for name in setting_names(links):
        value = getattr(links, name)
        if isinstance(value, bool):
            yield from [name] * value
        elif value not in (None, math.inf) and (value or name != "purify"):
            yield f"{name} {value:g}"
    for kind, own in (("fibre", links.fibres), ("site", links.sites)):
        yield from [f"{counted(len(own), kind)} with other values"] * bool(own)


def _figures(report: NetworkReport) -> dict[str, str]:
    quantiles = report.delivery_quantiles_ms
    schemes = dict.fromkeys(
        cluster.scheme for cluster in report.clusters if len(cluster.qubits) > 1
    )
    pairs = f"{len(report.routes):,} over {counted(report.link_pairs, 'link')}"
    return {
        "Rate": rate_estimate(report.rate_hz),
        "  of whole cycles": rate_estimate(report.cycle_rate_hz),
        "Delivery time": duration_estimate(report.delivery_ms),
        "  " + ", ".join(f"{q:.0%}" for q in quantiles): ", ".join(
            duration(estimate.value) for estimate in quantiles.values()
        ),
        "Response time": duration_estimate(report.response_ms),
        "Fidelity": str(report.fidelity),
        **{f"  lost to {name}": f"{x.value:.4f}" for name, x in report.infidelity_from.items()},
        "Pairs": f"{pairs} ({', '.join(schemes) or report.scheme})",
    }


def _clusters(both: Sequence[NetworkReport], protocol: Protocol) -> Iterator[str]:
    order, fidelities, keys = positions(protocol.resource), [], []
    for parts in zip(*(one.clusters for one in both), strict=True):
        first = parts[0]
        size = f"{first.choice}: " * (first.choice is not None) + counted(
            len(first.qubits), "qubit"
        )
        fidelities.append([size, *(str(p.fidelity) for p in parts), listed(first.qubits, order)])
        if first.key_bits_per_s:
            rates = [*(part.key_bits_per_s for part in parts), first.pairwise_key_bits_per_s]
            keys.append(
                [size, *(f"{x.value:.3g}" for x in rates if x), listed(first.qubits, order)]
            )
    ways = ", in advance and on demand" * bool(both[1:])
    yield from section(f"Fidelity of each cluster{ways}", aligned(fidelities), len(fidelities))
    ways = ": in advance, on demand, and" if both[1:] else ", and"
    title = f"Secret key of each GHZ state in bits a second{ways} from Bell pairs"
    yield from section(title, aligned(keys), len(keys))


def _slowest_fibres(report: NetworkReport) -> Iterator[str]:
    rows = [
        [
            " -- ".join(map(str, fibre.sites)),
            f"{fibre.length_km:,.0f} km",
            f"{duration(fibre.wait_ms)} a pair",
            counted(fibre.routes, "route"),
            counted(fibre.repeaters, "repeater") * bool(fibre.repeaters),
        ]
        for fibre in report.fibres[:_SLOWEST_SHOWN]
        if fibre.routes
    ]
    return section("Slowest fibres", aligned(rows), len(rows))


def _busiest_sites(report: NetworkReport, links: LinkModel) -> Iterator[str]:
    busiest = sorted(report.sites.items(), key=lambda item: -item[1].memories)
    rows = [
        [
            str(site),
            counted(needs.memories, "memory", "memories")
            + f" of {needs.memory_limit}" * (needs.memory_limit is not None),
            counted(needs.pairs, "pair"),
            counted(needs.swaps, "swap"),
        ]
        for site, needs in busiest
        if needs.memories
    ]
    total = counted(sum(needs.memories for _, needs in busiest), "memory", "memories")
    if repeaters := sum(fibre.repeaters for fibre in report.fibres if fibre.routes):
        inside = (
            2 * (links.purify + 1) * sum(fibre.repeaters * fibre.routes for fibre in report.fibres)
        )
        total += f", and {inside:,} in {counted(repeaters, 'repeater')}"
    return section(f"Needs of the sites ({total})", aligned(rows), len(rows))


def aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
