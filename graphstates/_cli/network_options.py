"""The arguments and options that `network` and `plan` share."""

from typing import Annotated, Any

import typer

from graphstates._cli.sampling import number_option
from simulate import LinkModel
from simulate._support.network_settings import HARDWARE

_Number = float | None


def _link_option(name: str, help: str) -> Any:
    return number_option(f"{help}; {getattr(LinkModel, name):g} by default.")


def _repeated(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=f"{help} May be repeated.")


Protocols = Annotated[
    str,
    typer.Argument(
        metavar="PROTOCOL",
        help="A saved protocol, a circuit file or a menu's folder, or - for standard input.",
    ),
]
Topology = Annotated[
    str, typer.Argument(metavar="TOPOLOGY", help="A graph file of sites and fibres.")
]
Site = Annotated[list[str] | None, _repeated("QUBIT=SITE", "Where a qubit or ancilla lives.")]
Hardware = Annotated[
    str | None,
    typer.Option(metavar="NAME", help=f"Start from round figures for {', '.join(HARDWARE)}."),
]
Success = Annotated[_Number, _link_option("success", "Chance of an attempt before loss")]
Attempt = Annotated[_Number, _link_option("attempt_ms", "Least time of an attempt")]
PairFidelity = Annotated[_Number, _link_option("pair_fidelity", "Of a new pair")]
Lifetime = Annotated[_Number, _link_option("lifetime_ms", "Of a memory")]
SwapSuccess = Annotated[_Number, _link_option("swap_success", "Chance of a swap")]
Cutoff = Annotated[_Number, number_option("Drop a pair that is older.")]
Modes = Annotated[
    int | None, typer.Option(metavar="M", help="Attempts in a slot, shared by a link's routes.")
]
Midpoint = Annotated[bool | None, typer.Option(help="Photons meet half way.")]
Memories = Annotated[list[str] | None, _repeated("[SITE=]N", "Qubits a site holds.", "--memories")]
Requests = Annotated[_Number, number_option("Rate of a stream of requests.")]
Share = Annotated[
    list[str] | None, _repeated("CHOICE=X", "How often a menu's choice is asked for.")
]
Length = Annotated[_Number, number_option("Length of fibres that have none.")]
Own = Annotated[
    list[str] | None,
    _repeated("OWNER.NAME=X", 'The own value of a party, a site or a fibre "A -- B".', "--set"),
]
