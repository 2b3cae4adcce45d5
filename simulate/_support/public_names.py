"""A package's public names: imported on first use."""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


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
    namespace = vars(sys.modules[package])

    def get(name: str) -> object:
        if name not in source_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        namespace[name] = getattr(import_module(source_of[name]), name)
        return namespace[name]

    return get, lambda: sorted({*namespace, *source_of})
