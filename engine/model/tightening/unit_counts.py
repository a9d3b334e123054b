"""How many units of each size run, as variables for HiGHS to branch on."""

from __future__ import annotations

import numpy as np
from pyomo.core import Block

from engine.arrays import Terms
from engine.model.algebra import new_block, require, total, variables
from engine.model.first_stage import FirstStage


def add_counts(block: Block, first: FirstStage) -> list[tuple[float, Terms]]:
    """For each size of unit, its capacity and the number on by hour."""
    units, on = first.system.units, first.plan["on"]
    sizes = np.column_stack([units.p_max_mw, units.inertia_mws])
    found = []
    for size in np.unique(sizes, axis=0):
        members = on[:, (sizes == size).all(axis=1)]
        count = members[:, 0]
        if members.shape[1] > 1:
            own = new_block(block, "size")
            count = variables(own, "count", (len(on),), upper=members.shape[1])
            require(
                own, "counted", (n == total(row) for n, row in zip(count, members, strict=True))
            )
        found.append((float(size[0]), count))
    return found
