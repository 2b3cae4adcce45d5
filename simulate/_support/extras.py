"""Late imports of optional dependencies."""

import importlib
from types import ModuleType

from simulate._support.errors import MissingExtraError


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say in one line how to install the extra that holds it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'this needs {module.partition(".")[0]}: run pip install ".[{extra}]" '
            "in a clone of graphstates"
        ) from error


def is_qiskit(value: object, *classes: str) -> bool:
    """Whether the value is of one of Qiskit's classes of these names, without importing Qiskit."""
    kinds = type(value).__mro__
    return any(kind.__name__ in classes and kind.__module__.startswith("qiskit") for kind in kinds)
