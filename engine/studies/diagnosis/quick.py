"""The causes that need no solver: hours that are short in more scenarios than may be waived."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

import numpy as np

from engine.arrays import Flags
from engine.results.diagnosis import Cause
from engine.review.wording import among, hour_name, hour_spans, percent
from engine.studies.diagnosis.balances import Balance, balances
from engine.system import System


def ruled_out(system: System) -> bool:
    """Whether these checks alone prove that no schedule exists."""
    return next(quick_causes(system), None) is not None


def quick_causes(system: System) -> Iterator[Cause]:
    """Each limit that fails in some hour by itself; failing that, those that fail together."""
    short = [balance for balance in balances(system) if balance.short.any()]
    alone = False
    for balance in short:
        hours = _over_budget(system, balance.short) if balance.waivable else balance.short.any(0)
        if hours.any():
            alone = True
            yield _cause(system, balance, np.asarray(hours), beyond_waivers=balance.waivable)
    if alone or not short:
        return
    union = np.logical_or.reduce([balance.short for balance in short])
    by_day = not system.risk.hourly
    hours = _over_budget(system, union | (by_day & union.any(axis=1, keepdims=True)))
    if hours.any():
        hours &= union.any(axis=0)
        yield _budget_cause(system, union, hours, by_day=by_day)
        for balance in short:
            if (own := hours & balance.short.any(axis=0)).any():
                yield _cause(system, balance, own, beyond_waivers=False)


def _over_budget(system: System, short: Flags) -> Flags:
    return np.asarray(system.probability @ short > system.risk.budget)


def _cause(system: System, balance: Balance, hours: Flags, *, beyond_waivers: bool) -> Cause:
    """The figures are those of the worst hour, and of the worst scenario that waivers leave."""
    shortfall, names = balance.shortfall, system.scenario_names
    binding = {
        t: system.risk.worst_first(shortfall[:, t], t)[-1 if beyond_waivers else 0]
        for t in np.flatnonzero(hours).tolist()
    }
    order = sorted(binding, key=lambda t: -shortfall[binding[t], t])
    t = order[0]
    at, short = (binding[t], t), shortfall[:, t] > 0
    need, most = _figures(float(balance.need[at]), float(balance.most[at]), balance.unit)
    text = hour_name(t + 1, system.settings, capital=True)
    if np.ptp(shortfall[:, t]) > 0:
        text += f", scenario {names[at[0]]}"
    subject = "" if balance.subject is None else balance.subjects[balance.subject[at]]
    text += f": {balance.sentence.format(need=need, most=most, subject=subject)}."
    if len(names) > 1:
        text += f" It fails in {among(names, short)}"
        if beyond_waivers and not short.all():
            text += f": {_against_budget(system, short, t)}"
        text += "."
    if others := order[1:]:
        text += f" Also in {hour_spans(np.isin(range(system.hours), others), system.settings)}."
    return Cause(
        balance.limit,
        text,
        tuple(t + 1 for t in order),
        tuple(compress(names, short)),
        float(shortfall[at]),
        balance.unit,
    )


def _budget_cause(system: System, union: Flags, hours: Flags, *, by_day: bool) -> Cause:
    excess = system.probability @ union - system.risk.budget
    order = sorted(np.flatnonzero(hours).tolist(), key=lambda t: -excess[t])
    t = order[0]
    short = np.asarray(union.any(axis=1)) if by_day else union[:, t]
    when = hour_spans(hours, system.settings) if by_day else hour_name(t + 1, system.settings)
    text = (
        f"{when.capitalize()}: between them, the limits fail in "
        f"{among(system.scenario_names, short)}: {_against_budget(system, short, t)}"
        f"{' for the whole day' if by_day else ''}."
    )
    return Cause(
        "risk_budget",
        text,
        tuple(t + 1 for t in order),
        tuple(compress(system.scenario_names, short)),
        float(system.probability @ short - (1 - system.confidence[t])),
        "probability",
    )


def _against_budget(system: System, short: Flags, hour: int) -> str:
    budget = 1 - system.confidence[hour]
    return (
        f"{percent(float(system.probability @ short))} probability, where "
        f"{percent(budget) if budget else 'none'} may be waived"
    )


def _figures(need: float, most: float, unit: str) -> tuple[str, str]:
    """With enough decimals to tell the two apart."""
    if unit == "MW·s" and need >= 1000:
        need, most, unit = need / 1000, most / 1000, "GW·s"
    decimals = next((d for d in range(need < 100, 7) if round(need, d) != round(most, d)), 7)
    first, second = (f"{round(v, decimals):z,.10g} {unit}" for v in (need, most))
    return first, second
