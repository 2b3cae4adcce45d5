"""A package's public names: imported on first use, and shown under the package's own name."""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

#: The private module that defines each public class that is loaded.
DEFINED_IN: dict[type, str] = {}
_sources: dict[tuple[str, str], str] = {}


def lazy_exports(
    package: str, file: str
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package that lists its imports under `TYPE_CHECKING`.

    Loading everything would double the time of a small command.
    """
    statements = ast.parse(Path(file).read_text(encoding="utf-8")).body
    source_of = {
        alias.name: str(line.module)
        for block in statements
        if isinstance(block, ast.If)
        for line in block.body
        if isinstance(line, ast.ImportFrom)
        for alias in line.names
    }
    _sources.update(((package, name), source) for name, source in source_of.items())
    namespace = vars(sys.modules[package])

    def get(name: str) -> object:
        if name not in source_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        namespace[name] = getattr(import_module(source_of[name]), name)
        _claim_loaded_classes()
        return namespace[name]

    return get, lambda: sorted({*namespace, *source_of})


def _claim_loaded_classes() -> None:
    """Make tracebacks, `repr` and pickles name the public package, also for a function's result."""
    for (package, name), source in list(_sources.items()):
        kind = vars(sys.modules[source]).get(name) if source in sys.modules else None
        if isinstance(kind, type) and kind.__module__ == source and "._" in source:
            DEFINED_IN[kind] = source
            kind.__module__ = package
