"""Making sure that `simulate` means our package, since users give that name to their own files."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

_OURS = Path(__file__).parents[2] / "simulate" / "__init__.py"
_STAND_IN = Path(__file__).with_name("first_on_path") / "simulate.py"


def import_own_simulate() -> None:
    """Import it, also past a running script or a plain folder of that name."""
    if "simulate" not in sys.modules and _OURS.is_file():
        spec = find_spec("simulate")
        found = spec.origin if spec else None
        if not (found and any(_is_same(found, ours) for ours in (_OURS, _STAND_IN))):
            if found and not _is_running(found) and not _is_our_command():
                raise _clash(found)
            # Worker processes inherit the path, so they find our package too.
            sys.path.insert(0, str(_STAND_IN.parent))
    package = import_module("simulate")
    if "VerificationError" not in getattr(package, "__all__", ()):
        raise _clash(getattr(package, "__file__", None) or repr(package))


def _is_same(first: str, second: str | Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _is_running(file: str) -> bool:
    """Whether it is the script itself, which has no need to be imported under its name."""
    mains = (sys.modules.get(name) for name in ("__main__", "__mp_main__"))
    # A profiler or a debugger runs the script without making it `__main__`.
    scripts = [*(getattr(main, "__file__", None) for main in mains), *sys.argv[:1]]
    return any(script and _is_same(file, script) for script in scripts)


def _is_our_command() -> bool:
    """The command line runs none of the user's code, so nothing else can want the name."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python has not yet found the module that it is to run.
        program = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    return Path(program).stem == "graphstates"


def _clash(other: str) -> ImportError:
    return ImportError(
        f"graphstates needs its own package named simulate, but that name is taken by {other}; "
        "rename that file or folder, or install graphstates in an environment without that package",
        name="simulate",
    )
