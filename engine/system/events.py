"""The losses to be secured: the stated one, and the trip of each unit and import.

docs/theory/model.md derives the nadir rows. There is one for every moment of the fall, so the
worst is looked for in closed form, and moved to a coarse grid that many scenarios can share.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.devices.device import Device
from engine.system.rules import BROKEN_MW, Breach, Key, Kind, Quantities, Row

if TYPE_CHECKING:
    from engine.system.system import System

STATED = 0
"""The stated loss's place among the events. The trips follow it."""
_TICKS = 2**15
"""A nadir row's moment is exp(tick / _TICKS) seconds."""
_GRIDS = 2 ** np.arange(13, -1, -1)
_FIXED_GRID = 2**10
_CAUGHT = 0.9
"""The share of the worst breach that a row on a coarser grid must see."""
_FIRST_S = 1e-3


@dataclass(frozen=True, eq=False)
class Exposure:
    """Events along the last axis, and products along a further one for the response."""

    loss_mw: Floats
    inertia_mws: Floats
    """What is left."""
    response_mw: Floats
    load_mw: Floats

    def __getitem__(self, which: Any) -> Exposure:
        return Exposure(*(part[which] for part in vars(self).values()))


class Events:
    """The family of rows that keep the frequency limits after each event.

    The master holds the stated loss's RoCoF, and the reserve need its QSS and, with one product,
    its nadir. Everything else is a row here.
    """

    kinds: tuple[Kind, ...] = (Kind.ROCOF, Kind.QSS, Kind.NADIR)

    def __init__(self, system: System) -> None:
        self._system, settings, timing = system, system.settings, system.products.timing
        self.trips: list[tuple[Device, int]] = [
            (device, member)
            for device in (system.devices if settings.secure_trips else ())
            for member in np.flatnonzero(device.can_trip).tolist()
        ]
        self.tripping = list(dict.fromkeys(device for device, _ in self.trips))
        self.names = ["The stated loss", *(f"{d.names[i]} trips" for d, i in self.trips)]
        several = len(system.products) > 1
        self.need_rows = settings.frequency_security and (several or bool(self.trips))

        highest_hz = float(timing.trigger_hz.max())
        self._start_s = (
            timing.delay_s - (highest_hz - timing.trigger_hz) / settings.rocof_limit_hz_s
        )
        self._delivery_s = timing.delivery_s
        ends_s = self._start_s + self._delivery_s
        self.lag_s: Floats = self._start_s + self._delivery_s / 2
        """By product: how late its energy comes, as the nadir rows count it."""
        self._corners_s = np.unique(np.maximum([0.0, *self._start_s, *ends_s], 0.0))
        self._last_s = max(float(self._corners_s[-1]), _FIRST_S)
        """When the last ramp ends. From then on, the QSS rule takes over."""
        # Per MW·s of stored energy, and per MW of load.
        self._rocof_mw = 2 * settings.rocof_limit_hz_s / settings.nominal_hz
        self._rotor_mws = 2 * (settings.nadir_limit_hz - highest_hz) / settings.nominal_hz
        self._qss_relief = settings.damping_per_hz * settings.qss_limit_hz
        self._nadir_relief = settings.damping_per_hz * (highest_hz + settings.nadir_limit_hz) / 2
        excess_mw = np.maximum(system.disturbance_mw - self._nadir_relief * system.load_mw, 0.0)
        self.stated_mw: Floats = excess_mw * (several and settings.frequency_security)
        """The stated loss beyond what damping meets, by scenario and hour, where rows secure it."""
        sizes_mw = [system.disturbance_mw.max(), *(d.capacity_mw[i] for d, i in self.trips)]
        self.largest_mw = float(max(sizes_mw)) * self.need_rows

    def row(self, key: Key) -> Row:
        """In MW: the loss, less what meets it."""
        inertia, relief, counts = self._rocof_mw, 0.0, np.zeros(len(self._start_s))
        margin = float(key.kind == Kind.NADIR)
        if key.kind == Kind.QSS:
            inertia, relief, counts = 0.0, self._qss_relief, counts + 1
        elif key.kind == Kind.NADIR:
            seconds = min(math.exp(key.tick / _TICKS), self._last_s)
            inertia, relief = self._rotor_mws / seconds, self._nadir_relief
            counts = self._delivered(np.array(seconds))
        row = [("stored_mws", 0, -inertia), ("margin_mw", 0, margin)]
        row += [("holding_mw", k, -count) for k, count in enumerate(counts)]
        if key.subject == STATED:
            return [*row, ("loss_mw", 0, 1.0)]
        device, member = self.trips[key.subject - 1]
        offers = device.offers
        row += [(device.trip_series, member, 1.0), ("load_mw", 0, -relief)]
        row += [
            (offers.name, o, counts[offers.product[o]])
            for o in np.flatnonzero(offers.member == member).tolist()
        ]
        if device.switch:
            row.append((device.switch.decision, member, inertia * device.inertia_mws[member]))
        return row

    def every_key(self) -> Iterator[Key]:
        """With nadir rows 3% apart in time, which admit a loss up to 0.02% too large."""
        last = math.ceil(math.log(self._last_s) * _TICKS / _FIXED_GRID)
        ticks = [n * _FIXED_GRID for n in range(last - 4 * _TICKS // _FIXED_GRID, last + 1)]
        for t in range(self._system.hours if self.need_rows else 0):
            for event in range(not self.stated_mw.any(), len(self.names)):
                if event != STATED:
                    yield from (Key(t, Kind.ROCOF, event), Key(t, Kind.QSS, event))
                yield from (Key(t, Kind.NADIR, event, tick) for tick in ticks)

    def nadir_terms(self, shares: Floats) -> tuple[Floats, Floats, Floats]:
        """Moments as shares of the last: seconds, and the MW of a MW·s and of each product's MW."""
        seconds = shares * self._last_s
        return seconds, self._rotor_mws / seconds, self._delivered(seconds)

    def relieved_mw(self, loss_mw: Floats, load_mw: Floats) -> tuple[Floats, Floats]:
        """Whole losses, less the damping that the QSS row credits, and that the nadir rows do."""
        return loss_mw - self._qss_relief * load_mw, loss_mw - self._nadir_relief * load_mw

    def rocof_keys(self, least_mws: Floats) -> Iterator[Key]:
        """The trips that can break the RoCoF limit at least output, with so much stored energy."""
        for event, (device, member) in enumerate(self.trips if self.need_rows else (), start=1):
            left_mws = least_mws - device.inertia_mws[member]
            binds = device.least_loss_mw[:, member] > self._rocof_mw * left_mws
            binds &= device.may_be_on[:, member] & (device.least_loss_mw[:, member] > 0)
            yield from (Key(t, Kind.ROCOF, event) for t in np.flatnonzero(binds).tolist())

    def exposure(self, values: Quantities) -> Exposure:
        """Every event, by scenario or group and hour. The stated loss is ``loss_mw``."""
        stored, holding = values["stored_mws"], values["holding_mw"][..., None, :]
        parts = [(values["loss_mw"], stored, holding)]
        for device in self.tripping:
            own = np.flatnonzero(device.can_trip)
            lost_mws = device.status(values)[..., own] * device.inertia_mws[own]
            lost_mw = device.offers.by_product(values[device.offers.name])[..., own, :]
            parts.append(
                (values[device.trip_series][..., own], stored - lost_mws, holding - lost_mw)
            )
        loss, inertia, response = zip(*parts, strict=True)
        loss_mw = np.concatenate(loss, axis=2)
        return Exposure(
            loss_mw,
            np.maximum(np.concatenate(inertia, axis=2), 0.0),
            np.maximum(np.concatenate(response, axis=2), 0.0),
            np.broadcast_to(values["load_mw"], loss_mw.shape),
        )

    def breaches(self, values: Quantities) -> Iterator[Breach]:
        """In each group and hour, the worst broken row of each kind, ``margin_mw`` apart."""
        if not self.need_rows:
            return
        met = self.exposure(values)
        group, hour, event = at = np.nonzero(met.loss_mw > BROKEN_MW)
        loss, inertia, response, load = vars(met[at]).values()
        trip, ticks = event != STATED, np.zeros(len(loss), dtype=np.intp)
        excess = {
            Kind.ROCOF: trip * (loss - self._rocof_mw * inertia),
            Kind.QSS: trip * (loss - response.sum(axis=1) - self._qss_relief * load),
        }
        loss = loss - trip * self._nadir_relief * load
        seconds = self._worst_moment_s(loss, response)
        excess[Kind.NADIR] = self._nadir_excess_mw(loss, inertia, response, seconds)
        for kind, mw in excess.items():
            broken = np.flatnonzero(mw > BROKEN_MW)
            broken = broken[np.argsort(-mw[broken], kind="stable")]
            cell = group[broken] * self._system.hours + hour[broken]
            worst = broken[np.unique(cell, return_index=True)[1]]
            if kind == Kind.NADIR:
                ticks[worst] = self._ticks(loss[worst], inertia[worst], response[worst])
            for n in worst.tolist():
                key = Key(int(hour[n]), kind, int(event[n]), int(ticks[n]))
                yield Breach(key, int(group[n]), float(mw[n]))

    def excess_mw(self, met: Exposure) -> dict[Kind, Floats]:
        """By how much each of some whole losses breaks its worst row of each kind."""
        loss, inertia, response, load = vars(met).values()
        net_mw = loss - self._nadir_relief * load
        seconds = self._worst_moment_s(net_mw.ravel(), response.reshape(-1, len(self._start_s)))
        return {
            Kind.ROCOF: loss - self._rocof_mw * inertia,
            Kind.QSS: loss - response.sum(axis=-1) - self._qss_relief * load,
            Kind.NADIR: self._nadir_excess_mw(
                net_mw, inertia, response, seconds.reshape(loss.shape)
            ),
        }

    def _delivered(self, seconds: Floats) -> Floats:
        """The mean of each product's shape up to each moment, along a new last axis."""

        def area(until: Floats) -> Floats:
            since = until - self._start_s
            rising = np.clip(since, 0.0, self._delivery_s)
            return rising**2 / (2 * self._delivery_s) + np.maximum(since - self._delivery_s, 0.0)

        return (area(seconds[..., None]) - area(np.zeros(1))) / seconds[..., None]

    def _worst_moment_s(self, loss_mw: Floats, response_mw: Floats) -> Floats:
        """When the response first meets the loss, or else when the last ramp ends."""
        corners = self._corners_s
        shape = np.clip((corners[:, None] - self._start_s) / self._delivery_s, 0, 1)
        given_mw = response_mw @ shape.T
        rise_mw = np.diff(given_mw, axis=1)
        lacking_mw = loss_mw[:, None] - given_mw[:, :-1]
        share = np.divide(lacking_mw, rise_mw, out=(lacking_mw > 0) * 1.0, where=rise_mw > 0)
        return np.maximum(np.clip(share, 0, 1) @ np.diff(corners), _FIRST_S)

    def _nadir_excess_mw(
        self, loss_mw: Floats, inertia_mws: Floats, response_mw: Floats, seconds: Floats
    ) -> Floats:
        given_mw = (response_mw * self._delivered(seconds)).sum(axis=-1)
        return loss_mw - given_mw - self._rotor_mws * inertia_mws / seconds

    def _ticks(self, loss_mw: Floats, inertia_mws: Floats, response_mw: Floats) -> Ints:
        """For each breach, the moment on the coarsest grid that sees nearly all of it."""
        worst_s = self._worst_moment_s(loss_mw, response_mw)
        ticks = (np.log(worst_s) * _TICKS / _GRIDS[:, None]).round() * _GRIDS[:, None]
        ticks[:, worst_s >= self._last_s * (1 - 1e-12)] = math.ceil(math.log(self._last_s) * _TICKS)
        seconds = np.minimum(np.exp(ticks / _TICKS), self._last_s)
        seen = self._nadir_excess_mw(loss_mw, inertia_mws, response_mw, seconds)
        grid = (seen >= np.minimum(_CAUGHT * seen[-1], seen[-1])).argmax(axis=0)
        return ticks[grid, np.arange(len(loss_mw))].astype(np.intp)
