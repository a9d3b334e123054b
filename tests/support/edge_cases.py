"""Tiny cases at the edges of the model, each with its least cost worked out beside it.

Unless a case says otherwise there are two units of 100 MW, Cheap at 10 per MWh and Dear at 50.
"""

import math

from tests.support.cases import case_of

UNIT = {"p_max_mw": 100, "inertia_s": 5, "reserve_max_mw": 50}
OFF, ON = {"initial_h": -200}, {"initial_h": 200}
STORE = {"store": "S", "discharge_mw": 40, "energy_mwh": 100}
PARALLEL = {
    "buses": {"bus": ["a", "b"], "area": ["West", "East"], "load_mw": [0, 1]},
    "lines": {
        "line": ["one", "two"],
        "from_bus": ["a", "b"],
        "to_bus": ["b", "a"],
        "reactance_pu": [0.1, 0.2],
        "limit_mw": [40, 100],
    },
}


def day(load, cheap=(), dear=(), settings=None, **tables):
    units = [
        {"unit": "Cheap", "energy_cost": 10, **UNIT, **dict(cheap)},
        {"unit": "Dear", "energy_cost": 50, **UNIT, **dict(dear)},
    ]
    hours = range(1, len(load) + 1)
    return case_of(settings, **{"units": units, "load": {"hour": hours, "total": load}, **tables})


def windy(load, *wind, mw=1, money=1, **settings):
    """Wind of 60 MW risks a loss of 15, which needs the inertia of both units: Dear idles at 100.

    `mw` scales every power and `money` every price, and so the cost by their product.
    """
    size = {"p_max_mw": 100 * mw, "reserve_max_mw": 50 * mw}
    return day(
        [value * mw for value in load],
        size | {"energy_cost": 10 * money},
        size | {"energy_cost": 50 * money, "no_load_cost": 100 * mw * money},
        {"shed_cost": 10_000 * money, **settings},
        wind_farms={"farm": ["W"], "capacity_mw": [100 * mw]},
        wind=[
            {"scenario": f"s{number}", "hour": hour, "W": value * mw}
            for number, values in enumerate(wind)
            for hour, value in enumerate(values, start=1)
        ],
    )


