"""What every kind of device must say, and what it may leave as it is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints, Term, Terms, over_spells
from engine.case import Case
from engine.case.schema import TABLES
from engine.devices.offers import Offers, ResponseProducts
from engine.devices.parts import (
    Algebra,
    Charge,
    Decisions,
    Input,
    Market,
    Piece,
    Port,
    Room,
    Switch,
    hourly,
)

InertiaSource = Literal["Thermal", "Fixed", "Virtual"]


class Device(ABC):
    """All the rows of one table, its *members*, as arrays.

    Axes run scenario, hour, member. An "hour" is one step, and prices are per step. The names of
    decisions, inputs, variables and rows must differ from those of every other device.
    """

    table: ClassVar[str]
    title: ClassVar[str]
    """What one member is called in a table."""
    label: ClassVar[str]
    """What its output is called in a chart."""
    series: ClassVar[tuple[str, ...]]
    """Its entries in a result's dispatch that have a value for each member."""
    totals: ClassVar[tuple[str, ...]] = ()
    """Those with one value for all members."""
    reserve_series: ClassVar[str | None] = None
    switch: ClassVar[Switch | None] = None
    inertia_source: ClassVar[InertiaSource] = "Fixed"
    links_hours: ClassVar[bool] = False
    """Whether it carries something over that its bound must always put a value on."""
    scheduled: ClassVar[bool] = True
    """Whether tables and exports of the schedule list its members."""

    def __init__(self, case: Case) -> None:
        self.settings, self.rows = case.settings, case.table(self.table)
        self.step_h = case.settings.step_minutes / 60
        self.hours = len(case.hours)
        self.names: list[str] = list(self.rows.index)
        self.noun = TABLES[self.table].key
        self._buses = case.buses.index
        self.capacity_mw: Floats = np.full(len(self), np.nan)
        self.inertia_mws: Floats = np.zeros(len(self))
        """Each member's stored energy while it is on."""
        marks = self.rows.get("inertia_assumed", False)
        self.inertia_assumed: Flags = np.full(len(self), marks, dtype=bool)
        self.must_be_on: Flags = np.zeros((self.hours, len(self)), dtype=bool)
        self.may_be_on: Flags = ~self.must_be_on
        """With no switch, a member is on wherever it may be."""
        self.reserve_capacity = Piece(np.zeros((self.hours, len(self))))
        """The most reserve that each member can hold. Its only decision can be the switch."""
        self.products = ResponseProducts(case)
        none = np.zeros((len(self), len(self.products)))
        self.offers = Offers(f"{self.table}_held_mw", none, none)
        self.can_trip: Flags = np.zeros(len(self), dtype=bool)
        """Whose trip is an event. The loss is the series of its first port."""
        self.inputs: dict[str, Input] = {}
        self.charges: list[Charge] = []
        """All that it costs. The objective and the reported cost both come from these."""

    def __len__(self) -> int:
        return len(self.names)

    def column(self, name: str, blank: Floats | float = np.nan) -> Floats:
        """A column of its table."""
        values = self.rows[name].to_numpy(dtype=float)
        return np.where(np.isnan(values), blank, values)

    def hourly(self, case: Case, table: str, column: str, usual: Floats) -> Floats:
        """Hours by members: the usual values, but where a table of single hours gives others."""
        return hourly(case, table, column, self.rows.index, usual)

    def read_offers(self, case: Case) -> Offers:
        """Its members' rows of ``offers``, and its own columns for the primary product."""
        mw, cost = np.zeros((2, len(self), len(self.products)))
        if "reserve_max_mw" in self.rows:
            mw[:, 0], cost[:, 0] = self.column("reserve_max_mw"), self.column("reserve_cost")
        place, table = {name: at for at, name in enumerate(self.names)}, case.table("offers")
        for (provider, product), terms in zip(table.index, table.to_numpy(float), strict=True):
            if provider in place:
                at = place[provider], self.products.names.index(product)
                mw[at], cost[at] = terms
        return Offers(self.offers.name, mw, cost * self.step_h)

    def locate(self, column: str = "bus") -> Ints:
        """The position of each member's bus; 0 in a case with no network."""
        if self._buses.empty:
            return np.zeros(len(self), dtype=np.intp)
        return self._buses.get_indexer(pd.Index(self.rows[column]))

    def notes(self) -> Iterator[str]:
        """Plain sentences on any of its data that cannot take effect."""
        yield from ()

    # A day ahead

    def add_decisions(self, model: Algebra) -> dict[str, Terms]:
        """State its day-ahead variables, each from 0 to 1, and the rules that bind them."""
        if not self.switch:
            return {}
        name, bounds = self.switch.decision, {"lower": self.must_be_on, "upper": self.may_be_on}
        return {name: model.variables(name, self.may_be_on.shape, **bounds, integer=True)}

    def decisions(self, on: Floats) -> dict[str, Floats]:
        """Every decision, from the whole values of its switch."""
        return {self.switch.decision: on} if self.switch else {}

    def status(self, decisions: Mapping[str, Terms]) -> Terms:
        """1 where a member is on, by hour."""
        return decisions[self.switch.decision] if self.switch else self.may_be_on * 1.0

    def status_before(self, on: Floats) -> Floats:
        """Each member's status just before the day."""
        return np.zeros_like(on[0])

    # In each scenario

    @property
    @abstractmethod
    def ports(self) -> list[Port]:
        """What its series put into the network."""

    @property
    def model_ports(self) -> list[Port]:
        """The same for its variables, where those are not one for each member."""
        return self.ports

    @abstractmethod
    def add_dispatch(
        self, model: Algebra, given: Mapping[str, Terms], weight: Term
    ) -> dict[str, Terms]:
        """State one scenario's variables, by hour first, and its rows.

        Each input in ``given`` may hold numbers, variables or expressions. Rows must be linear and
        homogeneous, with every constant times ``weight`` and no variable's bound but zero. One
        statement then serves a scenario, one that may be dropped, and a mean of several.
        """

    def results(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        """Its series and totals, from the values of its inputs and variables by scenario."""
        return {name: values[name] for name in self.series}

    # Bounds. One that is wrong gives a false "optimal", so tests try each against the dispatch.

    def carried_values(self, duals: Floats, decisions: Decisions) -> Floats:
        """From the duals of its linking rows under these decisions: by group, hour and member."""
        return duals.reshape(len(duals), self.hours, len(self))

    def most_over_spells_mw(self) -> Floats:
        """By first and last step: the most output and reserve of all members, summed over them."""
        pieces = (piece.values.clip(0).sum(axis=-1) for piece in self.reach())
        return over_spells(np.sum([mw.reshape(-1, self.hours).max(axis=0) for mw in pieces], 0))

    @abstractmethod
    def least_cost(self, market: Market) -> Iterator[Piece]:
        """By group and hour, at most its dispatch cost less what the market pays it.

        It must hold for every dispatch of every schedule, and be convex in the inputs' data.
        """

    def reach(self) -> Iterator[Piece]:
        """At least its injection and its reserve together."""
        yield from (Piece(port.most_mw) for port in self.ports)
        yield self.reserve_capacity

    @property
    def most_reserve_mw(self) -> Floats:
        """At least the reserve that each member holds, under any schedule."""
        capacity = self.reserve_capacity
        return capacity.values * self.may_be_on if capacity.decision else capacity.values

    def response_room(self, wind_mw: Floats) -> Iterator[Room]:
        """What it could hold in a day of its own choosing, with total wind by level and hour."""
        yield Room((self.reserve_capacity,))

    @cached_property
    def trip_series(self) -> str:
        """What is lost when a member trips."""
        return self.ports[0].series

    @property
    def least_loss_mw(self) -> Floats:
        """At most that, by hour, for a member that is on."""
        return self.ports[0].least_mw

    @property
    def display_order(self) -> Ints:
        """The order of its members in a chart."""
        return np.arange(len(self))
