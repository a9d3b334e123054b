"""Stored energy, the frequency after each event, and the risk that is waived."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.verification.breaches import Axis, Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.day import ROUNDING_MW, Array
from engine.verification.device import Devices, holding_mw
from engine.verification.swing import drops

_FREQUENCY_SHARE = 1e-6
_PROBABILITY = 1e-9
_FIGURES = {
    "rocof_hz_s": ("RoCoF", "Hz/s", "rocof_limit_hz_s"),
    "nadir_hz": ("the drop at the nadir", "Hz", "nadir_limit_hz"),
    "qss_hz": ("the lasting drop", "Hz", "qss_limit_hz"),
}


def stored_energy(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """The reported energy is that of the devices that count."""
    day, true = claim.day, _stored_mws(devices)
    tolerance = 1e-9 * np.abs(true)
    yield misreported(claim.inertia_mws, true, tolerance, [day.each_step], "stored energy (MW·s)")


def inertia_floor(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """No hour stores less."""
    day, floor = claim.day, claim.day.settings.inertia_floor_mws
    text = "stored energy is {} MW·s below the floor"
    yield beyond(floor - _stored_mws(devices), 2e-9 * floor, [day.each_step], text)


def waived_probability(claim: Claim) -> Iterator[Breaches]:
    """No more is waived than the confidence leaves."""
    day, text = claim.day, "the waived probability is {} more than the confidence allows"
    if day.settings.risk_scope == "hour":
        allowed = 1 - day.hourly("confidence", day.settings.confidence)
        yield beyond(day.probability @ claim.waived - allowed, _PROBABILITY, [day.each_step], text)
        return
    waived = claim.waived.any(axis=1)
    yield beyond(day.probability @ waived - (1 - day.settings.confidence), _PROBABILITY, [], text)
    left_out = waived * (~claim.waived).sum(axis=1)
    yield beyond(left_out, 0, [day.each_scenario], "its waiver leaves out {} steps of the day")


class _Events:
    """Each figure's range in some events, by scenario, step and event.

    The stored dispatch is rounded, and without damping the least shortfall means a drop without
    bound. So each event is worked out at both ends of the tolerance on power.
    """

    def __init__(self, claim: Claim, shape: tuple[int, ...]) -> None:
        self._claim, self._day = claim, claim.day
        self._least = {key: np.zeros(shape) for key in _FIGURES}
        self._most = {key: np.zeros(shape) for key in _FIGURES}

    def _integrate(
        self,
        at: tuple[Any, ...],
        loss_mw: Array,
        stored_mws: Array,
        held_mw: Array,
        doubt_mw: float,
    ) -> None:
        """The events at some places, with the loss known to within ``doubt_mw``."""
        day, settings = self._day, self._day.settings
        timing = day.products[["trigger_hz", "delay_s", "delivery_s"]].to_numpy().T
        way = np.array([[1], [-1]])
        ends = drops(
            np.maximum(loss_mw - way * doubt_mw, 0).ravel(),
            np.tile(np.maximum(stored_mws, 0) / settings.nominal_hz, 2),
            np.tile(settings.damping_per_hz * day.load_mw[at[:2]], 2),
            np.concatenate(np.maximum(held_mw + way[..., None] * day.tolerance_mw, 0)),
            timing,
        )
        for key in _FIGURES:
            both = ends[key].reshape(2, len(loss_mw))
            self._least[key][at], self._most[key][at] = both.min(axis=0), both.max(axis=0)

    def _reported(self, figures: dict[str, Array], after: str) -> Iterator[Breaches]:
        """The worst of each scenario and step is what the integration gives."""
        for key, (name, unit, _) in _FIGURES.items():
            least, most = (end[key].max(axis=2, initial=0) for end in (self._least, self._most))
            nearest = np.clip(figures[key], least, most)
            tolerance, what = _FREQUENCY_SHARE * nearest, f"{name}{after} ({unit})"
            yield misreported(figures[key], nearest, tolerance, self._day.events, what)

    def _within_limits(self, excused: ArrayLike, *names: Axis) -> Iterator[Breaches]:
        for key, (name, unit, setting) in _FIGURES.items():
            limit = getattr(self._day.settings, setting)
            excess = np.where(excused, 0, self._least[key] - limit)
            text = f"{name} is {{}} {unit} beyond the limit of {limit:g}"
            axes = (*self._day.events, *names)
            yield beyond(excess if names else excess[..., 0], _FREQUENCY_SHARE * limit, axes, text)


class StatedLoss(_Events):
    """The loss that the settings state, met by all the inertia and response."""

    def __init__(self, claim: Claim, devices: Devices) -> None:
        day = claim.day
        super().__init__(claim, (*day.load_mw.shape, 1))
        share = day.settings.disturbance_fraction * day.wind_mw.sum(axis=2)
        self._loss_mw = np.maximum(share, day.hourly("disturbance_mw", day.settings.disturbance_mw))
        s, t = np.nonzero(self._loss_mw)
        stored_mws, held_mw = _stored_mws(devices)[t], holding_mw(devices)[s, t]
        self._integrate((s, t, 0), self._loss_mw[s, t], stored_mws, held_mw, 0.0)

    def figures(self) -> Iterator[Breaches]:
        """The reported figures are those that the integration gives."""
        claim, loss = self._claim, self._loss_mw
        yield misreported(
            claim.disturbance_mw, loss, 1e-9 * loss, self._day.events, "the loss (MW)"
        )
        yield from self._reported(claim.drops, "")

    def limits(self) -> Iterator[Breaches]:
        """All three limits hold wherever they are not waived."""
        return self._within_limits(self._claim.waived[..., None])


class Trips(_Events):
    """The loss of each unit and import, with its own inertia and response."""

    def __init__(self, claim: Claim, devices: Devices) -> None:
        tripping = [(each, mw) for each in devices if (mw := each.lost_mw()) is not None]
        self._names = [f"the trip of {name}" for each, _ in tripping for name in each.members]
        super().__init__(claim, (*claim.day.load_mw.shape, len(self._names)))
        stored_mws, held_mw, first = _stored_mws(devices), holding_mw(devices), 0
        for device, lost_mw in tripping:
            s, t, i = np.nonzero(lost_mw > 0)
            left_mws = stored_mws[t] - device.stored_mws()[t, i]
            left_mw = held_mw[s, t] - device.holdings_mw[s, t, i]
            self._integrate((s, t, first + i), lost_mw[s, t, i], left_mws, left_mw, ROUNDING_MW)
            first += len(device.members)

    def figures(self) -> Iterator[Breaches]:
        """The reported figures are the worst of any trip."""
        return self._reported(self._claim.trip_drops, " after the worst trip")

    def limits(self) -> Iterator[Breaches]:
        """All three limits hold after each, but in a scenario that is dropped whole."""
        return self._within_limits(self._claim.dropped.reshape(-1, 1, 1), self._names)


def _stored_mws(devices: Devices) -> Array:
    return np.sum([device.stored_mws().sum(axis=1) for device in devices], axis=0)
