"""The stated loss in wind that the scenarios leave out, against what the running plant can give."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Flags, Floats
from engine.case import Case
from engine.devices.parts import Decisions
from engine.system.events import Exposure
from engine.system.limits import Limit

if TYPE_CHECKING:
    from engine.scenarios.fresh_wind import FreshWind, Sample
    from engine.system.system import System

_LEVELS, _FEWEST_LEVELS, _MOST_VALUES = 512, 16, 4_000_000
_TOLERANCE = 1e-6


class UnseenWind:
    """Arrays of total wind are by level or day, and then by hour."""

    def __init__(self, case: Case, system: System) -> None:
        self._case, self._system = case, system
        self.providers = [
            device for device in system.devices if device.reserve_series and len(device)
        ]
        self.load_mw: Floats = system.load_mw.min(axis=0)
        """The least of any scenario, which damps the least."""

    @property
    def matters(self) -> bool:
        """Whether the wind can make the loss larger."""
        return bool((self._free_mw < self._system.farms.capacity_mw.sum()).any())

    @property
    def sample(self) -> Sample | None:
        """The days on which a schedule is judged."""
        return self._fresh.sample

    @cached_property
    def envelope(self) -> Sample | None:
        """With ``guarantee``: the wind whose loss the first stage must be able to secure."""
        settings = self._system.settings
        if not (settings.guarantee and settings.frequency_security and self.matters):
            return None
        return self._fresh.envelope(
            self._system.confidence, self._free_mw, hourly=self._system.risk.hourly
        )

    def notes(self) -> Iterator[str]:
        """Where the guarantee is less than was asked."""
        settings = self._system.settings
        if not (settings.guarantee and settings.frequency_security and self.matters):
            return
        if not self.envelope:
            yield (
                "λ is not guaranteed on fresh wind: that takes a history of errors, or at least "
                "five scenarios that differ."
            )
        elif self.sample and self.sample.past and not self.envelope.past:
            yield (
                f"The history's {len(self.sample.total_mw):,} days are too few to confirm this λ, "
                "so the guarantee rests on a fit to them."
            )
        if self.envelope and self._system.confidence.max() > 0.999:
            yield "No sample can confirm λ = 1 on fresh wind. The guarantee there is 99.9%."

    def loss_mw(self, wind_mw: Floats) -> Floats:
        """The stated loss."""
        return np.maximum(
            self._system.least_loss_mw, self._system.settings.disturbance_fraction * wind_mw
        )

    def deliverable_mw(self, decisions: Decisions, wind_mw: Floats) -> Floats:
        """Holdings by product, on a new last axis, that the committed devices could keep.

        The fastest product is filled first. Where its cap leaves a choice, it is taken from those
        that could hold no slower one.
        """
        products = self._system.products
        order = np.argsort(self._system.events.lag_s, kind="stable").tolist()
        holding_mw = np.zeros((*wind_mw.shape, len(products)))
        offers_mw = np.vstack([device.offers.max_mw for device in self.providers])
        rooms = self._rooms(decisions, wind_mw)
        for place, k in enumerate(order):
            able_mw = np.minimum.reduce([_over(left, weights[:, k]) for left, weights in rooms])
            able_mw = np.clip(able_mw, 0, offers_mw[:, k])
            spare_mw = np.clip(
                rooms[0][0] - offers_mw[:, order[place + 1 :]].sum(axis=1), 0, able_mw
            )
            for part_mw in (spare_mw, able_mw - spare_mw):
                wanted_mw, there_mw = products.max_mw[k] - holding_mw[..., k], part_mw.sum(axis=-1)
                taken_mw = part_mw * np.minimum(_over(wanted_mw, there_mw), 1)[..., None]
                holding_mw[..., k] += taken_mw.sum(axis=-1)
                rooms = [(left - taken_mw * weights[:, k], weights) for left, weights in rooms]
        return holding_mw

    def figures(self, decisions: Decisions, wind_mw: Floats) -> dict[Limit, Floats]:
        """After the stated loss, with all that response held."""
        given = (self.loss_mw(wind_mw), self._system.inertia_mws(decisions), self.load_mw)
        loss_mw, inertia_mws, load_mw = np.broadcast_arrays(*given)
        held_mw = self.deliverable_mw(decisions, wind_mw)
        return self._system.figures(Exposure(loss_mw, inertia_mws, held_mw, load_mw))

    def can_hold(self, decisions: Decisions, wind_mw: Floats) -> Flags:
        """Where the limits can be kept, judged at the two nearest of many levels of wind."""
        system, members = self._system, sum(map(len, self.providers))
        count = int(np.clip(_MOST_VALUES // (system.hours * members), _FEWEST_LEVELS, _LEVELS))
        least_mw, span_mw = wind_mw.min(axis=0), np.maximum(np.ptp(wind_mw, axis=0), _TOLERANCE)
        levels_mw = least_mw + np.linspace(0, 1, count)[:, None] * span_mw
        figures = self.figures(decisions, levels_mw).items()
        holds = np.all(
            [a <= each.value(system.settings) * (1 + _TOLERANCE) for each, a in figures], 0
        )
        place, hour = (wind_mw - least_mw) / span_mw * (count - 1), np.arange(system.hours)
        below, above = (
            np.minimum(f(place), count - 1).astype(np.intp) for f in (np.floor, np.ceil)
        )
        return np.asarray(holds[below, hour] & holds[above, hour])

    def _rooms(self, decisions: Decisions, wind_mw: Floats) -> list[tuple[Floats, Floats]]:
        """Each provider's first limit, its second and so on: the bounds, and weights by product."""
        own = [list(device.response_room(wind_mw)) for device in self.providers]
        found = []
        for n in range(max(map(len, own))):
            bounds, weights = [], []
            for device, rooms in zip(self.providers, own, strict=True):
                room = rooms[min(n, len(rooms) - 1)]
                left = sum(piece.values * piece.factor(decisions) for piece in room.pieces)
                bounds.append(np.broadcast_to(left, (*wind_mw.shape, len(device))))
                weights.append(np.broadcast_to(room.weights, device.offers.max_mw.shape))
            found.append((np.concatenate(bounds, axis=-1), np.vstack(weights)))
        return found

    @cached_property
    def _fresh(self) -> FreshWind:
        from engine.scenarios.fresh_wind import FreshWind  # noqa: PLC0415 - slow, and often unused

        return FreshWind(self._case)

    @property
    def _free_mw(self) -> Floats:
        """The wind up to which the fixed loss is the larger."""
        share = self._system.settings.disturbance_fraction
        return self._system.least_loss_mw / share if share else np.full(self._system.hours, np.inf)


def _over(top: Floats, bottom: Floats) -> Floats:
    shape = np.broadcast_shapes(top.shape, bottom.shape)
    return np.divide(top, bottom, out=np.full(shape, np.inf), where=bottom > 0)
