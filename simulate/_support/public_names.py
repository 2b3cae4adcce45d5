"""Showing public classes under the module that users import them from."""

import sys

#: The private module that defines each public class.
DEFINED_IN: dict[type, str] = {}


def claim_public_classes(package: str) -> None:
    """Make tracebacks, `repr` and pickles name `package` for the classes in its `__all__`."""
    module = sys.modules[package]
    for name in module.__all__:
        kind = getattr(module, name)
        if isinstance(kind, type) and kind not in DEFINED_IN:
            DEFINED_IN[kind] = kind.__module__
            kind.__module__ = package
