"""Seeded random networks against PyPSA's own optimum and flows."""

import numpy as np
import pytest

from engine import solve
from engine.system import System
from tests.support.pypsa_networks import QUIET, cost, imported, pypsa_cost, random_network

pytestmark = QUIET
PYPSA_OPTIMA = {0: 9431.129230, 1: -3009.064452}
"""From PyPSA 1.4.0, which takes several seconds to build each model."""


@pytest.mark.parametrize("seed", PYPSA_OPTIMA)
def test_the_optimum_is_the_one_that_pypsa_found(seed):
    assert cost(random_network(seed)) == pytest.approx(PYPSA_OPTIMA[seed], rel=1e-7)


def burns_a_surplus(n):
    """Whether a store both charges and discharges, which a case allows less of."""
    battery, links = n.storage_units_t, n.links_t.p0
    both = (battery.p_store["battery"] * battery.p_dispatch["battery"], links["in"] * links["out"])
    return np.max(both) > 1e-6


def with_its_dispatch_as_loads(n):
    """Only the branches stay, with the shifts that PyPSA chose and what it fed in at each bus."""
    fed = n.buses_t.p.reindex(columns=n.buses.index, fill_value=0.0) * 0
    for branches in (n.c.lines, n.c.transformers):
        for name, branch in branches.static.iterrows():
            fed[branch.bus0] += branches.dynamic.p0[name]
            fed[branch.bus1] -= branches.dynamic.p0[name]
    for name in n.transformers.query("phase_shift_min < phase_shift_max").index:
        n.transformers_t.phase_shift[name] = n.transformers_t.phase_shift_opt[name]
    n.transformers[["phase_shift_min", "phase_shift_max"]] = 0.0
    for kind in ("Generator", "Load", "Link", "Process", "Store", "StorageUnit"):
        n.c[kind].static["active"] = False
    n.add("Load", fed.columns, " net", bus=fed.columns, p_set=-fed.add_suffix(" net"))
    n.add("Generator", ["a", "e", "x"], bus=["a", "e", "x"], p_nom=1, p_min_pu=-1)
    return n


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_and_the_flows_are_pypsas(seed):
    n = random_network(seed)
    case, notes = imported(n)
    assert "eft out" not in notes
    result, optimum = solve(case, gap=0, time_limit=60), pypsa_cost(n)
    assert result.status == "optimal"
    if burns_a_surplus(n):
        assert result.cost.total >= optimum - 1e-6 * abs(optimum)
    else:
        assert result.cost.total == pytest.approx(optimum, rel=1e-6, abs=1e-3)

    theirs = n.lines_t.p0.join(n.transformers_t.p0)
    case, _ = imported(with_its_dispatch_as_loads(n))
    flows_mw = System(case).flows_mw(solve(case, time_limit=60).schedule.dispatch)[0]
    assert flows_mw[:, case.lines.index.get_indexer(theirs.columns)] == pytest.approx(
        theirs.to_numpy(), abs=1e-4
    )
