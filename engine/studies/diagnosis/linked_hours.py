"""Needs that no price can meet, because minimum times and ramps tie the hours together."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from engine.arrays import Floats
from engine.case.faults import listed
from engine.results.diagnosis import Cause
from engine.review.wording import amount, hour_spans
from engine.studies.diagnosis.trials import Trials
from engine.system import System

_STEPS = 64
_NO_LIMIT = 1e9
_WHY = "with the units' minimum times, ramps and fixed hours"


def linked_cause(system: System, trials: Trials) -> Iterator[Cause]:
    """Why a system that forbids nothing has no schedule. Every claim rests on a proof."""
    calm = system.with_loss(0)
    without_loss = trials.feasible(calm) if system.settings.frequency_security else False
    if without_loss:
        yield _frequency(system, trials)
    elif without_loss is False:
        base = system.base_reserve_mw
        bare = trials.feasible(calm.changed(base_reserve_mw=0 * base)) if base.any() else False
        if bare:
            words = ("base_reserve", "the base reserve", "It")
            yield _narrowed(
                system, trials, base, lambda mw: calm.changed(base_reserve_mw=mw), words
            )
        elif bare is False:
            yield _units(system)


def _frequency(system: System, trials: Trials) -> Cause:
    any_rocof = system.changed(settings=replace(system.settings, rocof_limit_hz_s=_NO_LIMIT))
    answer = trials.feasible(any_rocof)
    limit, subject = "frequency", "the frequency limits"
    if answer:
        limit, subject = "rocof", "the RoCoF limit"
    elif answer is False:
        system, subject = any_rocof, "the nadir and QSS limits"
    words = (limit, subject, "The loss")
    return _narrowed(system, trials, system.disturbance_mw, system.with_loss, words)


def _narrowed(
    system: System,
    trials: Trials,
    asked_mw: Floats,
    asking: Callable[[Floats], System],
    words: tuple[str, str, str],
) -> Cause:
    """A shortest run of hours that cannot have what is asked, and by how much it misses."""
    hour = np.arange(system.hours)

    def fails(first: int, last: int, less_mw: float = 0.0) -> bool:
        within = (first <= hour) & (hour <= last)
        return trials.feasible(asking(np.maximum(asked_mw - less_mw, 0) * within)) is False

    last = bisect_left(range(system.hours - 1), True, key=lambda t: fails(0, t))
    first = bisect_left(range(1, last + 1), True, key=lambda t: not fails(t, last))
    step_mw = float(asked_mw[:, first : last + 1].max()) / _STEPS
    less_mw = step_mw * bisect_left(
        range(1, _STEPS), True, key=lambda n: not fails(first, last, n * step_mw)
    )
    limit, subject, quantity = words
    when = hour_spans((first <= hour) & (hour <= last), system.settings).capitalize()
    text = f"{when}: {subject} cannot be held{' throughout' * (first < last)}, {_WHY}."
    if less_mw:
        text += f" {quantity} is at least {amount(less_mw)} MW too large."
    return Cause(limit, text, tuple(range(first + 1, last + 2)), (), less_mw or None, "MW")


def _units(system: System) -> Cause:
    clash = system.units.must_be_on & ~system.units.may_be_on
    text = (
        "The units' own rules conflict: their initial states, minimum times, ramps and fixed "
        "hours allow no schedule, even with no loss, no reserve and nothing forbidden."
    )
    if clash.any():
        names = listed([*compress(system.units.names, np.asarray(clash.any(axis=0)))])
        when = hour_spans(clash.any(axis=1), system.settings).capitalize()
        text = f"{when}: the initial state and fixed hours hold {names} both on and off."
    return Cause("units", text, tuple((np.flatnonzero(clash.any(axis=1)) + 1).tolist()))
