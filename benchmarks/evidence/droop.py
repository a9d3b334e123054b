"""Great Britain's dynamic products on their droop curves, beside the ramps that stand for them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from benchmarks.table import print_table
from engine.physics.frequency import Response
from engine.physics.products import ProductResponse, Timing

_NOMINAL_HZ, _DEADBAND_HZ = 50.0, 0.015
_STEP_S, _SPAN_S = 0.001, 15.0


@dataclass(frozen=True)
class Service:
    """A droop curve from the dead band, through a knee, to the whole holding."""

    name: str
    holding_mw: float
    knee_hz: float
    knee_share: float
    full_hz: float
    delay_s: float
    delivery_s: float

    def asked_mw(self, drop_hz: float) -> float:
        """What the curve asks for."""
        corners = (_DEADBAND_HZ, self.knee_hz, self.full_hz)
        return self.holding_mw * float(np.interp(drop_hz, corners, (0, self.knee_share, 1)))

    def trigger_hz(self, way_up: float) -> float:
        """The drop that lies a share of the way from the knee to the top of the curve."""
        return self.knee_hz + way_up * (self.full_hz - self.knee_hz)


SERVICES = (
    Service("DR", 460, _DEADBAND_HZ, 0, 0.2, 2, 8),
    Service("DM", 420, 0.1, 0.05, 0.2, 0.5, 0.5),
    Service("DC", 1180, 0.2, 0.05, 0.5, 0.5, 0.5),
)


@dataclass(frozen=True)
class Event:
    """A loss that the three services meet."""

    loss_mw: float = 1800
    inertia_mws: float = 120_000
    damping_mw_hz: float = 200

    def on_curves_hz(self) -> float:
        """The nadir if each follows its curve as late and as slowly as its terms allow."""
        drops, given_mw = [0.0], [0.0] * len(SERVICES)
        while len(drops) * _STEP_S < _SPAN_S:
            for k, service in enumerate(SERVICES):
                seen_hz = drops[max(len(drops) - 1 - round(service.delay_s / _STEP_S), 0)]
                reach_mw = service.holding_mw * _STEP_S / service.delivery_s
                given_mw[k] = min(service.asked_mw(seen_hz), given_mw[k] + reach_mw)
            short_mw = self.loss_mw - sum(given_mw) - self.damping_mw_hz * drops[-1]
            if short_mw <= 0:
                break
            drops.append(drops[-1] + _STEP_S * short_mw / (2 * self._inertia))
        return _NOMINAL_HZ - drops[-1]

    def on_ramps_hz(self, way_up: float) -> float:
        """The model's nadir, with each service triggered that far up its curve."""
        rows = [(s.trigger_hz(way_up), s.delay_s, s.delivery_s) for s in SERVICES]
        timing = Timing(*np.array([(_DEADBAND_HZ, 0, 10), *rows]).T)
        holding_mw = [0, *(service.holding_mw for service in SERVICES)]
        fall = ProductResponse(self.loss_mw, self._inertia, holding_mw, self.damping_mw_hz, timing)
        return _NOMINAL_HZ - float(fall.nadir_hz())

    def on_one_ramp_hz(self) -> float:
        """The model's nadir, with all three as primary response that takes 10 s."""
        held_mw = sum(service.holding_mw for service in SERVICES)
        fall = Response(self.loss_mw, self._inertia, held_mw, self.damping_mw_hz, _DEADBAND_HZ, 10)
        return _NOMINAL_HZ - float(fall.nadir_hz())

    @property
    def _inertia(self) -> float:
        return self.inertia_mws / _NOMINAL_HZ


EVENTS = (
    Event(),
    Event(damping_mw_hz=0),
    Event(loss_mw=1400),
    Event(inertia_mws=200_000),
    Event(inertia_mws=300_000),
)


def least_safe_way_up(event: Event) -> float:
    """The lowest triggers, in twentieths of the curves, whose nadir is not above the curves'."""
    nadir_hz = event.on_curves_hz()
    return next(n / 20 for n in range(21) if event.on_ramps_hz(n / 20) <= nadir_hz)


def report() -> None:
    """Print the nadirs, and the triggers that suit the first event and that suit all."""
    ways = [least_safe_way_up(event) for event in EVENTS]
    tried = (0.0, ways[0], max(ways))
    print_table(
        "Droop curves and ramps: the nadir, Hz",
        (
            *("loss, MW", "inertia, MW·s", "damping, MW/Hz", "droop curves", "one 10 s ramp"),
            *(f"triggers {way:.0%} up" for way in tried),
        ),
        (
            [
                *(f"{value:,.0f}" for value in vars(event).values()),
                *(f"{hz:.3f}" for hz in (event.on_curves_hz(), event.on_one_ramp_hz())),
                *(f"{event.on_ramps_hz(way):.3f}" for way in tried),
            ]
            for event in EVENTS
        ),
    )
    print_table(
        "The services as products",
        ("product", "MW", "delay_s", "delivery_s", *(f"trigger_hz, {way:.0%} up" for way in tried)),
        (
            [s.name, f"{s.holding_mw:,}", s.delay_s, s.delivery_s]
            + [f"{s.trigger_hz(way):.3f}" for way in tried]
            for s in SERVICES
        ),
    )
