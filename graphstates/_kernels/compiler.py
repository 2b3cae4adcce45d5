"""Compiling a kernel with numba, and keeping the result in numba's cache."""

import dis
import hashlib
import inspect
import pkgutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeAlias

import numba
import numpy as np
from numba.core import cgutils, config, event
from numba.extending import intrinsic

from graphstates._kernels import dialect

#: A kernel's outermost function, from its state to how the slice ended.
EntryPoint: TypeAlias = Callable[[Any], int]

# Reference counts would cost more than the kernels' short loops do.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def is_switched_off() -> bool:
    """Whether the user told numba to compile nothing, as with NUMBA_DISABLE_JIT=1."""
    return bool(config.DISABLE_JIT)


def _count_ones(_: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, values: builder.ctpop(values[0])


def _count_trailing_zeros(_: Any, word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.false_bit)

    return word(word), generate


class _Translation:
    """Copies of a kernel's functions that call each other's compiled forms.

    The copies see nothing but what passes through here, so the `digest` covers all that the
    machine code depends on, and nothing else. numba itself watches only the entry's own file.
    """

    def __init__(self) -> None:
        self.digest = hashlib.sha256(Path(__file__).read_bytes())
        self._functions: dict[object, object] = {
            dialect.ones: intrinsic(_count_ones),
            dialect.lowest: intrinsic(_count_trailing_zeros),
        }

    def copy(self, function: Any) -> FunctionType:
        names = []
        for step in _instructions(function.__code__):
            self._note(step.opname, None if inspect.iscode(step.argval) else step.argval)
            if step.opcode in dis.hasname:
                names.append(step.argval)
        self._note(function.__defaults__, vars(function))
        scope = self._scope(function.__globals__, list(dict.fromkeys(names)))
        scope["__name__"] = function.__module__
        return FunctionType(function.__code__, scope, argdefs=function.__defaults__)

    def _scope(self, source: dict[str, Any], names: list[str]) -> dict[str, Any]:
        return {name: self._translated(source[name], names) for name in names if name in source}

    def _translated(self, value: Any, names: list[str]) -> object:
        if inspect.ismodule(value) and value.__name__.startswith(f"{__package__}."):
            module = ModuleType(value.__name__)
            vars(module).update(self._scope(vars(value), names))
            return module
        if not inspect.isfunction(value):
            table = (value.dtype, value.tolist()) if isinstance(value, np.ndarray) else value
            self._note(table, getattr(value, "_fields", None))
            return value
        self._note(value.__module__, value.__name__)
        if value not in self._functions:
            options = vars(value)["numba_options"] | {"no_cpython_wrapper": True}
            self._functions[value] = numba.njit(**options, **_OPTIONS)(self.copy(value))
        return self._functions[value]

    def _note(self, *facts: object) -> None:
        self.digest.update(repr(facts).encode())


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _instructions(inner)


class _Refusal(event.Listener):  # type: ignore[misc]
    """Stops numba when it finds nothing in the cache and is about to compile."""

    def on_start(self, _: Any) -> None:
        raise LookupError

    def on_end(self, _: Any) -> None:
        pass


class MachineCode:
    """One kernel's compiled form, which releases the interpreter lock, and its cache files.

    numba runs whatever it finds in those, so they count only with a matching checksum.
    """

    def __init__(self, entry: EntryPoint, example: object) -> None:
        translation = _Translation()
        self._function, self._signature = translation.copy(entry), (numba.typeof(example),)
        name = f"{entry.__name__}.{sys.implementation.cache_tag}"
        self._function.__qualname__ = f"{name}.{translation.digest.hexdigest()[:16]}"
        self._stem = f"{Path(inspect.getfile(entry)).stem}.{name}"
        #: The place that numba is told to prefer, as in NUMBA_CACHE_DIR.
        self.cache_root: str = config.CACHE_DIR

    def _dispatcher(self, *, cache: bool) -> Any:
        usual, config.CACHE_DIR = config.CACHE_DIR, self.cache_root
        try:
            return numba.njit(cache=cache, nogil=True, **_OPTIONS)(self._function)
        finally:
            config.CACHE_DIR = usual

    def cache_file(self, suffix: str) -> Path | None:
        """A file of this kernel's beside numba's own, or None if no cache folder is writable."""
        try:
            return Path(self._dispatcher(cache=True).stats.cache_path, f"{self._stem}-{suffix}")
        except RuntimeError:
            return None

    def compile(self, *, cache: bool) -> EntryPoint:
        """Compile in this process, which cannot be interrupted."""
        dispatcher = self._dispatcher(cache=cache)
        dispatcher.compile(self._signature)
        dispatcher.disable_compile()
        compiled: EntryPoint = dispatcher
        return compiled

    def load(self) -> EntryPoint | None:
        """The kernel from the cache, unless it is missing, stale or damaged."""
        seal = self.cache_file("checksum")
        if not (seal and self._is_intact(seal)):
            return None
        try:
            with event.install_listener("numba:compile", _Refusal()):
                return self.compile(cache=True)
        except Exception:  # Unpickling can raise anything. A real fault shows again on compiling.
            return None

    def store(self) -> None:
        """Compile into the cache, in place of any stale or damaged files."""
        if seal := self.cache_file("checksum"):
            if not self._is_intact(seal):
                for path in self._files(seal.parent):
                    path.unlink(missing_ok=True)
            self.compile(cache=True)
            seal.write_bytes(self._checksum(seal.parent))

    def _files(self, folder: Path) -> list[Path]:
        return sorted(folder.glob(f"{self._stem}.*.nb[ic]"))

    def _checksum(self, folder: Path) -> bytes:
        contents = b"".join(path.read_bytes() for path in self._files(folder))
        return hashlib.sha256(self._function.__qualname__.encode() + contents).hexdigest().encode()

    def _is_intact(self, seal: Path) -> bool:
        try:
            return seal.read_bytes() == self._checksum(seal.parent)
        except OSError:
            return False


if __name__ == "__main__":
    entry, example = map(pkgutil.resolve_name, sys.argv[1:])
    MachineCode(entry, example()).store()
