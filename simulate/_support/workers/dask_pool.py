"""A Dask cluster as a pool."""

import pickle
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from simulate._support.errors import InputError
from simulate._support.extras import require
from simulate._support.messages import printable
from simulate._support.workers.pool import LOST, POLL_SECONDS, LostWorkError

CONNECT_SECONDS = 10.0
#: How long a cluster may be without any worker before the map gives up.
IDLE_SECONDS = 60.0
_ADDRESS = re.compile(r"(\w+://)?(\[[\w:.%]+\]|[\w.-]+):(?P<port>[0-9]{1,5})")


def check_address(address: str) -> None:
    match = _ADDRESS.fullmatch(address) if isinstance(address, str) else None
    if not match or not 0 < int(match["port"]) < 2**16:
        raise InputError(f"{address!r} is no scheduler address; write it as tcp://HOST:PORT")


def _refuse_unfit(faults: dict[str, str | None]) -> None:
    for machine, fault in faults.items():
        if fault is not None:
            raise InputError(
                f"{machine} cannot load the work ({printable(fault[:200])}); install the same "
                "version of graphstates for the Dask scheduler and every worker"
            )


class DaskPool:
    """A Dask client. The scheduler itself repeats the work of a lost worker."""

    def __init__(self, function: Callable[[Any], Any], address: str) -> None:
        self._dask = require("distributed", "distributed")
        self._function = function
        self._address = address
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError):
            raise InputError(
                f"no Dask scheduler answers at {address}; check the address, "
                "or start one with `dask scheduler`"
            ) from None
        self.size = 1
        self._counted = self._last_staffed = time.monotonic()
        self._checked: set[str] = set()
        try:
            self._check_scheduler()
            self._count_workers()
        except BaseException:
            self.close()
            raise

    def submit(self, item: Any) -> Any:
        # In a closure, Dask does not search the item for keys and tasks of its own.
        function = self._function
        with self._connected():
            return self._client.submit(lambda: function(item), pure=False)

    def result(self, job: Any) -> Any:
        while True:
            if time.monotonic() - self._counted > POLL_SECONDS:
                self._count_workers()
            with self._connected(), suppress(TimeoutError):
                error = job.exception(timeout=POLL_SECONDS)
                if error is None:
                    return job.result(timeout=POLL_SECONDS)
                break
        if isinstance(error, self._dask.KilledWorker):
            self._count_workers()  # One that has just joined may lack the package.
            raise LostWorkError(LOST)
        raise error

    def close(self) -> None:
        with suppress(OSError):  # The scheduler drops the work of a client that has left.
            self._client.close(timeout=CONNECT_SECONDS)

    def _check_scheduler(self) -> None:
        """Dask's scheduler unpacks each task too, so it needs what the workers need."""
        with self._connected():
            fault = self._client.run_on_scheduler(self._probe())
        _refuse_unfit({f"the scheduler at {self._address}": fault})

    def _probe(self) -> Callable[[], str | None]:
        """A function that says why the work cannot be loaded where it runs, if it cannot."""
        packed = self._dask.protocol.pickle.dumps(self._function)

        def probe() -> str | None:  # Nested, it travels by value and needs nothing installed.
            try:
                pickle.loads(packed)
            except Exception as error:
                return str(error)
            return None

        return probe

    def _count_workers(self) -> None:
        """Also check each worker that is new."""
        with self._connected():
            workers = self._client.nthreads()
            new = sorted(workers.keys() - self._checked)
            faults = self._client.run(self._probe(), workers=new, on_error="ignore") if new else {}
        _refuse_unfit({f"the worker at {worker}": fault for worker, fault in faults.items()})
        self._checked.update(new)
        threads = sum(workers.values())
        self._counted = time.monotonic()
        if threads:
            self.size, self._last_staffed = threads, self._counted
        elif self._counted - self._last_staffed > IDLE_SECONDS:
            raise InputError(
                f"the scheduler at {self._address} has had no worker for {IDLE_SECONDS:g} s; "
                f"start one with `dask worker {self._address}`"
            )

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Errors in here come from the client, never from the mapped function."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise InputError(
                f"the connection to the scheduler at {self._address} was lost; "
                "restart it and run again"
            ) from None
