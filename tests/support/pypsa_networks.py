"""PyPSA networks for tests: small ones written out, and seeded random ones."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest

from engine import solve
from engine.importers.pypsa_network.network import convert_network

QUIET = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
START = "2031-03-04"


@cache
def _blank():
    """Copying a network is far faster than making one."""
    return pickle.dumps(pytest.importorskip("pypsa").Network())


def network(load=None, *, buses="a", steps=None):
    """Hourly snapshots, and a load at the last bus. At 100 kV, 1 ohm is 0.01 p.u. on 100 MVA."""
    n = pickle.loads(_blank())
    n.set_snapshots(pd.date_range(START, periods=steps or len(load), freq="h"))
    n.add("Bus", list(buses), v_nom=100)
    if load is not None:
        n.add("Load", "town", bus=buses[-1], p_set=load)
    return n


def plant(n, name, p_nom, marginal_cost=0, bus="a", **more):
    n.add("Generator", name, bus=bus, p_nom=p_nom, marginal_cost=marginal_cost, **more)


def imported(n, date=None):
    """The case and its notes as one text, without the way through a file."""
    n.calculate_dependent_values()
    conversion = convert_network("grid.nc", n, date)
    return conversion.case(), "\n".join(conversion.all_notes())


def cost(n, date=None):
    result = solve(imported(n, date)[0], gap=0, time_limit=60)
    assert result.status == "optimal"
    return result.cost.total


def pypsa_cost(n):
    options = {"mip_rel_gap": 0, "output_flag": False, "time_limit": 60}
    status = n.optimize(solver_options=options, include_objective_constant=False)
    return n.objective if status == ("ok", "optimal") else None


def random_network(seed):
    """Two meshed islands and a DC ring, with one or more of all that is mapped exactly."""
    rng = np.random.default_rng(seed)
    n = network(buses="abcdefg", steps=int(rng.integers(3, 7)))
    n.snapshot_weightings = n.snapshot_weightings * rng.choice([0.25, 1, 1, 2])
    draw = _Draw(rng, len(n.snapshots))
    _add_grid(n, draw)
    for at in range(4):
        n.add("Generator", f"unit {at}", bus=draw.bus(), **_unit(draw, at))
    for bus in "abcdefg":
        n.add("Load", bus, bus=bus, p_set=draw.series(-5, 45))
    n.add("Generator", list("abcdefg"), " shed", bus=list("abcdefg"), **_SHEDDING)
    n.add("Generator", list("abcdefg"), " dump", bus=list("abcdefg"), **_DUMP)
    _add_others(n, draw)
    _add_storage(n, draw)
    return n


_SHEDDING = {"carrier": "load", "sign": 1e-3, "p_nom": 1e6, "marginal_cost": 0.9}
_DUMP = {"sign": -1, "p_nom": 500, "marginal_cost": 30}


class _Draw:
    def __init__(self, rng, steps):
        self.rng, self.steps = rng, steps

    def __call__(self, low, high):
        return round(float(self.rng.uniform(low, high)), 3)

    def chance(self, share=0.5):
        return bool(self.rng.random() < share)

    def whole(self, most):
        return int(self.rng.integers(most + 1))

    def bus(self):
        return str(self.rng.choice(list("abcdefg")))

    def series(self, low, high):
        return self.rng.uniform(low, high, self.steps).round(3)

    def either(self, low, high):
        return self.series(low, high) if self.chance() else self(low, high)


def _add_grid(n, draw):
    for ends in ("ab", "bc", "cd", "da", "ef", "fg", "ge"):
        limits = {"s_nom": draw(30, 120), "s_max_pu": draw.either(0.5, 1)}
        limits["v_ang_max"] = draw(3, 10) if draw.chance(0.3) else np.inf
        n.add("Line", ends, bus0=ends[0], bus1=ends[1], x=draw(5, 30), **limits)
    for ends in ("ac", "fe"):
        terms = {"x": draw(0.1, 0.3), "s_nom": draw(60, 120), "tap_ratio": draw(0.95, 1.05)}
        terms["phase_shift"] = draw.either(-3, 3)
        if draw.chance(0.3):
            terms |= {"phase_shift_min": draw(-6, 0), "phase_shift_max": draw(1, 6)}
        if draw.chance(0.3):
            terms["v_ang_max"] = draw(3, 8)
        n.add("Transformer", ends, bus0=ends[0], bus1=ends[1], **terms)
    limits = {"p_min_pu": draw.either(-1, 0), "p_max_pu": draw.either(0.3, 1)}
    n.add("Link", "de", bus0="d", bus1="e", p_nom=50, marginal_cost=draw.either(0, 3), **limits)
    ring = ["x", "y", "z"]
    n.add("Bus", ring, carrier="DC", v_nom=100)
    resistances = [draw(1, 5) for _ in ring]
    n.add("Line", ring, bus0=ring, bus1=["y", "z", "x"], r=resistances, s_nom=draw(10, 30))
    n.add("Link", ring, bus0=["a", "c", "g"], bus1=ring, p_nom=40, p_min_pu=-1)


def _commitment(draw):
    return {
        "committable": True,
        "start_up_cost": draw(0, 400) * draw.chance(0.7),
        "shut_down_cost": draw(0, 100) * draw.chance(),
        "stand_by_cost": draw(0, 80),
        "min_up_time": draw.whole(3),
        "min_down_time": draw.whole(3),
        "up_time_before": draw.whole(2),
        "down_time_before": draw.whole(2) * draw.chance(),
    }


def _unit(draw, at):
    terms = {"p_nom": draw(40, 120), "marginal_cost": draw.either(10, 70)}
    terms |= {"p_min_pu": draw.either(0.2, 0.4), "p_max_pu": draw.either(0.6, 1.1)}
    if draw.chance(0.3):
        out = np.arange(draw.steps) == 2
        terms |= {key: np.where(out, 0, terms[key]) for key in ("p_min_pu", "p_max_pu")}
    elif draw.chance():
        ramp = draw(0.25, 0.5)
        terms |= {"ramp_limit_up": ramp, "ramp_limit_down": ramp + draw(0, 0.1)}
        terms |= {"ramp_limit_start_up": ramp + draw(0, 0.2), "ramp_limit_shut_down": ramp + 0.1}
        terms["p_init"] = terms["p_nom"] * draw(0.3, 0.6) if draw.chance() else np.nan
    if draw.chance(0.3):
        terms["marginal_cost"] = {0.0: 0.0, draw(0.3, 0.7): draw(10, 40), 1.0: draw(40, 70)}
    return terms | (_commitment(draw) if at else {})


def _add_others(n, draw):
    for carrier in ("onwind", "solar"):
        price = draw(-2, 8) * draw.chance()
        plant(n, carrier, 60, price, draw.bus(), carrier=carrier, p_max_pu=draw.series(0, 1.05))
    fixed = np.where(draw.series(0, 1) < 0.3, 10, np.nan)
    plant(n, "market", 25, draw.series(5, 80), draw.bus(), p_min_pu=-1, p_set=fixed)
    block = {"p_min_pu": draw.either(-1, -0.8), "p_max_pu": draw.either(-0.7, -0.3)}
    plant(n, "smelter", 30, draw.either(20, 90), draw.bus(), **block, **_commitment(draw))
    ramps = {"ramp_limit_up": draw(0.1, 0.5), "ramp_limit_down": draw(0.1, 0.5)}
    plant(n, "pump", 30, draw.either(-80, -20), draw.bus(), sign=-1, **ramps)
    n.add("Bus", "fuel", carrier="gas")
    plant(n, "well", 1000, draw.either(10, 30), "fuel")
    ends = {"bus0": "fuel", "p_nom": 100, "marginal_cost": draw(0, 3)}
    terms = {"efficiency": draw(0.4, 0.6), "p_min_pu": 0.3, **_commitment(draw)}
    n.add("Link", "ccgt", bus1=draw.bus(), **ends, **terms)
    n.add("Process", "ocgt", bus1=draw.bus(), rate0=-1.2, rate1=draw.either(0.3, 0.5), **ends)


def _add_storage(n, draw):
    terms = {"efficiency_store": draw(0.8, 1), "efficiency_dispatch": draw(0.8, 1)}
    terms |= {"max_hours": draw(1, 3), "state_of_charge_initial": draw(0, 20)}
    terms |= {"p_min_pu": draw(-1, -0.5), "marginal_cost": draw(0, 4)}
    n.add("StorageUnit", "battery", bus=draw.bus(), p_nom=20, **terms)
    n.add("Store", "tank", bus=draw.bus(), e_nom=15, e_min_pu=0.2, e_initial=draw(3, 15))
    n.add("Bus", "cavern", carrier="H2")
    n.add("Store", "cavern", bus="cavern", e_nom=40, e_initial=draw(0, 20))
    bus = draw.bus()
    n.add("Link", "in", bus0=bus, bus1="cavern", p_nom=15, efficiency=0.8)
    n.add("Link", "out", bus0="cavern", bus1=bus, p_nom=25, efficiency=0.7, marginal_cost=1)
