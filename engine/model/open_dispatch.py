"""The Benders subproblem: one dispatch whose inputs are all left open."""

from __future__ import annotations

import numpy as np
from pyomo.core import ConcreteModel

from engine.model.algebra import Terms, variables
from engine.model.dispatch import DispatchModel, Inputs, add_dispatch
from engine.system import System


def add_open_dispatch(model: ConcreteModel, system: System) -> DispatchModel:
    """A dispatch with a variable for every input, so that one compiled copy serves any scenario."""

    def given(name: str, *width: int) -> Terms:
        return variables(model, f"given_{name}", (system.hours, *width), lower=-np.inf)

    units, farms = len(system.units), len(system.farms)
    inputs = Inputs(
        on=given("on", units),
        start=given("start", units),
        stop=given("stop", units),
        wind_mw=given("wind", farms),
        wind_reserve_cap_mw=given("wind_reserve_cap", farms),
        zone_load_mw=given("zone_load", system.zone_load_mw.shape[2]),
        reserve_need_mw=given("reserve_need"),
    )
    return add_dispatch(model, system, inputs)
