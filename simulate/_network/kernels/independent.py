"""Deliveries in which no pair is lost and no link waits for another: each link's first counts.

That is the default, and without a queue of events it is several times faster than `events`.
"""

from typing import Any

from simulate._network.kernels.draws import (
    begin,
    compiled,
    failures,
    new_pair_error,
    storage_error,
    swap_error,
)
from simulate._network.kernels.records import Tables


@compiled
def fill_shots(tables: Tables, times: Any, errors: Any, seed: int) -> None:
    """For each shot, when each part is delivered and the error of each route's pair by then."""
    links, budget, run = tables.links, tables.budget, tables.run[0]
    begin(budget, seed)
    for shot in range(len(times)):
        for number in range(len(tables.parts)):
            part, end = tables.parts[number], 0.0
            for route in range(part.first, part.stop):
                for index in range(tables.routes[route].first, tables.routes[route].stop):
                    link = links[index]
                    channel = tables.channels[link.channel]
                    slot = failures(channel.hazard * channel.modes) + 1
                    link.aged_to = slot * link.slot_ms
                    end = max(end, link.aged_to)
            times[shot, number] = end
            for route in range(part.first, part.stop):
                first, stop, error = tables.routes[route].first, tables.routes[route].stop, 0
                # A site swaps when the later of its pairs is made. The ends wait for the delivery.
                near_until = end
                for index in range(first, stop):
                    link, far_until = links[index], end
                    if index + 1 < stop:
                        far_until = max(link.aged_to, links[index + 1].aged_to)
                        error ^= swap_error(budget, run)
                    near = near_until - link.aged_to + link.flight_ms
                    far = far_until - link.aged_to + link.flight_ms
                    error ^= new_pair_error(budget, link) ^ storage_error(
                        budget,
                        near * link.near_decay + far * link.far_decay,
                        near * link.near_dephasing + far * link.far_dephasing,
                    )
                    run.storage_ms += near + far
                    near_until = far_until
                errors[shot, route] = error
