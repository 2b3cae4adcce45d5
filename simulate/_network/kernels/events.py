"""Deliveries event by event, where routes share modes and memories, and pairs get lost.

An event is a slot with a success, a verdict of purification or a cut-off, so failed attempts cost
nothing. Pairs carry the Pauli errors that they really have, since those decide a purification.
"""

import math
from typing import Any

import numpy as np

from simulate._network.kernels.draws import (
    any_but_identity,
    begin,
    compiled,
    failures,
    inner,
    new_pair_error,
    pauli,
    storage_error,
    strikes,
    swap_error,
)
from simulate._network.kernels.records import (
    ALL_SOURCES,
    GATES,
    HOLDING,
    IDLE,
    NONE,
    PARITY,
    TRYING,
    Z_BITS,
    Tables,
)

#: Beyond this, floating point cannot tell a slot from the next.
_LAST_EXACT_SLOT = 2.0**52
_RELATIVE_ROUNDING = 2.0**-50


@inner
def _set_alarm(t: Tables, number: int, time: float) -> None:
    node, winner = len(t.alarms) // 2 + number, number
    t.alarms[node], t.winners[node] = time, number
    while node > 1:
        if t.alarms[node ^ 1] < time:
            time, winner = t.alarms[node ^ 1], t.winners[node ^ 1]
        node >>= 1
        if t.alarms[node] == time and t.winners[node] == winner:
            return
        t.alarms[node], t.winners[node] = time, winner


