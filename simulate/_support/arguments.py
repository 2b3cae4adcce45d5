"""Checks of numbers that callers pass, the seed among them."""

import random
from numbers import Integral

from simulate._support.errors import InputError


def whole_number(value: object, name: str, least: int = 0, most: int | None = None) -> int:
    """The argument as an int, if it is one and in range."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    wanted = f", at least {least}" if most is None else f" from {least} to {most:,}"
    raise InputError(f"{name} is {value!r}; give a whole number{wanted}")


def check_seed(seed: object) -> None:
    """Refuse a seed that numpy, Qiskit or Aer would."""
    whole_number(seed, "the seed", most=2**63 - 1)


def seeded(seed: int | None) -> random.Random:
    """The source of a search's random choices. None gives fresh ones."""
    return random.Random(None if seed is None else whole_number(seed, "the seed"))
