"""The settings that could be eased, each as round values from the nearest to the farthest."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np

from engine.case import SETTINGS, Case
from engine.review.wording import percent
from engine.studies.diagnosis.elastic import PENALTIES, forbidden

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
    "rocof_limit_hz_s": "widen the RoCoF limit to {} Hz/s",
    "nadir_limit_hz": "widen the nadir limit to {} Hz",
    "qss_limit_hz": "widen the QSS limit to {} Hz",
    "virtual_inertia": "switch virtual inertia on",
    "frequency_security": "switch frequency security off",
    **{name: f"allow {what} at {{}} per MWh" for name, what in PENALTIES.items()},
}


def in_words(changes: Mapping[str, str]) -> str:
    """For example "Lower λ to 0.9"."""
    *others, last = (
        _DEEDS[name].format(percent(float(value)) if name.endswith("fraction") else value)
        for name, value in changes.items()
    )
    text = f"{', '.join(others)} and {last}" if others else last
    return text[0].upper() + text[1:]


def levers(case: Case) -> list[Lever]:
    """All that leave the limits as they are, the least drastic first."""
    return [lever for lever in _levers(case) if lever]


def wider_limits(case: Case, blamed: Collection[str]) -> list[Lever]:
    """A lever for each frequency limit that a cause names."""
    settings = case.settings
    nadir_hz, highest_hz = settings.nadir_limit_hz, settings.nominal_hz / 2

    def wider(name: str, most: float = np.inf) -> Lever:
        now = getattr(settings, name)
        return _lever(name, (v for v in _ROUND if now < v <= min(_WIDEST * now, most)))

    found = {
        "rocof": wider("rocof_limit_hz_s"),
        "nadir": wider("nadir_limit_hz", highest_hz),
        "qss": wider("qss_limit_hz", nadir_hz),
    }
    return [lever for limit, lever in found.items() if lever and {limit, "frequency"} & {*blamed}]


def _levers(case: Case) -> Iterator[Lever]:
    settings, farms = case.settings, case.wind_farms

    def lower(name: str) -> Lever:
        now = getattr(settings, name)
        return _lever(name, (v for v in (*reversed(_ROUND), 0) if v < now))

    if len(farms) and not settings.virtual_inertia:
        yield [{"virtual_inertia": "true"}]
    for name in reversed(forbidden(case)):
        yield [{name: f"{SETTINGS[name].default:g}"}]
    yield lower("base_reserve_fraction")
    if settings.frequency_security:
        yield lower("disturbance_mw")
        yield lower("disturbance_fraction") if len(farms) else []
    if len(case.scenarios) > 1 and (settings.frequency_security or settings.waiver == "scenario"):
        yield _lever("confidence", (v for v in _CONFIDENCES if v < settings.confidence))
    if len(farms) and settings.frequency_security:
        now = settings.wind_inertia_s
        least = farms["inertia_s"].min() if now is None else now
        constants = (n / 10 for n in range(1, 10 * _MOST_HW_S + 1))
        yield _lever("wind_inertia_s", (v for v in constants if v > least))


def _lever(name: str, values: Iterable[float]) -> Lever:
    return [{name: f"{value:.10g}"} for value in values]
