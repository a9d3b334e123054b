"""Wind-storage farms, which may provide virtual inertia, and while they do, reserve."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import compress

import numpy as np

from engine.arrays import Floats, Term, Terms
from engine.case import Case
from engine.case.faults import listed
from engine.devices.device import Device
from engine.devices.parts import Algebra, Charge, Input, Market, Piece, Port, Room, Switch, penalty

_ROUNDING = 1e-12


class Farms(Device):
    """What is neither used nor held in reserve is curtailed."""

    table = "wind_farms"
    title = "Wind farm"
    label = "Wind"
    series = ("wind_mw", "wind_reserve_mw")
    totals = ("curtailed_mw",)
    reserve_series = "wind_reserve_mw"
    switch = Switch(
        "virtual",
        "virtual_inertia",
        ("Energy only", "Virtual inertia"),
        ("Virtual inertia on", "Virtual inertia off"),
        "Giving virtual inertia",
    )
    inertia_source = "Virtual"

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        settings, column = case.settings, self.column
        self.bus = self.locate()
        self.capacity_mw = column("capacity_mw")
        self.available_mw = self._available_mw(case)
        self.offers = self.read_offers(case)
        self.reserve_capacity = Piece(
            np.minimum(self.available_mw, self.offers.total_mw), "virtual"
        )

        self.storage_mw = column("storage_mw")
        """NaN where none is given."""
        self.asked_s = column("inertia_s")
        """Hw as the table or the setting gives it."""
        if settings.wind_inertia_s is not None:
            self.asked_s = np.full(len(self), float(settings.wind_inertia_s))
            self.inertia_assumed[:] = False
        mw_per_s = 2 * self.capacity_mw * settings.rocof_limit_hz_s / settings.nominal_hz
        most_s = self.storage_mw / mw_per_s
        self.capped = most_s < self.asked_s * (1 - _ROUNDING)
        self.credited_s = np.where(self.capped, most_s, self.asked_s)
        """Hw as far as the storage can deliver it at the RoCoF limit."""
        self.inertia_mws = self.credited_s * self.capacity_mw
        gives = (self.inertia_mws > 0) | (self.offers.total_mw > 0)
        self.may_be_on &= gives & settings.virtual_inertia

        self.inputs = {
            "available_wind_mw": Input(self.available_mw),
            "wind_reserve_cap_mw": Input(self.reserve_capacity.values, "virtual"),
        }
        self._take_all = math.isinf(settings.curtailment_cost)
        curtailing = penalty(settings, settings.curtailment_cost)
        self._price = column("energy_cost") * self.step_h
        self.charges = [
            Charge("generation", "wind_mw", self._price),
            Charge("virtual_inertia", "virtual", column("inertia_cost") * self.step_h),
            self.offers.charge,
            Charge("curtailment", "available_wind_mw", curtailing, less=self.series),
        ]

    def notes(self) -> Iterator[str]:
        """Where being switched on means less than it seems to."""
        if (bare := (self.inertia_mws == 0) & self.may_be_on.any(axis=0)).any():
            names = listed([*compress(self.names, bare)], 3)
            yield f"With an Hw of 0, a farm that is switched on gives only reserve: {names}."

    def _available_mw(self, case: Case) -> Floats:
        scenarios = len(case.scenarios.iloc[: case.settings.scenarios])
        if not self:
            return np.zeros((scenarios, self.hours, 0))
        wind = case.wind.to_numpy(dtype=float)
        wind = wind.reshape(-1, self.hours, wind.shape[1])[:scenarios]
        if case.wind_basis == "total":
            return wind * self.capacity_mw / max(self.capacity_mw.sum(), 1e-12)
        return wind

    @property
    def ports(self) -> list[Port]:
        """The wind that is used."""
        least_mw = (self.available_mw - self.most_reserve_mw) * self._take_all
        return [Port("wind_mw", self.bus, least_mw, self.available_mw, role="converter")]

    def add_dispatch(
        self, model: Algebra, given: Mapping[str, Terms], weight: Term
    ) -> dict[str, Terms]:
        """Equation 17."""
        used = model.variables("wind", self.may_be_on.shape)
        held = model.variables("wind_reserve", self.may_be_on.shape)
        taken, available = used + held, given["available_wind_mw"]
        model.require("wind_use", taken == available if self._take_all else taken <= available)
        model.require("wind_reserve_cap", held <= given["wind_reserve_cap_mw"])
        return {"wind_mw": used, "wind_reserve_mw": held} | self.offers.add(model, held, weight)

    def results(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        """Beside what is used and held, what is curtailed."""
        left_mw = values["available_wind_mw"] - values["wind_mw"] - values["wind_reserve_mw"]
        return super().results(values) | {"curtailed_mw": np.maximum(left_mw, 0.0).sum(axis=2)}

    def least_cost(self, market: Market) -> Iterator[Piece]:
        """The cost of the wind with no reserve, and the change when a farm may hold some."""
        curtailing = self.settings.curtailment_cost * self.step_h
        margin = np.minimum(self._price - market.price["wind_mw"], curtailing)
        ladder = self.offers.ladder(market.response[self.table] + margin[..., None])
        yield Piece(margin * market.data["available_wind_mw"])
        yield Piece(ladder.cost(market.data["wind_reserve_cap_mw"]), "virtual")

    def response_room(self, wind_mw: Floats) -> Iterator[Room]:
        """Each farm has its usual share of the total."""
        usual_mw = self.available_mw.mean(axis=0) + _ROUNDING * self.capacity_mw
        own_mw = wind_mw[..., None] * usual_mw / usual_mw.sum(axis=1, keepdims=True).clip(_ROUNDING)
        yield Room(
            (
                Piece(
                    np.minimum(own_mw, np.minimum(self.capacity_mw, self.offers.total_mw)),
                    "virtual",
                ),
            )
        )

    def reach(self) -> Iterator[Piece]:
        """Reserve is wind that is held back."""
        yield Piece(self.available_mw)
