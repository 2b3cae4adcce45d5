"""Small maps that come with the package, so that a first run needs no file."""

from graphstates._formats.listing import Listing

# Towns at their real longitude and latitude. The fibres are invented.
_RHINE_TOWNS = {
    "Duisburg": (6.76, 51.43),
    "Essen": (7.01, 51.46),
    "Bochum": (7.22, 51.48),
    "Dortmund": (7.47, 51.51),
    "Hagen": (7.47, 51.36),
    "Wuppertal": (7.15, 51.26),
    "Düsseldorf": (6.78, 51.23),
    "Krefeld": (6.56, 51.33),
    "Köln": (6.96, 50.94),
    "Bonn": (7.10, 50.73),
    "Jülich": (6.36, 50.92),
    "Aachen": (6.08, 50.78),
}
_RHINE_FIBRES = """
    Duisburg-Essen Essen-Bochum Bochum-Dortmund Dortmund-Hagen Hagen-Wuppertal
    Wuppertal-Düsseldorf Wuppertal-Köln Düsseldorf-Duisburg Düsseldorf-Krefeld Düsseldorf-Köln
    Köln-Bonn Köln-Jülich Jülich-Aachen Jülich-Krefeld
"""


def _map(towns: dict[str, tuple[float, float]], fibres: str) -> Listing:
    names, places = list(towns), dict(enumerate(towns.values()))
    ends = [names.index(town) for fibre in fibres.split() for town in fibre.split("-")]
    return Listing(names, ends, positions=places, degrees=places)


EXAMPLE_MAPS = {"rhine": _map(_RHINE_TOWNS, _RHINE_FIBRES)}
