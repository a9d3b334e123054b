"""Pairing a result file with the case that it was solved for."""

from __future__ import annotations

import numpy as np

from engine.case import Case
from engine.results.result import Result
from engine.review.review import Review
from engine.system import System

_NOISE = 1e-2


def review_of(case: Case, result: Result) -> Review:
    """The case under the result's settings. Raises ValueError if the two do not fit."""
    case = case.with_settings(**result.settings.to_dict())
    review = Review(case, System(case), result)
    if difference := _difference(review):
        raise ValueError(f"the result is not from this case: they differ in {difference}")
    return review


def _difference(review: Review) -> str | None:
    system, schedule = review.system, review.schedule
    names = {
        **{
            f"their {d.title.lower()}s": d.names == schedule.members[d.table]
            for d in system.devices
        },
        "their scenarios": system.scenario_names == schedule.scenario_names,
        "the number of hours": system.hours == len(schedule.inertia_mws),
    }
    if not all(names.values()):
        return next(what for what, same in names.items() if not same)
    dispatch, kept = schedule.dispatch, review.kept
    served = sum(fleet.supply_mw.sum(axis=2) for fleet in review.fleets)
    available = (dispatch.wind_mw + dispatch.wind_reserve_mw).sum(axis=2) + dispatch.curtailed_mw
    inertia = system.inertia_mws(system.decisions(schedule.status))
    pairs = {
        "inertia": (inertia, schedule.inertia_mws),
        "load": (system.load_mw[kept], (served + dispatch.shed_mw - dispatch.surplus_mw)[kept]),
        "wind": (system.wind_mw.sum(axis=2)[kept], available[kept]),
        "the disturbance": (system.disturbance_mw, schedule.frequency.disturbance_mw),
    }
    differing = (what for what, (a, b) in pairs.items() if not np.allclose(a, b, 1e-6, _NOISE))
    return next(differing, None)
