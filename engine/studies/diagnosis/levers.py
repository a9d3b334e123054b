"""The settings that could be eased, each as round values from the nearest to the farthest."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np

from engine.case import SETTINGS, Case
from engine.case.products import wrong_triggers
from engine.review.wording import percent
from engine.studies.diagnosis.elastic import PENALTIES, forbidden
from engine.system import System
from engine.system.limits import LIMITS, NADIR, QSS, Limit

Changes = dict[str, str]
Lever = list[Changes]

SECURITY_OFF: Lever = [{"frequency_security": "false"}]

_MANTISSAS = (*range(100, 200, 2), *range(200, 500, 5), *range(500, 1000, 10))
_ROUND = sorted({round(m * 10.0**power, 3) for m in _MANTISSAS for power in range(-5, 5)})
"""Neighbours are within 2.5% of each other, or 0.001."""
_CONFIDENCES = [n / 1000 for n in (*range(999, 990, -1), *range(990, 0, -10))]
_MOST_HW_S = 30
_WIDEST = 4
"""Times the limit in force."""

_DEEDS = {
    "disturbance_mw": "lower the fixed loss to {} MW",
    "disturbance_fraction": "lower the loss to {} of the wind",
    "confidence": "lower λ to {}",
    "wind_inertia_s": "set Hw to {} s",
    "base_reserve_fraction": "lower the base reserve to {} of the load",
    **{each.setting: f"widen the {each.subject} limit to {{}} {each.unit}" for each in LIMITS},
    "inertia_floor_mws": "lower the inertia floor to {} MW·s",
    "snsp_limit": "raise the non-synchronous limit to {}",
    "products_off": "switch every product on",
    "guarantee": "stop guaranteeing λ on fresh wind",
    "secure_trips": "stop securing the trips",
    "secure_line_outages": "stop securing line outages",
    "virtual_inertia": "switch virtual inertia on",
    "frequency_security": "switch frequency security off",
    **{name: f"allow {what} at {{}} per MWh" for name, what in PENALTIES.items()},
}


def in_words(changes: Mapping[str, str]) -> str:
    """For example "Lower λ to 0.9"."""
    *others, last = (
        _DEEDS[name].format(
            percent(float(value)) if name.endswith(("fraction", "snsp_limit")) else value
        )
        for name, value in changes.items()
    )
    text = f"{', '.join(others)} and {last}" if others else last
    return text[0].upper() + text[1:]


def levers(case: Case) -> list[Lever]:
    """All that leave the limits as they are, the least drastic first."""
    found = chain(_levers(case), _rule_levers(case))
    return [lever for lever in found if lever]


def wider_limits(case: Case, blamed: Collection[str]) -> list[Lever]:
    """A lever for each frequency limit that a cause names."""
    settings = case.settings
    ceilings = {NADIR: settings.nominal_hz / 2, QSS: NADIR.value(settings)}

    def wider(limit: Limit) -> Lever:
        now = limit.value(settings)
        most = min(_WIDEST * now, ceilings.get(limit, np.inf))
        return _lever(limit.setting, (v for v in _ROUND if now < v <= most))

    found = (wider(limit) for limit in LIMITS if {limit.key, "frequency", "trip"} & {*blamed})
    return [lever for lever in found if lever]


def _levers(case: Case) -> Iterator[Lever]:
    settings, farms = case.settings, case.wind_farms

    def lower(name: str) -> Lever:
        now = getattr(settings, name)
        return _lever(name, (v for v in (*reversed(_ROUND), 0) if v < now))

    if (len(farms) or len(case.table("storage"))) and not settings.virtual_inertia:
        yield [{"virtual_inertia": "true"}]
    for name in reversed(forbidden(case)):
        yield [{name: f"{SETTINGS[name].default:g}"}]
    yield lower("base_reserve_fraction")
    if settings.frequency_security:
        yield lower("disturbance_mw")
        yield lower("disturbance_fraction") if len(farms) else []
    if len(case.scenarios) > 1 and System(case).risk.matters:
        yield _lever("confidence", (v for v in _CONFIDENCES if v < settings.confidence))
    if len(farms) and settings.frequency_security:
        now = settings.wind_inertia_s
        least = farms["inertia_s"].min() if now is None else now
        constants = (n / 10 for n in range(1, 10 * _MOST_HW_S + 1))
        yield _lever("wind_inertia_s", (v for v in constants if v > least))


def _rule_levers(case: Case) -> Iterator[Lever]:
    settings, triggers_hz = case.settings, case.table("products")["trigger_hz"]
    if settings.products_off and not wrong_triggers(
        triggers_hz, replace(settings, products_off="")
    ):
        yield [{"products_off": ""}]
    floors = (v for v in (*reversed(_ROUND), 0) if v < settings.inertia_floor_mws)
    yield _lever("inertia_floor_mws", floors)
    if settings.snsp_limit is not None:
        yield _lever("snsp_limit", (n / 100 for n in range(101) if n / 100 > settings.snsp_limit))
    if settings.secure_line_outages and "overload_cost" in forbidden(case):
        yield [{"secure_line_outages": "false"}]
    for name in ("guarantee", "secure_trips") if settings.frequency_security else ():
        if getattr(settings, name):
            yield [{name: "false"}]


def _lever(name: str, values: Iterable[float]) -> Lever:
    return [{name: f"{value:.10g}"} for value in values]
