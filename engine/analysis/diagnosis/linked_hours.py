"""Needs that no price can meet, because minimum times and ramps tie the hours together."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace
from itertools import compress

import numpy as np

from engine.analysis.diagnosis.trials import Trials
from engine.analysis.wording import amount, hour_spans
from engine.arrays import Floats
from engine.case.faults import listed
from engine.diagnosis import Cause
from engine.model.commitment import fixed_status
from engine.study import Study

_STEPS = 64
_NO_LIMIT = 1e9
_WHY = "with the units' minimum times, ramps and fixed hours"


def linked_cause(study: Study, trials: Trials) -> Iterator[Cause]:
    """Why a study that forbids nothing has no schedule. Every claim rests on a proof."""
    calm = study.with_loss(0)
    without_loss = trials.feasible(calm) if study.settings.frequency_security else False
    if without_loss:
        yield _frequency(study, trials)
    elif without_loss is False:
        base = study.base_reserve_mw
        bare = trials.feasible(_with_base(calm, 0 * base)) if base.any() else False
        if bare:
            words = ("base_reserve", "the base reserve", "It")
            yield _narrowed(study, trials, base, lambda mw: _with_base(calm, mw), words)
        elif bare is False:
            yield _units(study)


def _with_base(study: Study, base_mw: Floats) -> Study:
    other = copy(study)
    other.base_reserve_mw = base_mw
    return other


def _frequency(study: Study, trials: Trials) -> Cause:
    any_rocof = copy(study)
    any_rocof.settings = replace(study.settings, rocof_limit_hz_s=_NO_LIMIT)
    answer = trials.feasible(any_rocof)
    limit, subject = "frequency", "the frequency limits"
    if answer:
        limit, subject = "rocof", "the RoCoF limit"
    elif answer is False:
        study, subject = any_rocof, "the nadir and QSS limits"
    words = (limit, subject, "The loss")
    return _narrowed(study, trials, study.disturbance_mw, study.with_loss, words)


def _narrowed(
    study: Study,
    trials: Trials,
    asked_mw: Floats,
    asking: Callable[[Floats], Study],
    words: tuple[str, str, str],
) -> Cause:
    """A shortest run of hours that cannot have what is asked, and by how much it misses."""
    hour = np.arange(study.hours)

    def fails(first: int, last: int, less_mw: float = 0.0) -> bool:
        within = (first <= hour) & (hour <= last)
        return trials.feasible(asking(np.maximum(asked_mw - less_mw, 0) * within)) is False

    last = bisect_left(range(study.hours - 1), True, key=lambda t: fails(0, t))
    first = bisect_left(range(1, last + 1), True, key=lambda t: not fails(t, last))
    step_mw = float(asked_mw[:, first : last + 1].max()) / _STEPS
    less_mw = step_mw * bisect_left(
        range(1, _STEPS), True, key=lambda n: not fails(first, last, n * step_mw)
    )
    limit, subject, quantity = words
    when = hour_spans((first <= hour) & (hour <= last), study.settings).capitalize()
    text = f"{when}: {subject} cannot be held{' throughout' * (first < last)}, {_WHY}."
    if less_mw:
        text += f" {quantity} is at least {amount(less_mw)} MW too large."
    return Cause(limit, text, tuple(range(first + 1, last + 2)), (), less_mw or None, "MW")


def _units(study: Study) -> Cause:
    clash = np.logical_and(*fixed_status(study))
    text = (
        "The units' own rules conflict: their initial states, minimum times, ramps and fixed "
        "hours allow no schedule, even with no loss, no reserve and nothing forbidden."
    )
    if clash.any():
        names = listed([*compress(study.units.names, np.asarray(clash.any(axis=0)))])
        when = hour_spans(clash.any(axis=1), study.settings).capitalize()
        text = f"{when}: the initial state and fixed hours hold {names} both on and off."
    return Cause("units", text, tuple((np.flatnonzero(clash.any(axis=1)) + 1).tolist()))
