"""The Benders subproblem: one dispatch whose inputs are all left open."""

from __future__ import annotations

import numpy as np
from pyomo.core import ConcreteModel

from engine.model.algebra import variables
from engine.model.dispatch import DispatchModel, add_dispatch
from engine.system import System


def add_open_dispatch(model: ConcreteModel, system: System) -> DispatchModel:
    """A dispatch with a variable for every input, so that one compiled copy serves any scenario."""
    shapes = {name: (system.hours, len(d)) for d in system.devices for name in d.inputs}
    shapes |= {"zone_load_mw": system.zone_load_mw.shape[1:], "reserve_need_mw": (system.hours,)}
    given = {
        name: variables(model, f"given_{name}", shape, lower=-np.inf)
        for name, shape in shapes.items()
    }
    return add_dispatch(model, system, given)
