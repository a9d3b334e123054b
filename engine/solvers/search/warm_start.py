"""Starting from an earlier result. Nothing in it is trusted, so it can cost time but not truth."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.results.result import Result
from engine.solvers.cuts.price_cuts import PriceCuts
from engine.solvers.loop import Benders, Steps
from engine.solvers.search.dive import dive
from engine.solvers.search.mending import price_and_mend
from engine.solvers.search.relaxation import solve_relaxation


def inherit_cuts(loop: Benders, cuts: PriceCuts, parent: Result) -> bool:
    """Watch the parent's lines, and rebuild cuts from its prices. False if none fits this case."""
    system = loop.system
    groupings = {(groups.size, system.hours): groups for groups in (loop.coarse, loop.scenarios)}
    limited = np.flatnonzero(np.isfinite(system.grid.limit_mw).all(axis=0))
    fitting = [
        prices
        for prices in parent.prices
        if prices.energy.shape in groupings and np.isin(prices.limits[:, 1], limited).all()
    ]
    if not fitting:
        return False
    loop.pricer.watch(fitting[-1].limits)
    # The candidate only picks which limit each cut takes to set the reserve, so any will do.
    candidate = loop.master.candidate(loop.master.lower)
    if len(parent.inertia_mws) == system.hours:
        lightness = loop.master.first.limits.need.lightness(np.array(parent.inertia_mws))
        candidate = replace(candidate, lightness=lightness)
    for prices in fitting:
        cuts.add_hourly(prices, groupings[prices.energy.shape[0], system.hours], candidate)
    return True


def try_inherited_schedule(loop: Benders, parent: Result) -> Steps[None]:
    """Keep the parent's units where the new relaxation leans the same way, and decide the rest."""
    master, system = loop.master, loop.system
    was_on = parent.commitment.reindex(system.units.names).to_numpy(dtype=float).T
    # A parent that kept its first schedule knows no more than the usual dive will find.
    improved = len({step.upper_bound for step in parent.history} - {None}) > 1
    if was_on.shape != master.at.on.shape or not improved:
        return
    relaxed = (yield from solve_relaxation(loop)).solution
    agreed = master.at.on[relaxed[master.at.on].round() == was_on]
    never = master.at.waived[relaxed[master.at.waived] == 0]
    yield from price_and_mend(loop, (yield from dive(loop, relaxed, np.append(agreed, never))))
