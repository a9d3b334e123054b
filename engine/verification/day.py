"""The case's tables as arrays. Axes run scenario, step, then member or bus."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.case import Case

Array = NDArray[np.float64]

ROUNDING_MW = 1e-7
"""A result file holds its dispatch to seven decimals."""
_SLACKS = 3


class Day:
    """What the case asks for, under the settings that it carries.

    `figures` counts those that the devices have in one step of a dispatch: each is rounded.
    """

    def __init__(self, case: Case, figures: int) -> None:
        self.case, self.settings = case.in_force(), case.settings
        self.steps = len(case.hours)
        self.step_h = self.settings.step_minutes / 60
        weights = case.scenarios["probability"].iloc[: self.settings.scenarios]
        self.scenarios = list(weights.index)
        self.probability: Array = weights.to_numpy(float) / weights.sum()

        self.load_columns_mw = self._by_scenario(case.load)
        self.load_mw: Array = self.load_columns_mw.sum(axis=2)
        self.wind_mw = self._wind()
        self.products = self._products()
        rounding_mw = ROUNDING_MW * (figures + len(self.case.table("offers")) + _SLACKS)
        self.tolerance_mw = 1e-6 + rounding_mw + 1e-9 * float(self.load_mw.max())

        step = "hour" if self.step_h == 1 else "step"
        self.each_step = [f"{step} {t}" for t in range(1, self.steps + 1)]
        self.each_scenario = labels("scenario", self.scenarios)
        self.events = (self.each_scenario, self.each_step)

    def hourly(self, column: str, otherwise: float | Array) -> Array:
        """A column of the hours table, with `otherwise` in its blanks."""
        given = self.case.hours[column].to_numpy(float)
        return np.where(np.isnan(given), otherwise, given)

    def by_hour(self, table: str, column: str, names: pd.Index, usual: Array) -> Array:
        """By step and name: the usual values, but for those in a table of single hours."""
        values, place = np.tile(usual, (self.steps, 1)), {name: n for n, name in enumerate(names)}
        entries = self.case.table(table)[column].dropna()
        for (name, step), value in zip(entries.index, entries, strict=True):
            values[step - 1, place[name]] = value
        return values

    def _products(self) -> pd.DataFrame:
        """The primary product first, and then the table's."""
        settings, table = self.settings, self.case.table("products")
        primary = {
            "trigger_hz": settings.deadband_hz,
            "delay_s": 0.0,
            "delivery_s": settings.delivery_s,
            "duration_min": settings.reserve_duration_min,
            "max_mw": np.inf,
        }
        rows = table[[*primary]].fillna({"trigger_hz": settings.deadband_hz}).to_numpy(float)
        return pd.DataFrame([[*primary.values()], *rows], ["primary", *table.index], [*primary])

    def _wind(self) -> Array:
        farms = self.case.wind_farms
        if farms.empty:
            return np.zeros((len(self.scenarios), self.steps, 0))
        if self.case.wind_basis == "farm":
            return self._by_scenario(self.case.wind[list(farms.index)])
        capacity = farms["capacity_mw"].to_numpy(float)
        return self._by_scenario(self.case.wind) * capacity / capacity.sum()

    def _by_scenario(self, table: pd.DataFrame) -> Array:
        steps, shape = range(1, self.steps + 1), (len(self.scenarios), self.steps, table.shape[1])
        if table.index.nlevels == 1:
            return np.broadcast_to(table.reindex(steps).to_numpy(float), shape)
        rows = pd.MultiIndex.from_product([self.scenarios, steps])
        return table.reindex(rows).to_numpy(float).reshape(shape)


def labels(kind: str, names: Iterable[object]) -> list[str]:
    """Names as they appear in a violation."""
    return [f"{kind} '{name}'" for name in names]
