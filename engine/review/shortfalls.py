"""Where a dispatch falls short: shedding, surplus, an area's imbalance and overloads."""

from __future__ import annotations

from itertools import compress

import numpy as np

from engine.arrays import Floats
from engine.case.faults import listed
from engine.results.dispatch import OUTAGE_SLACK
from engine.results.result import Schedule
from engine.review.finding import Finding
from engine.review.spread import dispatched
from engine.review.wording import amount, counted, hour_spans
from engine.system import System

IMBALANCE = "an area out of balance"

NOISE_MW = 1e-3
_HARMFUL_SHARE, _LIKELY = 5e-4, 0.5
"""Shedding or overload is an alarm from this share of the day's energy, or this probability."""


def shortfalls(system: System, schedule: Schedule) -> dict[str, Finding]:
    """Shedding, surplus, imbalance and overload by name, for each that occurs in any scenario."""
    dispatch, kept = schedule.dispatch, dispatched(system, schedule)
    found, sent_mw = {}, _beyond_links_mw(system, schedule)
    lack_mw = np.dstack([sent_mw.sum(axis=2), -sent_mw]).clip(0)
    short = [*compress(system.grid.areas, lack_mw[kept].max(axis=(0, 1)) > NOISE_MW)]
    for name, opening, values in (
        ("load shedding", "Load is shed", dispatch.shed_mw),
        ("surplus output", "Output exceeds the load", dispatch.surplus_mw),
        (
            IMBALANCE,
            f"Power is lacking in {listed(short)}, beyond what links bring,",
            lack_mw.sum(axis=2),
        ),
        (
            "line overload",
            "Lines are overloaded",
            dispatch.overload_mw - np.abs(sent_mw).sum(axis=2),
        ),
        (
            "overload after an outage",
            "A line outage would overload others",
            dispatch.series.get(OUTAGE_SLACK, 0 * dispatch.shed_mw),
        ),
    ):
        occurs = (values > NOISE_MW) & kept[:, None]
        if occurs.any():
            expected_mwh = system.probability @ (values * occurs).sum(axis=1) * system.step_h
            load_mwh = system.probability @ system.load_mw.sum(axis=1) * system.step_h
            likely = system.probability @ occurs.any(axis=1) >= _LIKELY
            found[name] = Finding(
                "alarm" if likely or expected_mwh >= _HARMFUL_SHARE * load_mwh else "caution",
                f"{opening} in {occurs.any(axis=1).sum()} of {counted(len(kept), 'scenario')}, in "
                f"{hour_spans(occurs.any(axis=0), system.settings)}: up to "
                f"{amount(values[occurs].max())} MW, and {amount(expected_mwh)} MWh expected.",
            )
    return found


def _beyond_links_mw(system: System, schedule: Schedule) -> Floats:
    """What each area but the first sends to that one by no link. The model calls it overload."""
    if system.has_one_frequency:
        return np.zeros((*schedule.dispatch.overload_mw.shape, 0))
    return system.flows_mw(schedule.dispatch)[..., system.grid.own_lines :]
