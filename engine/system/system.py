"""The day to be scheduled: its devices, scenarios and losses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.case import Case
from engine.case.cautions import cautions
from engine.case.faults import listed
from engine.devices import KINDS
from engine.devices.device import Device
from engine.devices.links import Links
from engine.devices.parts import Charge, Decisions, Input, Port, Switch, penalty
from engine.devices.storage import Stores
from engine.devices.units import Units
from engine.devices.wind_farms import Farms
from engine.physics.frequency import Response
from engine.physics.products import ProductResponse
from engine.results.dispatch import OUTAGE_SLACK, SLACKS, Dispatch
from engine.results.result import Frequency, Trips
from engine.system.events import STATED, Events, Exposure
from engine.system.grid import Grid
from engine.system.limits import LIMITS, NADIR, Limit, Need
from engine.system.risk import Risk
from engine.system.rules import Rules
from engine.system.unseen import UnseenWind

_Kind = TypeVar("_Kind", bound=Device)
_NO_LOSS_MW = 1e-7
"""A result file would round less to nothing."""


class System:
    """A case with its settings applied.

    Axes come in the order scenario, hour, and then member, zone or line. An "hour" is one step,
    whatever its length.
    """

    def __init__(self, case: Case) -> None:
        case = case.in_force()
        settings = self.settings = case.settings
        self.step_h = settings.step_minutes / 60
        self.hours = len(case.hours)
        self._assumed: list[str] = list(case.table("assumptions")["text"])
        self.grid = Grid(case)
        self.has_one_frequency = len(self.grid.areas) < 2
        """If not, no frequency figure is shown: it would pool the synchronous areas."""
        self.devices = [kind(case) for kind in KINDS]
        self.units, self.farms = self._device(Units), self._device(Farms)
        self.stores, self.links = self._device(Stores), self._device(Links)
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
        self.least_loss_mw = by_hour("disturbance_mw", settings.disturbance_mw)
        self.disturbance_mw: Floats = np.maximum(
            self.least_loss_mw,
            settings.disturbance_fraction * self.wind_mw.sum(axis=2),
        )
        self.damping: Floats = settings.damping_per_hz * self.load_mw
        """MW/Hz."""
        self.confidence = np.full(self.hours, float(settings.confidence))
        if settings.risk_scope == "hour":
            self.confidence = by_hour("confidence", self.confidence)
        self.risk = Risk(settings, self.probability, self.confidence)
        self.products = self.units.products
        self.case = case

    def _device(self, kind: type[_Kind]) -> _Kind:
        return next(device for device in self.devices if isinstance(device, kind))

    def changed(self, **attributes: object) -> System:
        """The same devices under other demands: another loss, base reserve or limit."""
        other = copy(self)
        vars(other).update(attributes)
        for worked_out in ("needs", "need", "events", "rules", "unseen"):
            vars(other).pop(worked_out, None)
        return other

    def with_loss(self, loss_mw: ArrayLike) -> System:
        """The same day facing another loss: one for all, or by scenario and hour."""
        return self.changed(disturbance_mw=np.full(self.load_mw.shape, loss_mw, dtype=float))

    def with_trips(self) -> System:
        """The same day with every trip among its events, whether it was secured or not."""
        if self.settings.secure_trips:
            return self
        return self.changed(settings=replace(self.settings, secure_trips=True))

    def notes(self) -> Iterator[str]:
        """What a reader of any result should know about the case."""
        yield from self._assumed
        yield from cautions(self.case)
        yield from self.risk.notes()
        yield from self.unseen.notes()
        yield from (note for device in self.devices for note in device.notes())
        if splitting := self.grid.splitting:
            yield f"The loss of {listed(splitting)} would split the network, and is not secured."

    # What the limits require

    @cached_property
    def needs(self) -> dict[Limit, Floats]:
        """What each limit asks for, by scenario and hour, whether it is enforced or not."""
        needs = {
            each: each.need(self.disturbance_mw, self.damping, self.settings) for each in LIMITS
        }
        # With several products, the events' rows hold the nadir.
        return needs | {NADIR: needs[NADIR] * (len(self.products) == 1)}

    @cached_property
    def need(self) -> Need:
        """What they ask for together."""
        return Need.of(self.needs)

    @property
    def enforced_need(self) -> Need:
        """The same, or nothing with frequency security off."""
        return self.need.where(self.settings.frequency_security)

    @cached_property
    def events(self) -> Events:
        """The stated loss, and the trips."""
        return Events(self)

    @cached_property
    def rules(self) -> Rules:
        """What ties the devices together, beside balance, reserve and lines."""
        return Rules(self)

    @cached_property
    def unseen(self) -> UnseenWind:
        """The wind beyond the scenarios."""
        return UnseenWind(self.case, self)

    # What the devices add up to

    @property
    def carriers(self) -> list[Device]:
        """The devices that carry something from hour to hour."""
        return [device for device in self.devices if device.links_hours and len(device)]

    @property
    def all_off(self) -> dict[str, Floats]:
        """Every switch, at zero."""
        return {s.decision: np.zeros(d.may_be_on.shape) for s, d in self.switches.items()}

    @property
    def inputs(self) -> dict[str, Input]:
        """All that a dispatch takes as given, but what depends on the waivers."""
        own = {name: given for device in self.devices for name, given in device.inputs.items()}
        if self.rules.apply:
            own |= {switch.decision: Input(decision=switch.decision) for switch in self.switches}
            own["load_mw"] = Input(self.load_mw[..., None])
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

    @cached_property
    def net_load_mw(self) -> Floats:
        """By scenario and hour: the load, less all that is within reach whatever is decided."""
        pieces = (piece for each in self.devices for piece in each.reach() if not piece.decision)
        return self.load_mw - sum(piece.values.sum(axis=-1) for piece in pieces)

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
        """Each zone's share of what is drawn, and so of shedding and surplus; equal with none."""
        drawn = np.maximum(self.zone_load_mw, 0.0)
        total, equal = drawn.sum(axis=2, keepdims=True), np.full(drawn.shape, 1 / drawn.shape[2])
        return np.divide(drawn, total, out=equal, where=total > 0)

    def flows_mw(self, dispatch: Dispatch) -> Floats:
        """The flow on every line, by scenario and hour, positive from its first bus."""
        relief = (dispatch.shed_mw - dispatch.surplus_mw)[..., None] * self.zone_share
        return self.grid.flows_mw(self.ports, dispatch.series, self.zone_load_mw - relief)

    def dispatch(self, values: Mapping[str, Floats]) -> Dispatch:
        """A dispatch as a result holds it, from the values of its variables and inputs."""
        series = {name: values[name] for name in (*SLACKS, OUTAGE_SLACK) if name in values}
        holding_mw = np.zeros((*values["shed_mw"].shape, len(self.products)))
        response_mw: dict[str, dict[str, Floats]] = {name: {} for name in self.products.names[1:]}
        for device in self.devices:
            series |= device.results(values)
            offers, held_mw = device.offers, values.get(device.offers.name, holding_mw[..., :0])
            holding_mw += held_mw @ np.eye(len(self.products))[offers.product]
            for o in np.flatnonzero(offers.product) if device.ports else ():
                product, provider = (
                    self.products.names[offers.product[o]],
                    device.names[offers.member[o]],
                )
                response_mw[product][provider] = held_mw[..., o]
        total_mw = sum(
            series[d.reserve_series].sum(axis=2) for d in self.devices if d.reserve_series
        )
        by_product = dict(zip(self.products.names, np.moveaxis(holding_mw, 2, 0), strict=True))
        return Dispatch(series, np.asarray(total_mw), by_product, response_mw)

    def holdings_mw(self, device: Device, dispatch: Dispatch) -> Floats:
        """What a device holds, by scenario, hour, member and product."""
        offers, held_mw = (
            device.offers,
            np.zeros((*self.load_mw.shape, *device.offers.max_mw.shape)),
        )
        if not device.reserve_series:
            return held_mw
        whole_mw = dispatch.series[device.reserve_series]
        for i, k in zip(offers.member.tolist(), offers.product.tolist(), strict=True):
            if k and device.ports:
                held_mw[..., i, k] = dispatch.response_mw[self.products.names[k]][device.names[i]]
            elif k:
                held_mw[..., i, k] = whole_mw[..., i]
        held_mw[..., 0] = whole_mw - held_mw.sum(axis=-1)
        return held_mw

    def exposure(self, decisions: Decisions, dispatch: Dispatch) -> Exposure:
        """Every event's loss, and what is left to meet it, by scenario, hour and event."""
        shape = self.load_mw.shape
        values = {**decisions, **dispatch.series, "load_mw": self.load_mw[..., None]}
        values["loss_mw"] = self.disturbance_mw[..., None]
        values["stored_mws"] = np.broadcast_to(self.inertia_mws(decisions), shape)[..., None]
        values["holding_mw"] = np.stack([dispatch.holding_mw[k] for k in self.products.names], -1)
        for device in self.events.tripping:
            held_mw = self.holdings_mw(device, dispatch)
            values[device.offers.name] = held_mw[..., device.offers.member, device.offers.product]
        return self.events.exposure(values)

    def response(self, met: Exposure) -> Response | ProductResponse:
        """The frequency after each of some events."""
        settings = self.settings
        inertia, damping = (
            met.inertia_mws / settings.nominal_hz,
            settings.damping_per_hz * met.load_mw,
        )
        return self.products.timing.response(met.loss_mw, inertia, met.response_mw, damping)

    def figures(self, met: Exposure) -> dict[Limit, Floats]:
        """Each limit's figure after each of some events. An export's trip is no loss."""
        found, losing = (
            {limit: np.zeros(met.loss_mw.shape) for limit in LIMITS},
            met.loss_mw > _NO_LOSS_MW,
        )
        response = self.response(met[losing])
        for limit, values in found.items():
            values[losing] = getattr(response, limit.figure)()
        return found

    def frequency(self, decisions: Decisions, dispatch: Dispatch) -> tuple[Frequency, Trips | None]:
        """The figures of the stated loss, and the worst of the trips if those are secured."""
        figures = self.figures(self.exposure(decisions, dispatch)).items()
        stated = {limit.figure: values[..., STATED] for limit, values in figures}
        trips = {
            limit.figure: values[..., 1:].max(axis=2, initial=0.0) for limit, values in figures
        }
        frequency = Frequency(self.disturbance_mw, dispatch.total_reserve_mw, **stated)
        return frequency, Trips(**trips) if self.settings.secure_trips else None
