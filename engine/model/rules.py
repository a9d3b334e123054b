"""The system's rules as rows of a dispatch, and their shadows in the first stage."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from pyomo.core import Block

from engine.arrays import Relation, Term, Terms
from engine.model.algebra import require, scaled, variables
from engine.model.linear import Linear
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
        of_product = np.eye(len(system.products))
        yield holding == sum(terms[each.name] @ of_product[each.product] for each in offers)
        decided = sum(terms[s.decision] @ d.inertia_mws for s, d in system.switches.items())
        yield stored[:, 0] == decided + system.inertia_mws(system.all_off) * weight

    require(block, "totals", sums())
    return {"holding_mw": holding, "stored_mws": stored}


def add_rules(
    block: Block, system: System, terms: Mapping[str, Terms], weight: Term, keys: Iterable[Key]
) -> range:
    """State these rows, over a dispatch's inputs and variables."""
    rows = [(key.hour, system.rules.row(key)) for key in keys]
    entries: dict[str, list[tuple[int, int, int, float]]] = {}
    for n, (hour, row) in enumerate(rows):
        for name, column, coefficient in row:
            entries.setdefault(name, []).append((n, hour, column, coefficient))
    side = Linear.of(np.zeros(len(rows)))
    for name, own in entries.items():
        which, hours, columns, coefficients = map(np.array, zip(*own, strict=True))
        quantity = weight if name == "weight" else terms[name][hours, columns]
        side += scaled(coefficients, quantity).sum_by(which, len(rows))
    return require(block, "rules", side <= 0)
