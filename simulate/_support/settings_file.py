"""Reading the TOML file of a noise or link model."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from simulate._support.errors import InputError
from simulate._support.files import FilePath
from simulate._support.messages import source_name
from simulate._support.network_settings import hardware_values
from simulate._support.settings import by_setting, plain_name, setting_name, setting_names
from simulate._support.text import MAX_NESTING, decode_text, read_bytes

MAX_SETTINGS_BYTES = 10_000_000
MAX_LINE_LENGTH = 10_000

_Model = TypeVar("_Model")
_NETWORK_TABLES = ("links", "fibres", "sites", "network")
_OF_A_RUN = ("hardware", "scheme", "provider", "routes", "request_hz", "shares")

# Mistakes of typing, told by the line that the parser stops at.
_REMEDIES = {
    r"=\s*[-+]?\d+,\d": "write the number with a decimal point and no comma",
    r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "put a digit on both sides of the point",
    r"=\s*[\d.]+\s*%": "write a probability such as 0.01, not a percentage",
    r"=\s*[\d.]+\s*(?![eE][-+]?\d)[^\W\d_]": "give a plain number: the unit is in the name",
    r"[“”„‘’]": 'use straight quotes (")',
    r"^\s*\[parties\.[^\"']*[^\w\"'\]-].*\]": 'put the name in quotes: [parties."New York"]',
    r"^\s*\[fibres\.[^\"']*\]": 'put the name in quotes: [fibres."Bonn -- Köln"]',
}
_BARE_NAME = re.compile(
    r"^(\s*\[\s*(?:parties|fibres|sites)\s*\.\s*)(\w[\w -]*?)(\s*\])", re.IGNORECASE
)
_QUOTED_NUMBER = re.compile(r"""(=\s*)(["'])\s*(\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|inf)\s*\2""")
_QUOTED_OR_SPACE = re.compile(r"""("(?:[^"\\]|\\.)*+"|'[^']*+')|[^\S\t ]""")


class SettingsFile:
    """Noise on top and under [parties]; a network's under [links], [fibres], [sites] and [network].

    The file is read once, since it may be a pipe. The models' classes lie in higher layers, so
    callers pass them in. `hardware` replaces the one that the file names.
    """

    def __init__(self, path: FilePath, encoding: str | None, hardware: str | None = None) -> None:
        self._source = source_name(path)
        self._top = _read_tables(path, encoding)
        self.hardware = hardware or self.run().get("hardware")

    def noise(self, model: type[_Model]) -> _Model:
        """The noise model."""
        values = {key: v for key, v in self._top.items() if plain_name(key) not in _NETWORK_TABLES}
        with self._named():
            own = by_setting(values, [*setting_names(model), "parties"])
            return model(**self._of_hardware(model) | own)

    def links(self, model: type[_Model]) -> _Model:
        """The link model."""
        names = setting_names(model)
        with self._named():
            for key, value in self._top.items():
                if plain_name(key) in names:
                    raise InputError(f"{key} is a link setting; put it under a line [links]")
                if plain_name(key) in _OF_A_RUN:
                    raise InputError(f"{key} belongs to the run; put it under a line [network]")
                if isinstance(value, dict):  # A mistyped table must not pass for the defaults.
                    setting_name(key, ["parties", *_NETWORK_TABLES], "network")
            values = by_setting(self._table("links"), names, "link")
            sites = {site: x for site, x in self._table("sites").items() if isinstance(x, dict)}
            tables = {"fibres": self._table("fibres"), "sites": sites}
            return model(**self._of_hardware(model) | values | tables)

    def sites(self) -> dict[str, Any]:
        """The site of each qubit that is listed. A table there holds a site's own settings."""
        with self._named():
            return {key: x for key, x in self._table("sites").items() if not isinstance(x, dict)}

    def run(self) -> dict[str, Any]:
        """The choices under [network]."""
        with self._named():
            return by_setting(self._table("network"), _OF_A_RUN, "[network]")

    def _of_hardware(self, model: type) -> dict[str, Any]:
        return {} if self.hardware is None else hardware_values(self.hardware, setting_names(model))

    def _table(self, name: str) -> dict[str, Any]:
        found = by_setting({k: v for k, v in self._top.items() if plain_name(k) == name}, [name])
        if not isinstance(table := found.get(name, {}), dict):
            raise InputError(f"{name} must be a table; start it with a line [{name}]")
        return table

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._source}: {error}") from None


def _read_tables(path: FilePath, encoding: str | None) -> dict[str, Any]:
    """The tables of a TOML file, in any encoding and with any line ends."""
    source, data = source_name(path), read_bytes(path)
    if len(data) > MAX_SETTINGS_BYTES:
        raise InputError(
            f"{source}: holds more than the limit of {MAX_SETTINGS_BYTES // 10**6} MB for noise "
            "settings; give a TOML file of settings"
        )
    lines = decode_text(data, source, encoding=encoding).split("\n")
    for number, line in enumerate(lines, 1):
        _check_line(line, f"{source}, line {number}")
    lines = list(map(_tidied, lines))
    try:
        tables = tomllib.loads("\n".join(lines) + "\n")
    except tomllib.TOMLDecodeError as error:
        raise _explained(str(error), lines, source) from None
    except RecursionError:
        raise InputError(
            f"{source}: is nested too deeply; use plain `name = value` lines"
        ) from None
    except ValueError:
        raise InputError(f"{source}: a number has thousands of digits; shorten it") from None
    if not tables:  # A failed export must not pass for a perfect network.
        raise InputError(f"{source}: holds no settings; add some, such as length_km = 10")
    return tables


def _check_line(line: str, place: str) -> None:
    if len(line) > MAX_LINE_LENGTH:
        raise InputError(f"{place}: is longer than {MAX_LINE_LENGTH:,} characters; split it")
    # The parser is quadratic in the parts of a dotted key.
    if line.count(".") > MAX_NESTING and not line.lstrip().startswith("#"):
        raise InputError(f"{place}: has more than {MAX_NESTING} dots; give each party its own line")


def _tidied(line: str) -> str:
    """No-break spaces, names without quotes and numbers within them have only one reading."""
    line = _QUOTED_NUMBER.sub(r"\1\3", line)
    line = _BARE_NAME.sub(r'\1"\2"\3', line)
    return line if line.isascii() else _QUOTED_OR_SPACE.sub(lambda match: match[1] or " ", line)


def _explained(message: str, lines: list[str], source: str) -> InputError:
    found = re.search(r"\(at line (\d+), column \d+\)$", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    problem = message.rpartition(" (at ")[0]
    remedies = (text for sign, text in _REMEDIES.items() if re.search(sign, lines[number - 1]))
    remedy = next(remedies, "write each setting once, as `name = number`")
    return InputError(
        f"{source}, line {number}: not valid TOML ({problem[:1].lower()}{problem[1:100]}); {remedy}"
    )
