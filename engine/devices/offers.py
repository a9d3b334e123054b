"""Response products, and what a device's members offer of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats, Term, Terms
from engine.case import Case
from engine.case.schema import PRIMARY
from engine.devices.parts import Algebra, Charge
from engine.physics.products import Timing


class ResponseProducts:
    """The primary product, which the settings describe, and then the rows of ``products``."""

    def __init__(self, case: Case) -> None:
        settings, table = case.settings, case.table("products")

        def column(name: str, primary: float) -> Floats:
            values = np.append(primary, table[name].to_numpy(dtype=float))
            return np.where(np.isnan(values), primary, values)

        self.names: list[str] = [PRIMARY, *table.index]
        self.timing = Timing(
            column("trigger_hz", settings.deadband_hz),
            column("delay_s", 0.0),
            column("delivery_s", settings.delivery_s),
        )
        self.duration_h = column("duration_min", settings.reserve_duration_min) / 60
        self.max_mw = column("max_mw", np.inf)

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Ladder:
    """Each member's offers as rungs along the last axis, the most profitable first."""

    mw: Floats
    margin: Floats
    """What a MW held costs, less what it is paid; zero or less."""

    @property
    def tops_mw(self) -> Floats:
        """The headroom that fills each rung and all before it."""
        return np.cumsum(self.mw, axis=-1)

    def cost(self, headroom_mw: ArrayLike) -> Floats:
        """That of the best use of so much headroom."""
        left_mw = np.asarray(headroom_mw)[..., None] - (self.tops_mw - self.mw)
        return (self.margin * np.clip(left_mw, 0.0, self.mw)).sum(axis=-1)


class Offers:
    """The most of each product that each member may hold, and its price per step.

    A dispatch has a *holding* for each offer above zero, under ``name``.
    """

    def __init__(self, name: str, max_mw: Floats, cost: Floats) -> None:
        self.name, self.max_mw, self.cost = name, max_mw, cost
        self.member, self.product = np.nonzero(max_mw)
        self.total_mw: Floats = max_mw.sum(axis=1)
        self.charge = Charge("reserve", name, cost[self.member, self.product])

    def add(self, model: Algebra, reserve: Terms, available: Term | Terms) -> dict[str, Terms]:
        """Split each member's reserve among its offers, each at most its MW times ``available``.

        A member with one offer needs no split, so the device itself must cap the whole.
        """
        split = np.bincount(self.member)[self.member] > 1
        if not split.any():
            return {self.name: reserve[:, self.member]}
        member, product = self.member[split], self.product[split]
        parts, owners = model.variables(self.name, (len(reserve), len(member))), np.unique(member)
        share = np.broadcast_to(available, reserve.shape)[:, member]
        model.require(f"{self.name}_sum", reserve[:, owners] == parts @ (member[:, None] == owners))
        model.require(f"{self.name}_caps", parts <= self.max_mw[member, product] * share)
        source = np.where(split, np.cumsum(split) - 1, len(member) + self.member)
        return {self.name: np.hstack([parts, reserve])[:, source]}

    def by_product(self, held: Floats) -> Floats:
        """Holdings, with members and products as the last two axes."""
        table = np.zeros((*held.shape[:-1], *self.max_mw.shape))
        table[..., self.member, self.product] = held
        return table

    def ladder(self, price: Floats) -> Ladder:
        """The offers at these prices, which have members and products as their last two axes."""
        margin = np.minimum(self.cost - price, 0.0)
        mw = np.broadcast_to(self.max_mw, margin.shape)
        if margin.shape[-1] == 1:
            return Ladder(mw, margin)
        order = np.argsort(margin, axis=-1)
        return Ladder(np.take_along_axis(mw, order, -1), np.take_along_axis(margin, order, -1))
