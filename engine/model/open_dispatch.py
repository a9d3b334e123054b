"""The Benders subproblem: one dispatch whose inputs are all left open."""

from __future__ import annotations

import numpy as np
from pyomo.core import ConcreteModel

from engine.model.algebra import variables
from engine.model.dispatch import DispatchModel, add_dispatch
from engine.system import System


def add_open_dispatch(model: ConcreteModel, system: System) -> DispatchModel:
    """A dispatch with a variable for every input, so that one compiled copy serves any scenario."""
    decided = {
        name: mw.shape
        for each in system.devices
        for name, mw in each.decisions(each.may_be_on.astype(float)).items()
    }
    shapes = {
        name: decided[str(given.decision)] if given.data is None else given.data.shape[1:]
        for name, given in system.inputs.items()
    }
    hours = system.hours
    shapes |= {"reserve_need_mw": (hours,), "loss_mw": (hours, 1), "margin_mw": (hours, 1)}
    given = {
        name: variables(model, f"given_{name}", shape, lower=-np.inf)
        for name, shape in shapes.items()
    }
    return add_dispatch(model, system, given)
