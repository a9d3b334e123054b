"""The system's rules as rows of a dispatch, and their shadows in the first stage."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from pyomo.core import Block, quicksum

from engine.arrays import Relation, Term, Terms
from engine.model.algebra import dot, require, total, variables
from engine.system import System
from engine.system.rules import Key


def add_totals(
    block: Block, system: System, terms: Mapping[str, Terms], weight: Term
) -> dict[str, Terms]:
    """The holdings and the stored energy, which keep the rules' rows short."""
    holding = variables(block, "holding", (system.hours, len(system.products)))
    stored = variables(block, "stored", (system.hours, 1))

    def sums() -> Iterator[Relation]:
        offers = [device.offers for device in system.devices if device.reserve_series]
        for (t, k), held in np.ndenumerate(holding):
            yield held == sum(total(terms[each.name][t, each.product == k]) for each in offers)
        fixed_mws = system.inertia_mws(system.all_off)
        switched = system.switches.items()
        for (t, _), mws in np.ndenumerate(stored):
            decided = sum(dot(d.inertia_mws, terms[switch.decision][t]) for switch, d in switched)
            yield mws == decided + float(fixed_mws[t]) * weight

    require(block, "totals", sums())
    return {"holding_mw": holding, "stored_mws": stored}


def add_rules(
    block: Block, system: System, terms: Mapping[str, Terms], weight: Term, keys: Iterable[Key]
) -> list[Any]:
    """State these rows, over a dispatch's inputs and variables."""

    def side(key: Key) -> Term:
        return quicksum(
            coefficient * (weight if name == "weight" else terms[name][key.hour, column])
            for name, column, coefficient in system.rules.row(key)
        )

    return require(block, "rules", (side(key) <= 0 for key in keys))
