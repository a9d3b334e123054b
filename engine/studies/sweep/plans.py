"""One setting over several values: the points of a sweep, and the paper's studies on any case."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.case import SETTINGS, Case, CaseError, Fault, Settings
from engine.case.values import to_text
from engine.system import System

MOST_POINTS = 12
OFF = "off"
"""In place of a value: the case solved without its frequency limits."""

SWEPT = {
    "confidence": "λ {}",
    "wind_inertia_s": "Hw {} s",
    "disturbance_fraction": "Loss {} of wind",
    "disturbance_mw": "Loss ≥ {} MW",
    "inertia_floor_mws": "Floor {} MW·s",
    "snsp_limit": "Non-synchronous ≤ {}",
}
"""The settings that can be swept, and how a point is named."""

_PAPER_CONFIDENCES = (0.95, 0.98, 1)
_LOSS_STEPS = (0.8, 1, 1.2)


@dataclass(frozen=True)
class Plan:
    """A setting, and its values as they are typed."""

    setting: str
    values: str

    def cases(self, case: Case) -> list[Case]:
        """The case at each value, in order and once each; raise CaseError with every fault."""
        if self.setting not in SWEPT:
            raise _refusal(self.setting, f"cannot be swept; choose from {', '.join(SWEPT)}")
        label = SETTINGS[self.setting].label
        words = [word for word in re.split(r"[\s,;]+", self.values.lower()) if word]
        if not 1 <= len(words) <= MOST_POINTS:
            raise _refusal(label, f"give 1 to {MOST_POINTS} values with commas between them")
        points, faults = {}, []
        for word in words:
            try:
                point = case.with_settings(**self._changes(word))
                points[point.settings] = point
            except CaseError as error:
                causes = (fault.cause for fault in error.faults)
                causes = (re.sub(f"^({self.setting}|frequency_security): ", "", c) for c in causes)
                faults += [Fault(label, None, None, cause) for cause in causes]
        if faults:
            raise CaseError(dict.fromkeys(faults))
        return list(points.values())

    def _changes(self, word: str) -> dict[str, object]:
        """A value also switches on whatever it would mean nothing without."""
        if word == OFF:
            return {"frequency_security": False}
        needed = {"virtual_inertia": True} if self.setting == "wind_inertia_s" else {}
        return {self.setting: word, "frequency_security": True, **needed}


def point_value(setting: str, settings: Settings) -> float | None:
    """The swept value, or None for a point without the limits or with the setting unset."""
    return getattr(settings, setting) if settings.frequency_security else None


def point_name(setting: str, settings: Settings) -> str:
    """What a point is called in tables and charts."""
    if (value := point_value(setting, settings)) is not None:
        return SWEPT[setting].format(to_text(value))
    unset = "Any non-synchronous share" if setting == "snsp_limit" else "Each farm's own Hw"
    return unset if settings.frequency_security else "No limits"


def usual_plan(setting: str, case: Case) -> Plan:
    """Values of the setting that suit the case."""
    system = System(case)
    if setting == "confidence":
        values = _confidences(system)
    elif setting == "wind_inertia_s":
        values = [4, 6, 8]
    elif setting == "disturbance_fraction":
        values = [min(share, 1) for share in _around(system.settings.disturbance_fraction or 0.25)]
    elif setting == "snsp_limit":
        values = [min(share, 1) for share in _around(system.settings.snsp_limit or 0.7)]
    elif setting == "inertia_floor_mws":
        half_mws = float(f"{system.units.inertia_mws.sum() / 2:.2g}")
        values = _around(system.settings.inertia_floor_mws or half_mws)
    else:
        largest = float(system.disturbance_mw.max() or system.units.p_max_mw.max())
        values = _around(system.settings.disturbance_mw or float(f"{largest:.2g}"))
    return Plan(setting, ", ".join(to_text(float(value)) for value in dict.fromkeys(values)))


def _confidences(system: System) -> list[float]:
    """The paper's, unless so few scenarios would make them alike: then waive two, one and none."""
    waived = np.cumsum(np.sort(system.probability))
    if waived[0] <= 1 - _PAPER_CONFIDENCES[1] + 1e-9:
        return list(_PAPER_CONFIDENCES)
    levels = [math.floor(100 * (1 - share) + 1e-7) / 100 for share in waived[:2][::-1]]
    return [*(level for level in levels if level > 0), 1]


def _around(value: float) -> list[float]:
    return [value if step == 1 else float(f"{step * value:.3g}") for step in _LOSS_STEPS]


def _confidence_and_off(case: Case) -> Plan:
    return Plan("confidence", f"{OFF}, {usual_plan('confidence', case).values}")


def _disturbance(case: Case) -> Plan:
    """Sweep whichever of the two settings decides the loss more often."""
    settings, wind_mw = case.settings, System(case).wind_mw.sum(axis=2)
    by_share = np.mean(settings.disturbance_fraction * wind_mw > settings.disturbance_mw) >= 0.5
    return usual_plan("disturbance_fraction" if by_share else "disturbance_mw", case)


@dataclass(frozen=True)
class Preset:
    """One of the paper's studies: its title, what it puts first, and its plan for a case."""

    title: str
    shows: str
    """One of cost, units, inertia and frequency."""
    plan: Callable[[Case], Plan]


PRESETS = {
    "table2": Preset("Table II: security and cost by λ", "cost", _confidence_and_off),
    "table3": Preset(
        "Table III: cost by Hw", "cost", lambda case: usual_plan("wind_inertia_s", case)
    ),
    "fig5": Preset(
        "Fig. 5: units running by λ", "units", lambda case: usual_plan("confidence", case)
    ),
    "fig6": Preset("Fig. 6: inertia by disturbance", "inertia", _disturbance),
    "fig8": Preset(
        "Fig. 8: with and without the limits",
        "frequency",
        lambda _case: Plan("confidence", f"{OFF}, 1"),
    ),
}


def _refusal(place: str, cause: str) -> CaseError:
    return CaseError([Fault(place, None, None, cause)])
