"""What `network` is to run: a protocol or a menu, and settings from hardware, file and options."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from graphstates._cli import protocols, sampling
from simulate import InputError, LinkModel, NoiseModel, Protocol
from simulate._support.messages import source_name
from simulate._support.network_settings import owners_table
from simulate._support.settings import by_party, setting_name, setting_names, with_value
from simulate._support.settings_file import SettingsFile
from simulate._support.vertex_names import find_parties

Menu = Protocol | dict[str, Protocol]

_OF_LINKS, _OF_NOISE = setting_names(LinkModel), setting_names(NoiseModel)
#: What `menu` saves beside the choices. Nobody asks for it, unless it is given a share.
_KEEP = "keep"


class Assignment(NamedTuple):
    """[OWNER.]NAME=TEXT, and the models' table of such owners."""

    table: str
    owner: Any
    name: str
    text: str


def load_menu(file: str) -> Menu:
    """A protocol, or those in a folder by the names of their files."""
    if file == "-" or not Path(file).is_dir():
        return protocols.load_protocol(file)
    if not (paths := sorted(Path(file).glob("*.json"))):
        raise InputError(f"{source_name(file)}: holds no protocol; save some with `menu -o FOLDER`")
    return {path.stem: protocols.load_protocol(str(path)) for path in paths}


def run_arguments(
    given: dict[str, Any], menu: Menu, protocol: Protocol
) -> tuple[dict[str, Any], str | None]:
    """The keywords of `simulate_network`, and the hardware. Later sources override earlier ones."""
    links, noise, sites, run = LinkModel(), NoiseModel(), {}, {}
    hardware = given["hardware"]
    if hardware is not None:
        links, noise = LinkModel.of_hardware(hardware), NoiseModel.of_hardware(hardware)
    if given["settings"] is not None:
        file = SettingsFile(given["settings"], None, hardware)
        links, noise, sites = file.links(LinkModel), file.noise(NoiseModel), file.sites()
        run, hardware = file.run(), file.hardware
        run.pop("hardware", None)
    typed = {name: value for name, value in given.items() if value not in (None, (), [])}
    links = replace(links, **{name: typed[name] for name in _OF_LINKS if name in typed})
    noise = replace(noise, **{name: typed[name] for name in _OF_NOISE if name in typed})
    noise = replace(noise, parties=by_party(noise.parties, protocol.resource))
    run |= {name: typed[name] for name in ("provider", "scheme", "request_hz") if name in typed}
    for text in typed.get("limits", ()):
        site, _, number = text.rpartition("=")
        limit = sampling.typed_number(number, "--memories")
        links = with_value(links, "memories", limit, site or None, "sites")
    for text in typed.get("own", ()):
        table, owner, name, number = assignment(text, "--set", protocol)
        value = sampling.typed_number(number, "--set")
        if name == "request_hz":
            run[name] = value
        elif name in _OF_LINKS or (owner is not None and table == "fibres"):
            links = with_value(links, name, value, owner, table)
        else:
            noise = with_value(noise, name, value, owner)
    placed = dict(_split(text, "--site", "QUBIT=SITE") for text in typed.get("site", ()))
    homes = by_party(sites, protocol.resource) | by_party(placed, protocol.resource)
    if "route" in typed:
        run["routes"] = typed["route"]
    if "share" in typed:
        pairs = (_split(text, "--share", "CHOICE=X") for text in typed["share"])
        run["shares"] = {name: sampling.typed_number(x, "--share") for name, x in pairs}
    if isinstance(menu, dict) and "shares" not in run:
        run["shares"] = {name: 1 for name in menu if name != _KEEP or len(menu) == 1}
    return run | {"links": links, "noise": noise, "sites": homes}, hardware


def assignment(text: str, option: str, protocol: Protocol) -> Assignment:
    """The setting tells which kind of owner is meant."""
    owner, typed, rest = sampling.split_assignment(text, option)
    name = setting_name(typed, [*_OF_LINKS, *_OF_NOISE, "request_hz"], "network")
    table = owners_table(name, owner)
    if owner is not None and name == "request_hz":
        raise InputError(f"{option}: request_hz is one value for all; write request_hz=...")
    if owner is not None and table == "parties":
        return Assignment(table, find_parties([owner], protocol.resource)[0], name, rest)
    return Assignment(table, owner, name, rest)


def _split(text: str, option: str, form: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals:
        raise InputError(f"{option} {text!r:.80}: has no =; write {form}")
    return left, right
