"""The day to be scheduled: its devices, scenarios and losses."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import Case
from engine.devices import KINDS
from engine.devices.device import Device
from engine.devices.parts import Charge, Decisions, Input, Port, Switch, penalty
from engine.devices.units import Units
from engine.devices.wind_farms import Farms
from engine.physics.frequency import Response
from engine.results.dispatch import Dispatch
from engine.results.result import Frequency
from engine.system.grid import Grid
from engine.system.limits import LIMITS, Limit, Need
from engine.system.risk import Risk

_Kind = TypeVar("_Kind", bound=Device)


class System:
    """A case with its settings applied.

    Axes come in the order scenario, hour, and then member, zone or line. An "hour" is one step,
    whatever its length.
    """

    def __init__(self, case: Case) -> None:
        settings = self.settings = case.settings
        self.step_h = settings.step_minutes / 60
        self.hours = len(case.hours)
        self.grid = Grid(case)
        self.devices = [kind(case) for kind in KINDS]
        self.units, self.farms = self._device(Units), self._device(Farms)
        self.switches: dict[Switch, Device] = {d.switch: d for d in self.devices if d.switch}

        kept = case.scenarios.iloc[: settings.scenarios]
        self.scenario_names: list[str] = list(kept.index)
        weight = kept["probability"].to_numpy(dtype=float)
        self.probability: Floats = weight / weight.sum()

        load = case.load.to_numpy(dtype=float)
        load = load.reshape(-1, self.hours, load.shape[1])[: len(kept)]
        self.zone_load_mw = np.broadcast_to(load, (len(kept), self.hours, load.shape[-1]))
        self.load_mw: Floats = self.zone_load_mw.sum(axis=2)
        self.wind_mw = self.farms.available_mw

        def by_hour(name: str, otherwise: ArrayLike) -> Floats:
            given = case.hours[name].to_numpy(dtype=float)
            return np.where(np.isnan(given), otherwise, given)

        self.base_reserve_mw = by_hour(
            "base_reserve_mw", settings.base_reserve_fraction * self.load_mw
        )
        self.disturbance_mw: Floats = np.maximum(
            by_hour("disturbance_mw", settings.disturbance_mw),
            settings.disturbance_fraction * self.wind_mw.sum(axis=2),
        )
        self.damping: Floats = settings.damping_per_hz * self.load_mw
        """MW/Hz."""
        self.confidence = np.full(self.hours, float(settings.confidence))
        if settings.risk_scope == "hour":
            self.confidence = by_hour("confidence", self.confidence)
        self.risk = Risk(settings, self.probability, self.confidence)

    def _device(self, kind: type[_Kind]) -> _Kind:
        return next(device for device in self.devices if isinstance(device, kind))

    def changed(self, **attributes: object) -> System:
        """The same devices under other demands: another loss, base reserve or limit."""
        other = copy(self)
        vars(other).update(attributes)
        for worked_out in ("needs", "need"):
            vars(other).pop(worked_out, None)
        return other

    def with_loss(self, loss_mw: ArrayLike) -> System:
        """The same day facing another loss: one for all, or by scenario and hour."""
        return self.changed(disturbance_mw=np.full(self.load_mw.shape, loss_mw, dtype=float))

    # What the limits require

    @cached_property
    def needs(self) -> dict[Limit, Floats]:
        """What each limit asks for, by scenario and hour, whether it is enforced or not."""
        return {
            each: each.need(self.disturbance_mw, self.damping, self.settings) for each in LIMITS
        }

    @cached_property
    def need(self) -> Need:
        """What they ask for together."""
        return Need.of(self.needs)

    @property
    def enforced_need(self) -> Need:
        """The same, or nothing with frequency security off."""
        return self.need.where(self.settings.frequency_security)

    # What the devices add up to

    @property
    def inputs(self) -> dict[str, Input]:
        """All that a dispatch takes as given, the reserve need apart."""
        own = {name: given for device in self.devices for name, given in device.inputs.items()}
        return own | {"zone_load_mw": Input(self.zone_load_mw)}

    @cached_property
    def charges(self) -> list[Charge]:
        """All that costs, overload apart."""
        shedding = penalty(self.settings, self.settings.shed_cost)
        slack = [Charge("shedding", name, shedding) for name in ("shed_mw", "surplus_mw")]
        return [charge for device in self.devices for charge in device.charges] + slack

    @cached_property
    def ports(self) -> list[Port]:
        """Where the series of a result enter the network."""
        return [port for device in self.devices for port in device.ports]

    @cached_property
    def model_ports(self) -> list[Port]:
        """Where the variables of a dispatch do."""
        return [port for device in self.devices for port in device.model_ports]

    @cached_property
    def supply_range_mw(self) -> tuple[Floats, Floats]:
        """The least and the most that all devices can inject, by scenario and hour."""
        zero = np.zeros(self.load_mw.shape)
        return (
            sum((port.least_mw.sum(axis=-1) for port in self.ports), zero),
            sum((port.most_mw.sum(axis=-1) for port in self.ports), zero),
        )

    def decisions(self, status: Mapping[str, pd.DataFrame]) -> dict[str, Floats]:
        """Every day-ahead decision, from a schedule's on/off tables."""
        found: dict[str, Floats] = {}
        for switch, device in self.switches.items():
            found |= device.decisions(status[switch.entry].loc[device.names].to_numpy(float).T)
        return found

    def inertia_mws(self, decisions: Decisions) -> Floats:
        """Stored energy by hour."""
        return np.sum([each.status(decisions) @ each.inertia_mws for each in self.devices], axis=0)

    def reserve_capacity_mw(self, decisions: Decisions) -> Floats:
        """The reserve that the committed devices could hold, by scenario and hour."""
        pieces = (device.reserve_capacity for device in self.devices)
        held = ((piece.values * piece.factor(decisions)).sum(axis=-1) for piece in pieces)
        return sum(held, np.zeros(self.load_mw.shape))

    # What follows from a dispatch

    @cached_property
    def zone_share(self) -> Floats:
        """Each zone's share of the load, and so of shedding and surplus; equal with no load."""
        total = self.load_mw[..., None]
        equal = np.full(self.zone_load_mw.shape, 1 / self.zone_load_mw.shape[2])
        return np.divide(self.zone_load_mw, total, out=equal, where=total > 0)

    def flows_mw(self, dispatch: Dispatch) -> Floats:
        """The flow on every line, by scenario and hour, positive from its first bus."""
        relief = (dispatch.shed_mw - dispatch.surplus_mw)[..., None] * self.zone_share
        return self.grid.flows_mw(self.ports, dispatch.series, self.zone_load_mw - relief)

    def response(
        self, inertia_mws: ArrayLike, reserve_mw: ArrayLike, hour: int | slice = slice(None)
    ) -> Response:
        """Every scenario's loss, in all hours or in one (from 0), against inertia and reserve."""
        return Response(
            loss_mw=self.disturbance_mw[:, hour],
            inertia=np.asarray(inertia_mws, dtype=float) / self.settings.nominal_hz,
            reserve_mw=reserve_mw,
            damping=self.damping[:, hour],
            deadband_hz=self.settings.deadband_hz,
            delivery_s=self.settings.delivery_s,
        )

    def frequency(self, inertia_mws: Floats, reserve_mw: Floats) -> Frequency:
        """Each limit's figure in every scenario and hour."""
        event = self.response(inertia_mws, reserve_mw)
        figures = {limit.figure: getattr(event, limit.figure)() for limit in LIMITS}
        return Frequency(self.disturbance_mw, reserve_mw, **figures)
