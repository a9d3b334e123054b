"""Stored energy, the frequency after the loss, and the risk that is waived."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from engine.verification.breaches import Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.day import Array
from engine.verification.device import Devices, held_mw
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


class Events:
    """The loss in each scenario and step.

    The stored reserve is rounded, and without damping the least shortfall means a drop without
    bound. So each event is worked out at both ends of the reserve's tolerance.
    """

    def __init__(self, claim: Claim, devices: Devices) -> None:
        self._day, self._claim = (day := claim.day), claim
        self._stored_mws, self._held_mw = _stored_mws(devices), held_mw(devices)
        share = day.settings.disturbance_fraction * day.wind_mw.sum(axis=2)
        self._loss_mw = np.maximum(share, day.hourly("disturbance_mw", day.settings.disturbance_mw))

    def figures(self) -> Iterator[Breaches]:
        """The reported figures are those that the integration gives."""
        day, claim, loss = self._day, self._claim, self._loss_mw
        yield misreported(claim.disturbance_mw, loss, 1e-9 * loss, day.events, "the loss (MW)")
        worst = self._drops(-day.tolerance_mw)
        for key, (name, unit, _) in _FIGURES.items():
            reported = claim.drops[key]
            nearest = np.clip(reported, self._best[key], worst[key])
            tolerance = _FREQUENCY_SHARE * nearest
            yield misreported(reported, nearest, tolerance, day.events, f"{name} ({unit})")

    def limits(self) -> Iterator[Breaches]:
        """All three limits hold wherever they are not waived."""
        for key, (name, unit, setting) in _FIGURES.items():
            limit = getattr(self._day.settings, setting)
            excess = np.where(self._claim.waived, 0, self._best[key] - limit)
            text = f"{name} is {{}} {unit} beyond the limit of {limit:g}"
            yield beyond(excess, _FREQUENCY_SHARE * limit, self._day.events, text)

    @cached_property
    def _best(self) -> dict[str, Array]:
        return self._drops(self._day.tolerance_mw)

    def _drops(self, more_mw: float) -> dict[str, Array]:
        day, settings = self._day, self._day.settings
        inertia = self._stored_mws / settings.nominal_hz
        reserve = np.maximum(self._held_mw + more_mw, 0)
        damping = settings.damping_per_hz * day.load_mw
        return drops(self._loss_mw, inertia, damping, reserve, settings)


def _stored_mws(devices: Devices) -> Array:
    return np.sum([device.stored_mws() for device in devices], axis=0)
