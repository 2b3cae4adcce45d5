"""The list of commands, and how `--help` shows them."""

import re
from typing import Any, NamedTuple

from typer.core import TyperArgument, TyperCommand, TyperGroup


class CommandEntry(NamedTuple):
    """A command's place in the overview. Its `summary` must fit one line of 80 columns."""

    group: str
    summary: str
    example: str


_CLUSTER, _CONVERT, _CHECK, _RUN = "Cluster a network", "Convert states", "Check", "Run a protocol"
_BUILD = "Build a state across sites"

#: Each is the function of that name in the module of that name.
COMMANDS = {
    "cluster": CommandEntry(
        _CLUSTER, "The smallest clusters that k ancillas can leave", "grid:4x4 -k 2 -o p.json"
    ),
    "curve": CommandEntry(
        _CLUSTER, "The largest cluster for each number of ancillas", "cycle:12 -k 3"
    ),
    "ancillas": CommandEntry(
        _CLUSTER,
        "The fewest ancillas for a cluster size or given groups",
        "cycle:6 --part 0,1,2 --rest --whole",
    ),
    "menu": CommandEntry(
        _CLUSTER,
        "One resource for several groupings, chosen later",
        "path:9 west.txt east.txt --rest --whole -o menu",
    ),
    "measure": CommandEntry(
        _CLUSTER, "Clusters from measuring the network's own qubits", "grid:3x3 --size 3"
    ),
    "cut": CommandEntry(_CLUSTER, "The most balanced cut of rank at most k", "grid:4x4 -k 3"),
    "distance": CommandEntry(
        _CONVERT, "The fewest ancillas that can make any of several states", "path:6 cycle:6"
    ),
    "vertex-minor": CommandEntry(
        _CONVERT, "A smaller state, such as Bell pairs or a GHZ state", "grid:4x4 --ghz 0,3,12"
    ),
    "distribute": CommandEntry(
        _BUILD, "The fewest Bell pairs, on a map or across modules", "grid:3x4 --modules 2x6"
    ),
    "verify": CommandEntry(_CHECK, "A protocol or your own circuit, on every outcome", "p.json"),
    "instructions": CommandEntry(_RUN, "What each party needs to hear, and to do", "p.json"),
    "export": CommandEntry(_RUN, "As a stim, OpenQASM 3 or QPY circuit", "p.json -o p.qasm"),
    "experiment": CommandEntry(
        _RUN,
        "Its stabilizers, measured on a simulated or real device",
        "p.json --backend fake_guadalupe --shots 256",
    ),
    "noise": CommandEntry(
        _RUN, "Fidelity under Pauli noise, with one try for each qubit", "p.json --cz-error 0.01"
    ),
    "network": CommandEntry(
        _RUN, "Rate and fidelity over fibres, memories and repeaters", "p.json map.csv"
    ),
    "plan": CommandEntry(
        _RUN, "The best way to deliver it with the hardware at hand", "p.json map.csv --memories 8"
    ),
    "survey": CommandEntry(
        _CLUSTER, "The same measures on many graphs, a row each", "graphs.g6 -o table.csv"
    ),
}
_PLACEHOLDERS = {"int": "N", "float": "X", "path": "FILE"}


# typer keeps the types of the context and the formatter private.
class Overview(TyperGroup):
    """The top page, with the commands in groups."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for group in dict.fromkeys(entry.group for entry in COMMANDS.values()):
            with formatter.section(group):
                formatter.write_dl(
                    [
                        (name.ljust(width), e.summary)
                        for name, e in COMMANDS.items()
                        if e.group == group
                    ]
                )
        formatter.write_paragraph()
        formatter.write_text("graphstates COMMAND --help gives its options and an example.")


class CommandPage(TyperCommand):
    """One command's page, with words in place of Python types, and an example."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (p for p in self.params if isinstance(p, TyperArgument))
        return [*map(_argument_name, arguments), "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                if isinstance(parameter, TyperArgument):
                    sections["Arguments"].append((_argument_name(parameter), parameter.help or ""))
                else:
                    sections["Options"].append((_with_placeholder(record[0]), record[1]))
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows)
        with formatter.section("Example"):
            formatter.write(f"  graphstates {self.name} {COMMANDS[str(self.name)].example}\n")


def _argument_name(argument: TyperArgument) -> str:
    name = str(argument.metavar or argument.name).upper().strip("[].") + "..." * (
        argument.nargs != 1
    )
    return name if argument.required else f"[{name}]"


def _with_placeholder(option: str) -> str:
    def placeholder(found: re.Match[str]) -> str:
        kind = found[1].removeprefix("list[").removesuffix("]")
        return kind if "|" in kind else _PLACEHOLDERS.get(kind, "NAME")

    return re.sub(r"<(.*)>", placeholder, option)
