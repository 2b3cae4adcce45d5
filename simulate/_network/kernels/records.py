"""The arrays that the kernels read and keep their state in.

A Pauli error is one byte: three bits of X and three of Z, one for each source of errors. The error
that is really there is their parity, and each source's own bits show what it alone would do.
"""

from typing import Any, NamedTuple

import numpy as np

SOURCES = ("pairs", "waiting", "gates")
PAIRS, WAITING, GATES = 1, 2, 4
#: Multiplied by a source, these give its X error and its Z error.
X_BITS, Z_BITS = 1, 8
ALL_SOURCES = 7
#: Bit n of this is the parity of n.
PARITY = 0b10010110

NONE = -1
IDLE, TRYING, HOLDING = 0, 1, 2


def _record(whole: str = "", real: str = "") -> "np.dtype[np.void]":
    return np.dtype([(n, np.int64) for n in whole.split()] + [(n, float) for n in real.split()])


#: One link of one route.
LINK = _record(
    # Its rounds of purification, and where its row of `STORED` starts.
    "route channel purify first_stored "
    # The swap with the link before it waits for a pair over these links, or with NONE for any.
    "swap_low swap_high "
    # The site at its start and the memories that it frees there; whether it waits for the link
    # before it, to share them.
    "site reserved in_turn "
    # While it holds a pair: at the pair's first link `high` and `error`, at its last `low`.
    "state stored low high error",
    "slot_ms cutoff_ms flight_ms verdict_ms swap_success error_hazard x_share xy_share "
    "near_decay far_decay near_dephasing far_dephasing "
    # The last slot that came too early for it, and up to when its qubits have been aged.
    "after_slot aged_to expires storage_ms",
)
#: A link's attempts, and the rows of `members` that list the routes' links which share them.
CHANNEL = _record("first stop first_trying trying", "slot_ms hazard modes slot")
#: A pair that is being purified. `verdict_ms` is when its ends know whether it has `failed`.
STORED = _record("rounds error failed", "aged_to verdict_ms expires storage_ms")
#: A route that `keeps` its pairs frees a site's memories with the swap, any other at its end.
ROUTE = _record("first stop part keeps claims near_step far_step far_site far_spare unclaimed")
#: The routes that must hold their pairs at once.
PART = _record("first stop missing", "horizon")
SITE = _record("limit first stop next used peak")
#: Memories for a route, or for a qubit that is prepared and then takes `step`.
CLAIM = _record("size route step")
#: A two-qubit gate or a measurement, the steps that follow it on its qubits, and what it frees.
STEP = _record("part inputs first_next second_next frees missing")
#: Times that are closer than `slack_ms` are one moment.
RUN = _record(
    "limited made todo fresh",
    "least_slack_ms slack_ms gate_hazard reading_hazard storage_ms",
)


class Tables(NamedTuple):
    """All that the kernels of waiting read and change."""

    links: Any
    channels: Any
    members: Any
    stored: Any
    routes: Any
    parts: Any
    sites: Any
    claims: Any
    steps: Any
    run: Any
    budget: Any
    """The hazard that is left until the next error."""
    alarms: Any
    """A tournament tree of the times of each channel's and then each link's next event."""
    winners: Any
    todo: Any
    """Steps that can run, and as ~s the sites that have freed memories."""
    fresh: Any
    """The links that have got their pair at this moment."""


PAIR, CX, CZ, CLIFFORD, MEASURE, FEED, AGE, HOLD, DEPOLARIZE, READ = range(10)
#: One operation on the errors. `start` and `stop` are columns of the times; `hazard` is for each ms
#: where a qubit is stored. `pauli` has an X bit and a Z bit, or those of a Clifford's images.
OPERATION = _record("kind qubit other pauli start stop", "hazard dephasing after_choice at_least")