EDGES = {
    # Cheap cannot run at 10 MW, so it may not start at all.
    "minimum up time longer than the day": (
        lambda: day([80, 80, 10], OFF | {"p_min_mw": 40, "min_up_h": 100}),
        170 * 50,
    ),
    "a start whose minimum time outlasts the day": (
        lambda: day([80, 80, 50], OFF | {"p_min_mw": 40, "min_up_h": 100}),
        210 * 10,
    ),
    "minimum down time longer than the day": (
        lambda: day([80, 10, 80], ON | {"p_min_mw": 40, "min_down_h": 100}),
        80 * 10 + 90 * 50,
    ),
    "1.5 hours are two steps": (
        lambda: day([80, 10, 80, 80, 10], OFF | {"p_min_mw": 40, "min_up_h": 1.5}),
        160 * 10 + 100 * 50,
    ),
    "2.1 hours are three steps": (
        lambda: day([80, 10, 80, 80, 10], OFF | {"p_min_mw": 40, "min_up_h": 2.1}),
        260 * 50,
    ),
    "a fraction of an hour served before the day": (
        lambda: day([50] * 3, dear={"p_min_mw": 20, "initial_h": 0.5, "min_up_h": 2}),
        110 * 10 + 40 * 50,
    ),
    "minimum up time binds in the last hour": (
        lambda: day([50, 50, 120, 50], dear=OFF | {"p_min_mw": 20, "min_up_h": 3}),
        230 * 10 + 40 * 50,
    ),
    "minimum down time binds in the last hour": (
        lambda: day([80, 80, 10, 80], ON | {"p_min_mw": 40, "min_down_h": 3}),
        160 * 10 + 90 * 50,
    ),
    "a start-up limit in hour 1": (
        lambda: day([90] * 3, OFF | {"startup_mw": 30, "ramp_up_mw_h": 40, "min_up_h": 2}),
        (30 + 70 + 90) * 10 + (60 + 20) * 50,
    ),
    "no start-up limit from an unknown state": (
        lambda: day([90] * 3, {"startup_mw": 30, "ramp_up_mw_h": 40, "startup_cost": 99}),
        270 * 10,
    ),
    "a shut-down limit in hour 1": (
        lambda: day(
            [100] * 3,
            dear=ON | {"p_min_mw": 20, "initial_mw": 100, "shutdown_mw": 40, "ramp_down_mw_h": 30},
        ),
        (70 + 40) * 50 + 190 * 10,
    ),
    "15-minute steps": (
        lambda: day(
            [100] * 4, ON | {"initial_mw": 20, "ramp_up_mw_h": 80}, settings={"step_minutes": 15}
        ),
        ((40 + 60 + 80 + 100) * 10 + 120 * 50) / 4,
    ),
    "30-minute steps": (
        lambda: day(
            [120, 50, 50],
            {"ramp_up_mw_h": 200, "ramp_down_mw_h": 200},
            OFF | {"p_min_mw": 20, "no_load_cost": 100, "startup_cost": 70},
            {"step_minutes": 30},
        ),
        (180 * 10 + 40 * 50 + 2 * 100) / 2 + 70,
    ),
    # Two thirds of the flow take the first line, which is full when 60 MW cross.
    "parallel lines": (
        lambda: day([100], {"bus": "a"}, {"bus": "b"}, **PARALLEL),
        60 * 10 + 40 * 50,
    ),
    "one bus and no lines": (
        lambda: day([50], {"bus": "a"}, {"bus": "a"}, buses={"bus": ["a"], "load_mw": [1]}),
        50 * 10,
    ),
    "no load on a network": (lambda: day([0, 0], {"bus": "a"}, {"bus": "b"}, **PARALLEL), 0),
    "one scenario": (lambda: windy([80], [60]), 20 * 10 + 100),
    "an hour with no wind": (lambda: windy([80, 80], [60, 0], [60, 0]), 100 * 10 + 100),
    "no wind all day": (lambda: windy([80, 80], [0, 0], [0, 0]), 160 * 10),
    "an hour with no load": (lambda: windy([80, 0], [60, 60], [60, 0]), 20 * 10 + 2 * 100),
    "one unit and one hour": (
        lambda: day([50], units=[{"unit": "G", "energy_cost": 10, **UNIT}]),
        50 * 10,
    ),
    "more load than all units give": (lambda: day([250]), 100 * 10 + 100 * 50 + 50 * 10_000),
    "zero ramps": (
        lambda: day(
            [50, 80],
            ON | {"initial_mw": 30, "ramp_up_mw_h": 0, "ramp_down_mw_h": 0, "must_run": True},
        ),
        60 * 10 + 70 * 50,
    ),
    "zero ramps, escaped by a restart": (
        lambda: day([50, 80], ON | {"initial_mw": 30, "ramp_up_mw_h": 0, "ramp_down_mw_h": 0}),
        50 * 50 + 80 * 10,
    ),
    "zero inertia and no loss": (lambda: day([50], {"inertia_s": 0}, {"inertia_s": 0}), 50 * 10),
    "zero inertia and a loss": (
        lambda: day([50], {"inertia_s": 0}, {"inertia_s": 0}, {"disturbance_mw": 5}),
        math.inf,
    ),
    "zero inertia and a loss that is not secured": (
        lambda: day(
            [50, 0],
            {"inertia_s": 0},
            {"inertia_s": 0},
            {"disturbance_mw": 5, "frequency_security": False},
        ),
        50 * 10,
    ),
    "a unit with one output": (lambda: day([100, 60, 150], {"p_min_mw": 100}), 2000 + 110 * 50),
    "a store moves cheap energy to the peak": (
        lambda: day([50, 150], storage=[STORE | {"initial_mwh": 0, "charge_efficiency": 0.5}]),
        (50 + 40 + 100) * 10 + 30 * 50,
    ),
    # Full, it can take 10 MW only by charging 20 and discharging 10 at once.
    "a store burns a surplus": (
        lambda: day(
            [50],
            {"p_min_mw": 60, "must_run": True},
            storage=[STORE | {"initial_mwh": 100, "charge_efficiency": 0.5}],
        ),
        60 * 10,
    ),
    "an import and no network": (
        lambda: day([150, 50], links=[{"link": "Sea", "max_mw": 30, "energy_cost": 20}]),
        (100 + 80) * 10 + 20 * 50 + (30 - 30) * 20,
    ),
    # Either line alone must carry all that crosses.
    "an outage sets the transfer": (
        lambda: day([100], {"bus": "a"}, {"bus": "b"}, {"secure_line_outages": True}, **PARALLEL),
        40 * 10 + 60 * 50,
    ),
    "an outage that overloads": (
        lambda: day([50], {"bus": "a"}, {"bus": "a"}, {"secure_line_outages": True}, **PARALLEL),
        50 * 10 + 10 * 5000,
    ),
    # The loss needs 1,500 MW·s, and the units have 1,000.
    "a condenser": (
        lambda: day(
            [50],
            settings={"disturbance_mw": 30, "delivery_s": 1},
            units=[
                {"unit": "G", "energy_cost": 10, **UNIT, "inertia_s": 10},
                {
                    "unit": "C",
                    "energy_cost": 0,
                    **UNIT,
                    "p_max_mw": 0,
                    "rating_mva": 100,
                    "no_load_cost": 7,
                },
            ],
        ),
        50 * 10 + 7,
    ),
    "zero costs": (lambda: windy([80, 80], [60, 0], [20, 60], money=0), 0),
    **{
        f"powers times {mw:g} and prices times {money:g}": (
            lambda mw=mw, money=money: windy([80, 80], [60, 0], [60, 20], mw=mw, money=money),
            (90 * 10 + 100) * mw * money,
        )
        for mw, money in [(1e-3, 1), (1e4, 1), (1, 1e-4), (1, 1e6), (1e3, 1e5)]
    },
}
