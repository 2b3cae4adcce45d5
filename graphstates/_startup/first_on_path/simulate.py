"""Imported as `simulate`, this module puts our package of that name in its own place."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

if __name__ == "simulate":
    _spec = spec_from_file_location(__name__, Path(__file__).parents[3] / __name__ / "__init__.py")
    assert _spec is not None and _spec.loader is not None
    sys.modules[__name__] = module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules[__name__])
