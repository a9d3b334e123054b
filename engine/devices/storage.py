"""Stores, which move energy between hours, hold response and may provide virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Floats, Relation, Term, Terms, over_spells
from engine.case import Case
from engine.devices.device import Device
from engine.devices.offers import Ladder
from engine.devices.parts import Algebra, Charge, Input, Market, Piece, Port, Room, Switch

Named = Mapping[str, Terms]


class Stores(Device):
    """There is no binary between charge and discharge, so a store can burn a surplus."""

    table = "storage"
    title = "Store"
    label = "Storage"
    series = ("discharge_mw", "charge_mw", "level_mwh", "store_reserve_mw")
    reserve_series = "store_reserve_mw"
    switch = Switch(
        "store_virtual",
        "storage_inertia",
        ("Energy only", "Virtual inertia"),
        ("Store's inertia on", "Store's inertia off"),
        "Giving virtual inertia",
    )
    inertia_source = "Virtual"
    links_hours = True

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        settings, column = case.settings, self.column
        self.discharge_mw = self.capacity_mw = column("discharge_mw")
        self.charge_mw = column("charge_mw", self.discharge_mw)
        self.energy_mwh = column("energy_mwh")
        self.initial_mwh = column("initial_mwh", self.energy_mwh / 2)
        self.final_mwh = column("final_mwh", self.initial_mwh)
        self._gain_mwh = column("charge_efficiency") * self.step_h
        """Per MW of charge."""
        self._drain_mwh = self.step_h / column("discharge_efficiency")
        charged_mwh = np.arange(self.hours)[:, None] * self.charge_mw * self._gain_mwh
        self._fullest_mwh = np.minimum(self.initial_mwh + charged_mwh, self.energy_mwh)
        """The highest level before each hour."""
        self._kept_mwh = (self.final_mwh - charged_mwh[::-1]).clip(0)
        """The lowest after it, from which the final level can still be reached."""
        self._backing_mwh = self.products.duration_h / column("discharge_efficiency")[:, None]
        """What must be in store for a MW of each product."""
        self.inertia_mws = column("inertia_mws")
        self._draw_mw = 2 * self.inertia_mws * settings.rocof_limit_hz_s / settings.nominal_hz
        """The power that its inertia takes at the RoCoF limit."""
        can_draw = (self._draw_mw > 0) & (self._draw_mw <= self.discharge_mw + self.charge_mw)
        self._too_small = (self._draw_mw > 0) & ~can_draw
        self.may_be_on &= can_draw & settings.virtual_inertia

        self.offers = self.read_offers(case)
        most_mw = np.minimum(self.offers.total_mw, self.discharge_mw + self.charge_mw)
        self.reserve_capacity = Piece(np.tile(most_mw, (self.hours, 1)))
        self.inputs = {"store_virtual": Input(decision="store_virtual")}
        self._price = column("energy_cost") * self.step_h
        self.charges = [
            Charge("virtual_inertia", "store_virtual", column("inertia_cost") * self.step_h),
            Charge("generation", "discharge_mw", self._price),
            self.offers.charge,
        ]

    def notes(self) -> Iterator[str]:
        """Inertia that a store's rating can never back."""
        for i in np.flatnonzero(self._too_small & self.settings.virtual_inertia):
            yield (
                f"{self.names[i]} gives no inertia: at the RoCoF limit, {self.inertia_mws[i]:,g} "
                f"MW·s would draw {self._draw_mw[i]:,.4g} MW, which is beyond its rating."
            )

    @property
    def ports(self) -> list[Port]:
        """Its discharge, and its charge."""
        bus, none = self.locate(), np.zeros(self.may_be_on.shape)
        return [
            Port("discharge_mw", bus, none, none + self.discharge_mw, role="converter"),
            Port("charge_mw", bus, none - self.charge_mw, none, -1.0, role="demand"),
        ]

    def add_dispatch(self, model: Algebra, given: Named, weight: Term) -> dict[str, Terms]:
        """Discharge, charge, the level at the end of each hour, and response."""
        made = {name: model.variables(name, self.may_be_on.shape) for name in self.series}
        made |= self.offers.add(model, made["store_reserve_mw"], weight)
        before = np.vstack([self.initial_mwh * weight, made["level_mwh"][:-1]])
        model.link(self.table, self._carry_over(made, before))
        model.require("store_power", self._power(made, given["store_virtual"], weight))
        model.require("store_energy", self._energy(made, before, weight))
        return made

    def _carry_over(self, made: Named, before: Terms) -> Relation:
        """In this sense, the dual is the value of a MWh in store."""
        change = self._gain_mwh * made["charge_mw"] - self._drain_mwh * made["discharge_mw"]
        return before + change - made["level_mwh"] == 0

    def _power(self, made: Named, virtual: Terms, weight: Term) -> Iterator[Relation]:
        discharge, charge, held = made["discharge_mw"], made["charge_mw"], made["store_reserve_mw"]
        out_mw, in_mw = self.discharge_mw, self.charge_mw
        ratio = np.divide(out_mw, in_mw, out=np.zeros(len(self)), where=in_mw > 0)
        yield charge <= in_mw * weight
        yield discharge + ratio * charge <= out_mw * weight
        yield discharge - charge + held + self._draw_mw * virtual <= out_mw * weight
        yield held <= self.reserve_capacity.values * weight

    def _energy(self, made: Named, before: Terms, weight: Term) -> Iterator[Relation]:
        offers, level = self.offers, made["level_mwh"]
        yield level <= self.energy_mwh * weight
        yield level[-1] >= self.final_mwh * weight
        own = offers.member[:, None] == np.arange(len(self))
        backing_mwh = own * self._backing_mwh[offers.member, offers.product, None]
        needed = made[offers.name] @ backing_mwh
        yield from ((needed <= mwh).where(backing_mwh.any(axis=0)) for mwh in (level, before))

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """Each hour trades energy with the store at its value, and the level is left to chance.

        Summed over the day, that trade is each level times the fall in value after it. A level is
        at most full, and at least what backs the response of the hours on either side.
        """
        value = market.carried[self.table]
        fall = value - np.concatenate([value[:, 1:], 0 * value[:, :1]], axis=1)
        level = np.minimum(fall, 0.0) * self.energy_mwh
        level[:, 0] -= value[:, 0] * self.initial_mwh
        level[:, -1] += np.maximum(fall[:, -1], 0.0) * self.final_mwh
        rent = np.pad(np.maximum(fall[:, :-1], 0.0) / 2, ((0, 0), (1, 1), (0, 0)))
        backing = (rent[:, :-1] + rent[:, 1:])[..., None] * self._backing_mwh
        ladder = self.offers.ladder(market.response[self.table] - backing)
        out = self._price - market.price["discharge_mw"] + value * self._drain_mwh
        into = -market.price["charge_mw"] - value * self._gain_mwh
        without = self._best(out, into, ladder, self.discharge_mw)
        yield Piece(level + without)
        providing = self._best(out, into, ladder, self.discharge_mw - self._draw_mw)
        yield Piece(providing - without, "store_virtual")

    def _best(self, out: Floats, into: Floats, ladder: Ladder, top_mw: Floats) -> Floats:
        """The least cost of an hour, at these costs of discharge and of charge.

        The net output is at a corner. At any net output, it pays to cycle all or nothing.
        """
        out_mw, in_mw = self.discharge_mw, self.charge_mw
        costs = []
        for corner in (-in_mw, 0 * top_mw, top_mw, *(top_mw - np.moveaxis(ladder.tops_mw, -1, 0))):
            net_mw = np.maximum(np.minimum(corner, top_mw), -in_mw)
            least_mw, most_mw = (
                np.maximum(-net_mw, 0.0),
                in_mw * (out_mw - net_mw) / (out_mw + in_mw),
            )
            cycling = np.minimum((out + into) * least_mw, (out + into) * most_mw)
            costs.append(out * net_mw + cycling + ladder.cost(top_mw - net_mw))
        return np.min(costs, axis=0)

    def response_room(self, wind_mw: Floats) -> Iterator[Room]:
        """Its rating less what its inertia takes, and the energy that it could have stored."""
        none = np.zeros(self.may_be_on.shape)
        draw_mw = np.minimum(self._draw_mw, self.discharge_mw)
        yield Room((Piece(none + self.discharge_mw), Piece(none - draw_mw, "store_virtual")))
        yield Room((Piece(self._fullest_mwh),), self._backing_mwh)

    def most_over_spells_mw(self) -> Floats:
        """No more than it could have stored before, less what it must keep to end the day."""
        steps, most_mw = over_spells(np.ones(self.hours)), np.zeros((self.hours, self.hours))
        for i, held_mw in enumerate(self.reserve_capacity.values[0]):
            given_mw = (self._fullest_mwh[:, i, None] - self._kept_mwh[:, i]) / self._drain_mwh[i]
            most_mw += np.minimum(given_mw + steps * held_mw, steps * self.discharge_mw[i])
        return most_mw

    def reach(self) -> Iterator[Piece]:
        """Its discharge rating, less what its inertia takes."""
        none = np.zeros(self.may_be_on.shape)
        yield Piece(none + self.discharge_mw)
        yield Piece(none - self._draw_mw, "store_virtual")
