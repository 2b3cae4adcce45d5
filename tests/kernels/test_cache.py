"""The kernels' cache, on machines where something is wrong with it."""

import errno
import itertools
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from numba.core import caching, config

from graphstates._kernels import background
from graphstates._kernels.compiler import MachineCode
from graphstates._search.clock import Clock
from tests.kernels import toy


def machine_code():
    return MachineCode(toy.count, toy.example())


def waited_for(kernel, messages=None):
    clock = Clock(None, None if messages is None else lambda step: messages.append(step.activity))
    return toy.total_after(kernel.wait(clock), 70) == 10 * toy.STRIDE


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = [lambda _: b"", lambda content: content[:-9], flip_a_bit]


def test_a_damaged_file_is_never_loaded_and_is_replaced(cache):
    machine_code().store()
    files = [path for path in cache.glob("*/*") if path.stat().st_size]
    assert len(files) == 3
    for path, damage in itertools.product(files, DAMAGE):
        content = path.read_bytes()
        path.write_bytes(damage(content))
        assert machine_code().load() is None
        path.write_bytes(content)
    (code,) = cache.rglob("*.nbc")
    code.write_bytes(flip_a_bit(code.read_bytes()))
    machine_code().store()
    assert toy.total_after(machine_code().load(), 7) == toy.STRIDE


def test_one_child_rebuilds_an_emptied_cache_for_all_who_wait(cache, monkeypatch):
    machine_code().store()
    for path in cache.glob("*/*"):
        path.write_bytes(b"")
    monkeypatch.setattr(sys, "path", [Path("a notebook's folder"), *sys.path])
    first, second = toy.fresh_kernel(), toy.fresh_kernel()
    assert not first.compiled(Clock(None))
    assert waited_for(second)
    assert waited_for(first)
    assert first._build._child.returncode == 0
    assert second._build._child is None or sys.platform == "win32"
    assert machine_code().load()


def test_the_cache_follows_what_a_kernel_calls_and_nothing_else(cache, monkeypatch):
    machine_code().store()
    monkeypatch.setattr(toy, "total_after", None)
    assert machine_code().load()
    monkeypatch.setattr(toy, "STRIDE", 4)
    assert machine_code().load() is None
    machine_code().store()
    assert len(list(cache.rglob("*.nbc"))) == 1
    assert machine_code().load()
    monkeypatch.setattr(toy.stride, "__code__", (lambda: 5).__code__)
    assert machine_code().load() is None


@pytest.fixture
def temporary_folder(cache, monkeypatch, tmp_path):
    """The only place that can be written. File modes would not stop a test that runs as root."""
    folder, ensure = tmp_path / "tmp", caching._CacheLocator.ensure_cache_path

    def ensure_cache_path(locator):
        if not Path(locator.get_cache_path()).is_relative_to(folder):
            raise OSError(errno.EROFS, "Read-only file system")
        ensure(locator)

    folder.mkdir()
    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", ensure_cache_path)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_without_a_writable_cache_the_note_is_true_and_nothing_stays(temporary_folder, cache):
    kernel, messages = toy.fresh_kernel(), []
    assert waited_for(kernel, messages)
    assert not kernel._build.has_failed
    assert {"every run" in text and "NUMBA_CACHE_DIR" in text for text in messages} == {True}
    assert list(temporary_folder.iterdir()) == []
    assert str(cache) == config.CACHE_DIR


def test_a_run_that_ends_before_its_temporary_cache_removes_it(temporary_folder, monkeypatch):
    at_exit = []
    monkeypatch.setattr(background.atexit, "register", at_exit.append)
    kernel = toy.fresh_kernel()
    assert not kernel.compiled(Clock(None))
    assert list(temporary_folder.iterdir())
    for function in at_exit:
        function()
    assert kernel._build._child.returncode
    assert list(temporary_folder.iterdir()) == []


def test_with_nowhere_to_write_the_kernel_is_compiled_in_this_process(temporary_folder):
    shutil.rmtree(temporary_folder)
    assert waited_for(toy.fresh_kernel())


def test_if_the_child_fails_the_kernel_is_compiled_in_this_process(cache, monkeypatch):
    def failing(_, **options):
        return subprocess.Popen([sys.executable, "-c", "raise SystemExit(1)"], **options)

    monkeypatch.setattr(background, "Popen", failing)
    kernel = toy.fresh_kernel()
    assert waited_for(kernel)
    assert kernel._build.has_failed


def test_an_internal_error_is_no_interrupt(command, monkeypatch):
    def truncated(*_, **__):
        raise EOFError("Ran out of input")

    monkeypatch.setattr("graphstates._cli.cut.most_balanced_cut", truncated)
    with pytest.raises(RuntimeError) as raised:
        command("cut", "path:5")
    assert isinstance(raised.value.__cause__, EOFError)