@inner
def _set_link_alarm(t: Tables, index: int, time: float) -> None:
    if t.alarms[len(t.alarms) // 2 + len(t.channels) + index] != time:
        _set_alarm(t, len(t.channels) + index, time)


@inner
def _expiry_alarm(t: Tables, expires: float) -> Any:
    """A pair can still be used at the moment of its cut-off."""
    return expires + 2 * t.run[0].slack_ms


@inner
def _draw_slot(t: Tables, number: int, after_slot: float) -> None:
    """Find a channel's next slot with a success."""
    channel = t.channels[number]
    channel.slot = after_slot + failures(channel.hazard * channel.modes) + 1
    _set_alarm(t, number, channel.slot * channel.slot_ms)


@inner
def _start(t: Tables, index: int, now: float, after_cutoff: bool) -> None:
    """A link starts empty, on its own clock. After a cut-off the attempt under way counts."""
    link, slack = t.links[index], t.run[0].slack_ms
    last_slot = np.floor((now + 3 * slack) / link.slot_ms)
    link.after_slot = last_slot if after_cutoff else np.ceil((now - slack) / link.slot_ms)
    link.state, link.stored = TRYING, 0
    _set_link_alarm(t, index, np.inf)
    channel = t.channels[link.channel]
    channel.first_trying = channel.first
    channel.trying += 1
    if channel.trying == 1:
        is_shared = channel.stop - channel.first > 1
        _draw_slot(t, link.channel, last_slot if is_shared else link.after_slot)


@inner
def _serve(t: Tables, number: int, now: float) -> None:
    """Hand the successes of a slot to the routes, the earlier ones first."""
    channel = t.channels[number]
    attempt = 0.0
    if channel.modes > 1:  # The slot has a success, so the first is a truncated geometric draw.
        some = -math.expm1(-channel.hazard * channel.modes)
        attempt = np.floor(-math.log1p(-np.random.random() * some) / channel.hazard)
        attempt = min(attempt, channel.modes - 1)
    while t.links[t.members[channel.first_trying]].state != TRYING:
        channel.first_trying += 1
    unseen, member = channel.trying, channel.first_trying
    while unseen and attempt < channel.modes:
        index = t.members[member]
        link = t.links[index]
        member += 1
        unseen -= link.state == TRYING
        if link.state != TRYING or link.after_slot == channel.slot < _LAST_EXACT_SLOT:
            continue  # It started within this slot.
        if link.stored:
            _purify(t, index, now)
        if link.state != TRYING:
            continue
        while link.stored <= link.purify and attempt < channel.modes:
            pair = t.stored[link.first_stored + link.stored]
            pair.rounds, pair.failed, pair.error = 0, 0, new_pair_error(t.budget, link)
            pair.aged_to, pair.storage_ms = now - link.flight_ms, 0.0
            pair.verdict_ms, pair.expires = now, now + link.cutoff_ms
            link.stored += 1
            t.run[0].made += 1
            attempt += 1 if attempt + 1 >= channel.modes else 1 + failures(channel.hazard)
        _purify(t, index, now)
    if channel.trying:
        _draw_slot(t, number, channel.slot)


@inner
def _drop(t: Tables, link: Any, place: int) -> None:
    link.stored -= 1
    for later in range(place, link.first_stored + link.stored):
        t.stored[later] = t.stored[later + 1]


@inner
def _purify(t: Tables, index: int, now: float) -> None:
    """Act on all that a link's ends know by now, up to holding the finished pair."""
    link, moment = t.links[index], now + t.run[0].slack_ms
    place, alarm = link.first_stored, np.inf
    while place < link.first_stored + link.stored:
        pair = t.stored[place]
        is_known = pair.verdict_ms <= moment
        if (is_known and pair.failed) or _expiry_alarm(t, pair.expires) <= now:
            _drop(t, link, place)
            continue
        if is_known and pair.rounds == link.purify:
            _hold(t, index, pair)
            return
        other = link.first_stored
        while other < place and (
            t.stored[other].rounds != pair.rounds or t.stored[other].verdict_ms > moment
        ):
            other += 1
        if is_known and other < place:
            _dejmps(t, link, t.stored[other], pair, now)
            _drop(t, link, place)
            place, alarm = link.first_stored, np.inf
            continue
        alarm = min(alarm, _expiry_alarm(t, pair.expires), np.inf if is_known else pair.verdict_ms)
        place += 1
    _set_link_alarm(t, index, alarm)


@inner
def _rotated(t: Tables, link: Any, pair: Any, now: float) -> Any:
    """The error of a pair by now, after the rotations of DEJMPS, which exchange Y and Z."""
    ms = now - pair.aged_to
    decay, dephasing = link.near_decay + link.far_decay, link.near_dephasing + link.far_dephasing
    error = pair.error ^ storage_error(t.budget, ms * decay, ms * dephasing)
    pair.aged_to, pair.storage_ms = now, pair.storage_ms + 2 * ms
    return error ^ (error // Z_BITS)


@inner
def _dejmps(t: Tables, link: Any, kept: Any, measured: Any, now: float) -> None:
    """CX from the kept pair to the other at each end, which then compare their outcomes."""
    first, second = _rotated(t, link, kept, now), _rotated(t, link, measured, now)
    kept.error = first ^ (second & ALL_SOURCES * Z_BITS)
    differ = PARITY >> ((first ^ second) & ALL_SOURCES) & 1
    for _ in range(2):
        if strikes(t.budget, t.run[0].gate_hazard):
            fault = any_but_identity(16)
            kept.error ^= pauli(fault, GATES)
            differ ^= fault >> 2 & 1
        differ ^= strikes(t.budget, t.run[0].reading_hazard)
    kept.rounds, kept.failed = kept.rounds + 1, differ
    kept.verdict_ms, kept.expires = now + link.verdict_ms, min(kept.expires, measured.expires)
    kept.storage_ms += measured.storage_ms


@inner
def _hold(t: Tables, index: int, pair: Any) -> None:
    """A link has its pair. Swaps follow once all pairs of this moment are there."""
    link, run = t.links[index], t.run[0]
    link.state, link.low, link.high = HOLDING, index, index
    link.error, link.aged_to = pair.error, pair.aged_to
    link.expires, link.storage_ms = pair.expires, pair.storage_ms
    _set_link_alarm(t, index, _expiry_alarm(t, link.expires))
    t.channels[link.channel].trying -= 1
    if not t.channels[link.channel].trying:
        _set_alarm(t, link.channel, np.inf)
    t.fresh[run.fresh] = index
    run.fresh += 1


@inner
def _release(t: Tables, site: int, memories: int) -> None:
    if site != NONE and memories:
        t.sites[site].used -= memories
        _add_todo(t, ~site)


@inner
def _add_todo(t: Tables, task: int) -> None:
    t.todo[t.run[0].todo] = task
    t.run[0].todo += 1


@inner
def _age_ends(t: Tables, pair: Any, far_link: Any, near_link: Any, now: float) -> None:
    """Charge a pair for the storage of one link's far qubit and of another's near one."""
    far, near = now - far_link.aged_to, now - near_link.aged_to
    pair.storage_ms += far + near
    pair.error ^= storage_error(
        t.budget,
        far * far_link.far_decay + near * near_link.near_decay,
        far * far_link.far_dephasing + near * near_link.near_dephasing,
    )


@inner
def _can_swap(t: Tables, route: Any, index: int) -> Any:
    """Whether the pair that starts at this link can be joined to the one before it."""
    if index == route.first or index == route.stop:
        return False
    before, link = t.links[index - 1], t.links[index]
    if before.state != HOLDING or link.state != HOLDING:
        return False
    return link.swap_low == NONE or (before.low == link.swap_low and link.high == link.swap_high)


@inner
def _swap_around(t: Tables, index: int, now: float) -> bool:
    """Make the swaps that a new pair allows, and tell whether it then spans its route."""
    route, failed = t.routes[t.links[index].route], False
    low = high = index
    # Unless swaps are nested, those of one moment happen together, and one failure spoils all.
    while not (failed and t.links[low + 1].swap_low != NONE):
        if _can_swap(t, route, low):
            middle, low = low, t.links[low - 1].low
        elif _can_swap(t, route, high + 1):
            middle, high = high + 1, t.links[high + 1].high
        else:
            break
        pair, link = t.links[low], t.links[middle]
        _age_ends(t, pair, t.links[middle - 1], link, now)
        pair.error ^= link.error ^ swap_error(t.budget, t.run[0])
        pair.storage_ms += link.storage_ms
        pair.expires = min(pair.expires, link.expires)
        link.low = t.links[middle - 1].high = NONE
        pair.low, pair.high, t.links[high].low = low, high, low
        _set_link_alarm(t, middle, np.inf)
        failed |= link.swap_success < 1 and np.random.random() >= link.swap_success
        if route.keeps:
            _release(t, link.site, link.reserved)
    for lost in range(low, high + 1 if failed else low):
        _start(t, lost, now, False)
    if not failed:
        _set_link_alarm(t, low, _expiry_alarm(t, t.links[low].expires))
    return not failed and high + 1 - low == route.stop - route.first


@inner
def _expire(t: Tables, index: int, now: float) -> None:
    """Drop a pair at its cut-off."""
    link = t.links[index]
    route, stop = t.routes[link.route], link.high + 1
    t.parts[route.part].missing += stop - index == route.stop - route.first
    for lost in range(index, stop):
        _start(t, lost, link.expires, True)
    channel = t.channels[link.channel]
    if stop == index + 1 and channel.stop - channel.first == 1 and not link.purify:
        needed = min(_next_pair_ms(t, route, index - 1), _next_pair_ms(t, route, stop))
        needed = _horizon(t, route.part, now) if needed == np.inf else needed
        _skip_unused_pairs(t, link, needed - t.run[0].slack_ms)


@inner
def _next_pair_ms(t: Tables, route: Any, index: int) -> Any:
    """A time before which a neighbour surely has no pair."""
    if not route.first <= index < route.stop:
        return np.inf
    link = t.links[index]
    return t.channels[link.channel].slot * link.slot_ms if link.state == TRYING else 0.0


@inner
def _skip_unused_pairs(t: Tables, link: Any, until: float) -> None:
    """Go on to a link's first pair that lasts until it can be of use."""
    channel = t.channels[link.channel]
    hazard, slot = channel.hazard * channel.modes, channel.slot
    held = np.floor((link.cutoff_ms + 3 * t.run[0].slack_ms) / link.slot_ms)
    last, odds = (until - link.cutoff_ms) / link.slot_ms, 1 / math.expm1(hazard)
    while slot < last:
        cycles = (last - slot) / (1 + odds + held)
        # By the gamma tail bound, so many cycles overshoot with a chance below e^-40.
        skipped = np.floor(cycles - 9 * math.sqrt(cycles) - 40)
        if skipped >= 1:
            slot += skipped * (1 + held)
            slot += np.random.poisson(np.random.standard_gamma(skipped) * odds)
        else:
            slot += held + failures(hazard) + 1
        t.run[0].made += 1
    channel.slot = slot
    _set_alarm(t, link.channel, slot * link.slot_ms)


@inner
def _hand_over(t: Tables, number: int, now: float, errors: Any) -> None:
    """A route's pair goes to the circuits of its ends."""
    route = t.routes[number]
    pair = t.links[route.first]
    _age_ends(t, pair, t.links[route.stop - 1], pair, now)
    errors[number] = pair.error
    t.run[0].storage_ms += pair.storage_ms
    _set_link_alarm(t, route.first, np.inf)
    for index in range(route.first, route.stop):
        t.links[index].state = IDLE
        if index == route.first or not route.keeps:
            _release(t, t.links[index].site, t.links[index].reserved)
    _release(t, route.far_site, route.far_spare)
    _supply(t, route.near_step)
    _supply(t, route.far_step)


@inner
def _supply(t: Tables, step: int) -> None:
    """One more input of a step is there."""
    if step != NONE:
        t.steps[step].missing -= 1
        if not t.steps[step].missing:
            _add_todo(t, step)


@inner
def _start_route(t: Tables, number: int, now: float) -> None:
    for index in range(t.routes[number].first, t.routes[number].stop):
        if not t.links[index].in_turn:
            _start(t, index, now, False)


@inner
def _run_sites(t: Tables, now: float, times: Any) -> None:
    """Run every step that has its inputs, and grant freed memories in the order of the claims."""
    run = t.run[0]
    while run.todo:
        run.todo -= 1
        task = t.todo[run.todo]
        if task >= 0:
            step = t.steps[task]
            times[step.part] = times[len(t.parts) + len(t.routes) + task] = now
            _release(t, step.frees, 1)
            _supply(t, step.first_next)
            _supply(t, step.second_next)
            continue
        site = t.sites[~task]
        while site.next < site.stop and site.used + t.claims[site.next].size <= site.limit:
            claim = t.claims[site.next]
            site.next, site.used = site.next + 1, site.used + claim.size
            site.peak = max(site.peak, site.used)
            _supply(t, claim.step)
            if claim.route != NONE:
                t.routes[claim.route].unclaimed -= 1
                if not t.routes[claim.route].unclaimed:
                    _start_route(t, claim.route, now)


@inner
def _reset(t: Tables) -> None:
    for number in range(len(t.parts)):
        part = t.parts[number]
        part.missing, part.horizon = part.stop - part.first, 0.0
    for number in range(len(t.steps)):
        t.steps[number].missing = t.steps[number].inputs
    for number in range(len(t.sites)):
        t.sites[number].next, t.sites[number].used = t.sites[number].first, 0
        _add_todo(t, ~number)
    for number in range(len(t.routes)):
        t.routes[number].unclaimed = t.routes[number].claims
        if not t.run[0].limited:
            _start_route(t, number, 0.0)


@inner
def _use_fresh_pairs(t: Tables, now: float, times: Any, errors: Any) -> None:
    run = t.run[0]
    for place in range(run.fresh):
        index = t.fresh[place]
        link = t.links[index]
        route = t.routes[link.route]
        if index + 1 < route.stop and t.links[index + 1].in_turn:
            _start(t, index + 1, now, False)
        # The swaps of another new pair may have taken this one already.
        is_alone = link.state == HOLDING and link.low == link.high == index
        if not (is_alone and _swap_around(t, index, now)):
            continue
        part = t.parts[route.part]
        part.missing -= 1
        times[route.part] = now
        if run.limited:
            times[len(t.parts) + link.route] = now
            _hand_over(t, link.route, now, errors)
        elif not part.missing:
            for number in range(part.first, part.stop):
                _hand_over(t, number, now, errors)
    run.fresh = 0


@inner
def _horizon(t: Tables, number: int, now: float) -> Any:
    """A time before which a part cannot be delivered. It is found anew once it has passed."""
    part = t.parts[number]
    if part.horizon <= now:
        for route in range(part.first, part.stop):
            for index in range(t.routes[route].first, t.routes[route].stop):
                part.horizon = max(part.horizon, _next_pair_ms(t, t.routes[route], index))
    return part.horizon


@compiled
def fill_shots(t: Tables, times: Any, errors: Any, seed: int, most_pairs: int) -> int:
    """Fill a row of `times` and of `errors` for each shot, and return how many were finished.

    The times are those of the parts, and with a limit on memories of the routes and the steps.
    """
    run = t.run[0]
    begin(t.budget, seed)
    for shot in range(len(times)):
        now, run.slack_ms = 0.0, run.least_slack_ms
        _reset(t)
        while True:
            _run_sites(t, now, times[shot])
            now = t.alarms[1]
            if now == np.inf:
                break
            run.slack_ms = max(run.least_slack_ms, now * _RELATIVE_ROUNDING)
            while t.alarms[1] <= now + run.slack_ms:
                if run.made > most_pairs:
                    return shot
                time, index = t.alarms[1], t.winners[1] - len(t.channels)
                if index < 0:
                    _serve(t, t.winners[1], time)
                elif t.links[index].state == TRYING:
                    _purify(t, index, time)
                else:
                    _expire(t, index, time)
            _use_fresh_pairs(t, now, times[shot], errors[shot])
    return len(times)
