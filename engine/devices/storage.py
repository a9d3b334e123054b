"""Stores, which move energy between hours, hold response and may provide virtual inertia."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Floats, Relation, Term, Terms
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
        before = np.vstack([np.empty(len(self), dtype=object), made["level_mwh"][:-1]])
        before[0] = [mwh * weight for mwh in self.initial_mwh.tolist()]
        model.link(self.table, self._carry_over(made, before))
        model.require("store_power", self._power(made, given["store_virtual"], weight))
        model.require("store_energy", self._energy(made, before, weight))
        return made

    def _carry_over(self, made: Named, before: Terms) -> Iterator[Relation]:
        """In this sense, the dual is the value of a MWh in store."""
        gain, drain = self._gain_mwh.tolist(), self._drain_mwh.tolist()
        for (t, i), level in np.ndenumerate(made["level_mwh"]):
            change = gain[i] * made["charge_mw"][t, i] - drain[i] * made["discharge_mw"][t, i]
            yield before[t, i] + change - level == 0

    def _power(self, made: Named, virtual: Terms, weight: Term) -> Iterator[Relation]:
        for (t, i), discharge in np.ndenumerate(made["discharge_mw"]):
            charge, held = made["charge_mw"][t, i], made["store_reserve_mw"][t, i]
            out_mw, in_mw = float(self.discharge_mw[i]), float(self.charge_mw[i])
            yield charge <= in_mw * weight
            yield discharge + (out_mw / in_mw if in_mw else 0.0) * charge <= out_mw * weight
            draw = float(self._draw_mw[i]) * virtual[t, i]
            yield discharge - charge + held + draw <= out_mw * weight
            yield held <= float(self.reserve_capacity.values[t, i]) * weight

    def _energy(self, made: Named, before: Terms, weight: Term) -> Iterator[Relation]:
        offers = self.offers
        backing_mwh = self._backing_mwh[offers.member, offers.product].tolist()
        for (t, i), level in np.ndenumerate(made["level_mwh"]):
            yield level <= float(self.energy_mwh[i]) * weight
            if t == self.hours - 1:
                yield level >= float(self.final_mwh[i]) * weight
            if own := [o for o in np.flatnonzero(offers.member == i) if backing_mwh[o]]:
                needed = sum(backing_mwh[o] * made[offers.name][t, o] for o in own)
                yield needed <= level
                yield needed <= before[t, i]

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
        charged_mwh = np.arange(self.hours)[:, None] * self.charge_mw * self._gain_mwh
        yield Room(
            (Piece(np.minimum(self.initial_mwh + charged_mwh, self.energy_mwh)),), self._backing_mwh
        )

    def reach(self) -> Iterator[Piece]:
        """Its discharge rating, less what its inertia takes."""
        none = np.zeros(self.may_be_on.shape)
        yield Piece(none + self.discharge_mw)
        yield Piece(none - self._draw_mw, "store_virtual")
