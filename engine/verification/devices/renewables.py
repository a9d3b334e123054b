"""Other plants: output, between what must be taken and what is available."""

from __future__ import annotations

import numpy as np
import pandas as pd

from engine.verification.day import Array
from engine.verification.device import Costs, DeviceCheck, Injections, Rules, ShareTerms
from engine.verification.topics import RENEWABLES


class PlantCheck(DeviceCheck):
    """A plant holds no reserve."""

    series = ("renewable_mw",)

    def rules(self) -> Rules:
        """No more is taken than is there, nor less than must be."""
        case, output = self.day.case, self.dispatch["renewable_mw"]
        least, most = self._by_plant(case.renewable_minimum), self._by_plant(case.renewable_output)
        rules = {
            "output is {} MW below its least": least - output,
            "output is {} MW more than is available": output - most,
        }
        yield RENEWABLES, self.hold(rules)

    def injections(self) -> Injections:
        """Its output."""
        yield "bus", self.dispatch["renewable_mw"]

    def stored_mws(self) -> Array:
        """A plant counts in the steps in which it has output available."""
        return (self._by_plant(self.day.case.renewable_output) > 0) * self.column("inertia_mws")

    def share_terms(self) -> ShareTerms:
        """A plant with no inertia is behind a converter."""
        yield "converters", self.dispatch["renewable_mw"] * (self.column("inertia_mws") == 0)

    def costs(self) -> Costs:
        """Its output."""
        price = self.column("energy_cost")
        yield "generation", self.claim.expected(self.dispatch["renewable_mw"], price)

    def _by_plant(self, table: pd.DataFrame) -> Array:
        whole = table.reindex(index=range(1, self.day.steps + 1), columns=self.rows.index)
        return np.nan_to_num(whole.to_numpy(float))
