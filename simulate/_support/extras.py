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
