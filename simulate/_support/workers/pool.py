"""What local processes and a Dask cluster have in common."""

from typing import Any, Protocol

from simulate._support.errors import InputError

POLL_SECONDS = 0.5
LOST = (
    "one piece of work ended every worker that tried it, perhaps for lack of memory; "
    "use fewer workers or a smaller input"
)


class LostWorkError(InputError):
    """One item ended every worker that tried it."""


class Pool(Protocol):
    """Workers for `size` items at a time. `result` waits for a job that `submit` returned."""

    size: int

    def submit(self, item: Any) -> Any: ...
    def result(self, job: Any) -> Any: ...
    def close(self) -> None: ...
