"""A real Dask scheduler and workers on the loopback interface, with no dashboard."""

import logging
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

_WORKER = """
import asyncio, sys, distributed
async def main():
    options = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", dashboard=False, nthreads=1)
    async with distributed.Worker(sys.argv[1], death_timeout=20, **options) as worker:
        await worker.finished()
asyncio.run(main())
"""
_HIDING = "import sys; sys.modules.update(graphstates=None, simulate=None)"
_SCHEDULER = """
import asyncio, distributed
async def main():
    options = dict(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0", dashboard=False)
    async with distributed.Scheduler(**options) as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(main())
"""


class RunningCluster(NamedTuple):
    address: str
    workers: list[subprocess.Popen]
    stop_scheduler: object


@contextmanager
def dask_cluster(workers, *, with_package=True):
    """The scheduler runs in a thread; each worker is a process that a test may kill."""
    distributed = pytest.importorskip("distributed")
    local = distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        scheduler_port=0,
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    command = [
        sys.executable,
        "-c",
        _HIDING * (not with_package) + _WORKER,
        local.scheduler_address,
    ]
    processes = [
        subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
        for _ in range(workers)
    ]
    try:
        if workers:
            local.wait_for_workers(workers, timeout=60)
        yield RunningCluster(local.scheduler_address, processes, local.close)
    finally:
        for process in processes:
            process.kill()
            process.wait()
        local.close()


@contextmanager
def scheduler_without_package():
    """The address of a scheduler in a process of its own, which cannot import this project."""
    pytest.importorskip("distributed")
    command = [sys.executable, "-c", _HIDING + _SCHEDULER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.kill()
