"""A mainland and an isle that only a DC cable joins."""

from functools import cache

from engine import solve
from engine.review.review import Review
from engine.system import System
from tests.support.cases import case_of

ISLE = "Isle <b>"


def two_areas(**settings):
    """Coal and gas must run on the mainland, and diesel on the isle. The load peaks in hour 2."""
    return case_of(
        {"frequency_security": False, "disturbance_mw": 5, "secure_trips": True, **settings},
        units={
            "unit": ["Coal", "Gas", "Diesel"],
            "bus": ["m1", "m2", "i"],
            "p_max_mw": [300, 200, 100],
            "inertia_s": [6, 5, 3],
            "energy_cost": [20, 40, 90],
            "reserve_max_mw": [60, 60, 40],
            "must_run": True,
        },
        wind_farms={"farm": ["W"], "bus": "i", "capacity_mw": 40, "inertia_cost": 10},
        renewables={"plant": ["Hydro"], "bus": "i", "inertia_mws": 70},
        renewable_output={"hour": [1, 2, 3], "Hydro": 10},
        products={"product": ["Fast"], "delivery_s": 1},
        buses={"bus": ["m1", "m2", "i"], "area": ["Main", "Main", ISLE], "load_mw": 1},
        lines={
            "line": ["L"],
            "from_bus": "m1",
            "to_bus": "m2",
            "reactance_pu": 0.1,
            "limit_mw": 400,
        },
        links={"link": ["Cable"], "from_bus": "m2", "to_bus": "i", "max_mw": 30},
        load={"hour": [1, 2, 3], "Main": [200, 320, 250], ISLE: [60, 90, 70]},
        wind={"scenario": list("aaabbb"), "hour": [1, 2, 3] * 2, "W": [5, 10, 15, 30, 20, 10]},
    )


@cache
def solved(**settings):
    case = two_areas(**settings)
    return Review(case, System(case), solve(case, threads=1))
