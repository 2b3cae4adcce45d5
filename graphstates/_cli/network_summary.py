"""A network's report in words and as JSON."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict

from graphstates._cli.sampling import number_json
from graphstates._cli.summary import listed, section, sets_json
from graphstates._formats.sources import read_as
from simulate import Estimate, LinkModel, NetworkReport, Protocol
from simulate._support.durations import duration, duration_estimate, rate_estimate
from simulate._support.estimates import sampling_line
from simulate._support.graphs import Graph, positions
from simulate._support.messages import counted, source_name
from simulate._support.settings import setting_names
from simulate._support.vertex_names import encode_name

_SLOWEST_SHOWN = 5


def topology_line(source: str, topology: Graph, report: NetworkReport) -> str:
    """The topology's name and size, and where its lengths come from."""
    sizes = f"{counted(len(report.sites), 'site')}, {counted(len(report.fibres), 'fibre')}"
    return f"{source_name(source)}: {sizes}{read_as(topology)}; lengths from {report.length_source}"


def report_lines(report: NetworkReport, protocol: Protocol, links: LinkModel) -> Iterator[str]:
    """The settings, the figures beside those on demand, the bottlenecks and the advice."""
    values = ((name, getattr(links, name)) for name in setting_names(links))
    shown = [f"{name} {value:g}" for name, value in values if math.isfinite(value)]
    shown += [f"{counted(len(links.fibres), 'fibre')} with other values"] * bool(links.fibres)
    yield f"Links: {', '.join(shown)}"
    yield from (f"From the map: {name} {values}" for name, values in report.from_map.items())
    chosen = f" (chose the quickest {' and '.join(report.chosen)})" * bool(report.chosen)
    yield f"Provider at {report.provider}, scheme {report.scheme}{chosen}"
    yield sampling_line(report.shots, report.confidence)
    yield ""
    both = [report, report.on_demand] if report.on_demand else [report]
    columns = [_figures(one) for one in both]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    yield from _aligned([["", "In advance", "On demand"][: len(rows[0])], *rows])

    order = positions(protocol.resource)
    rows = [
        [
            counted(len(parts[0].qubits), "qubit"),
            *(str(part.fidelity) for part in parts),
            listed(parts[0].qubits, order),
        ]
        for parts in zip(*(one.clusters for one in both), strict=True)
    ]
    title = "Fidelity of each cluster" + ", in advance and on demand" * bool(report.on_demand)
    yield from section(title, _aligned(rows), len(rows))
    yield from _slowest_fibres(report)
    yield from _busiest_sites(report)
    for sentence in report.advice:
        yield from ("", sentence)


def _figures(report: NetworkReport) -> dict[str, str]:
    quantiles = report.delivery_quantiles_ms
    links = sum(route.links for route in report.routes)
    return {
        "Rate": rate_estimate(report.rate_hz),
        "Delivery time": duration_estimate(report.delivery_ms),
        "  " + ", ".join(f"{q:.0%}" for q in quantiles): ", ".join(
            duration(estimate.value) for estimate in quantiles.values()
        ),
        "Response time": duration_estimate(report.response_ms),
        "Fidelity": str(report.fidelity),
        "Pairs": f"{len(report.routes):,} over {counted(links, 'link')} ({report.scheme})",
    }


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
    return section("Slowest fibres", _aligned(rows), len(rows))


def _busiest_sites(report: NetworkReport) -> Iterator[str]:
    busiest = sorted(report.sites.items(), key=lambda item: -item[1].memories)
    rows = [
        [
            str(site),
            counted(needs.memories, "memory", "memories"),
            counted(needs.pairs, "pair"),
            counted(needs.swaps, "swap"),
        ]
        for site, needs in busiest
        if needs.memories
    ]
    total = counted(sum(needs.memories for _, needs in busiest), "memory", "memories")
    if repeaters := sum(fibre.repeaters for fibre in report.fibres if fibre.routes):
        inside = 2 * sum(fibre.repeaters * fibre.routes for fibre in report.fibres)
        total += f", and {inside:,} in {counted(repeaters, 'repeater')}"
    return section(f"Needs of the sites ({total})", _aligned(rows), len(rows))


def _aligned(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _estimate_json(estimate: Estimate) -> dict[str, object]:
    return {end: number_json(value) for end, value in asdict(estimate).items()}


def report_json(report: NetworkReport, protocol: Protocol) -> dict[str, object]:
    """Every field of the report, under its name."""
    members = sets_json(protocol.clusters, protocol.resource)
    estimates = ("delivery_ms", "rate_hz", "response_ms", "fidelity")
    plain = ("scheme", "chosen", "shots", "confidence", "storage_ms", "length_source", "advice")
    return {
        "provider": encode_name(report.provider),
        **{name: getattr(report, name) for name in plain},
        **{name: _estimate_json(getattr(report, name)) for name in estimates},
        "from_map": dict(report.from_map),
        "delivery_quantiles_ms": {
            str(share): _estimate_json(ms) for share, ms in report.delivery_quantiles_ms.items()
        },
        "clusters": [
            {"qubits": qubits, "fidelity": _estimate_json(cluster.fidelity)}
            for qubits, cluster in zip(members, report.clusters, strict=True)
        ],
        "routes": [
            vars(route) | {"qubits": encode_name(route.qubits), "sites": encode_name(route.sites)}
            for route in report.routes
        ],
        "fibres": [
            vars(fibre) | {"sites": encode_name(fibre.sites), "wait_ms": number_json(fibre.wait_ms)}
            for fibre in report.fibres
        ],
        "sites": [
            {"site": encode_name(site), **vars(needs), "qubits": encode_name(needs.qubits)}
            for site, needs in report.sites.items()
        ],
        "on_demand": report.on_demand and report_json(report.on_demand, protocol),
    }
