import itertools

import pytest

from graphstates._kernels.loader import load_kernels
from graphstates._search.clock import Clock, TimeLimitError


@pytest.fixture
def work_limit(monkeypatch):
    """Ends each call after so many looks at its clock, and so at the same point on any machine."""
    load_kernels(Clock(None))  # Waiting for the compiler is no work.
    start = Clock.__init__

    def limit(checks):
        def counting(clock, *arguments):
            start(clock, *arguments)
            clock.checks = itertools.count()

        def check(clock):
            if next(clock.checks) >= checks:
                raise TimeLimitError

        monkeypatch.setattr(Clock, "__init__", counting)
        monkeypatch.setattr(Clock, "check", check)

    return limit
