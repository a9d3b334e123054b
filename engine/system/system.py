"""The day to be scheduled: scenarios, losses and what each limit asks for."""

from __future__ import annotations

from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags, Floats
from engine.case import Case
from engine.physics.frequency import Response, kappa
from engine.results.dispatch import Dispatch
from engine.system.fleet import Farms, Units
from engine.system.grid import Grid


class System:
    """A case with its settings applied.

    Axes come in the order scenario, hour, and then unit, farm, plant, zone or line. An "hour" is
    one step, whatever its length.
    """

    def __init__(self, case: Case) -> None:
        settings = self.settings = case.settings
        self.step_h = settings.step_minutes / 60
        self.units = Units(case, self.step_h)
        self.farms = Farms(case.wind_farms, self.step_h, settings)
        self.grid = Grid(case)
        self.hours = len(case.hours)
        self.forced_on, self.forced_off = self._fixed_status(case)

        kept = case.scenarios.iloc[: settings.scenarios]
        self.scenario_names: list[str] = list(kept.index)
        weight = kept["probability"].to_numpy(dtype=float)
        self.probability: Floats = weight / weight.sum()
        shape = (len(kept), self.hours)

        load = case.load.to_numpy(dtype=float)
        load = load.reshape(-1, self.hours, load.shape[1])[: len(kept)]
        self.zone_load_mw = np.broadcast_to(load, (*shape, load.shape[-1]))
        self.load_mw: Floats = self.zone_load_mw.sum(axis=2)
        self.wind_mw = self._wind_by_farm(case)

        self.plant_names: list[str] = list(case.renewables.index)
        output = case.renewable_output.to_numpy(dtype=float)
        self.renewable_mw = output.reshape(self.hours, len(self.plant_names))
        least = case.renewable_minimum.reindex(columns=self.plant_names, fill_value=0.0)
        self.renewable_least_mw = least.to_numpy(dtype=float)
        plant_inertia = case.renewables["inertia_mws"].to_numpy(dtype=float)
        self.fixed_inertia_mws: Floats = (self.renewable_mw > 0) @ plant_inertia

        self.inertia_assumed: list[Flags] = [
            table["inertia_assumed"].to_numpy(dtype=bool)
            for table in (case.units, case.wind_farms, case.renewables)
        ]
        """Whose inertia is marked as an assumption: among the units, the farms and the plants."""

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

    def with_loss(self, loss_mw: ArrayLike) -> System:
        """The same day facing another loss: one for all, or by scenario and hour."""
        other = copy(self)
        other.disturbance_mw = np.full(self.disturbance_mw.shape, loss_mw, dtype=float)
        vars(other).pop("nadir_need", None)
        return other

    def _fixed_status(self, case: Case) -> tuple[Flags, Flags]:
        """Where a unit is forced on, and where it is out, by hour and unit."""
        entries = case.unit_status.reset_index()
        status = np.full((self.hours, len(self.units)), np.nan)
        unit = [self.units.names.index(name) for name in entries["unit"]]
        status[entries["hour"].to_numpy(dtype=int) - 1, unit] = entries["on"]
        return status == 1, status == 0

    def _wind_by_farm(self, case: Case) -> Floats:
        shape = (len(self.probability), self.hours)
        if not self.farms:
            return np.zeros((*shape, 0))
        wind = case.wind.to_numpy(dtype=float)
        wind = wind.reshape(-1, self.hours, wind.shape[1])[: shape[0]]
        if case.wind_basis == "total":
            return wind * self.farms.capacity_mw / max(self.farms.capacity_mw.sum(), 1e-12)
        return wind

    @property
    def rocof_need_mws(self) -> Floats:
        """The stored energy that the RoCoF limit asks for, by scenario and hour."""
        settings = self.settings
        return self.disturbance_mw * settings.nominal_hz / (2 * settings.rocof_limit_hz_s)

    @property
    def qss_need_mw(self) -> Floats:
        """The reserve that the QSS limit asks for, by scenario and hour."""
        return np.maximum(self.disturbance_mw - self.damping * self.settings.qss_limit_hz, 0.0)

    @cached_property
    def nadir_need(self) -> Floats:
        """The product of stored energy (MW·s) and reserve (MW) that the nadir limit asks for."""
        settings = self.settings
        return settings.nominal_hz * kappa(
            self.disturbance_mw,
            self.damping,
            nadir_limit_hz=settings.nadir_limit_hz,
            deadband_hz=settings.deadband_hz,
            delivery_s=settings.delivery_s,
        )

    @cached_property
    def zone_share(self) -> Floats:
        """Each zone's share of the load, and so of shedding and surplus; equal with no load."""
        total = self.load_mw[..., None]
        equal = np.full(self.zone_load_mw.shape, 1 / self.zone_load_mw.shape[2])
        return np.divide(self.zone_load_mw, total, out=equal, where=total > 0)

    def inertia_mws(self, commitment: ArrayLike, virtual_inertia: ArrayLike) -> Floats:
        """Stored energy by hour, from on/off tables of units and of farms by hours."""
        thermal = self.units.inertia_mws @ np.asarray(commitment, dtype=float)
        virtual = self.farms.inertia_mws @ np.asarray(virtual_inertia, dtype=float)
        return thermal + virtual + self.fixed_inertia_mws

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

    def flows_mw(self, dispatch: Dispatch) -> Floats:
        """The flow on every line, by scenario and hour, positive from its first bus."""
        grid = self.grid
        factors = grid.shift_factors.T
        relief = (dispatch.shed_mw - dispatch.surplus_mw)[..., None] * self.zone_share
        return (
            dispatch.output_mw @ factors[grid.unit_bus]
            + dispatch.wind_mw @ factors[grid.farm_bus]
            + dispatch.renewable_mw @ factors[grid.plant_bus]
            + (relief - self.zone_load_mw) @ grid.zone_factors
        )
