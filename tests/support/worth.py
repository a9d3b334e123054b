"""A single node with a capped farm, a gale worth waiving, and shedding in a calm last hour."""

from tests.support.cases import case_of


def stored_wind(storage_mw=20):
    return case_of(
        {"confidence": 0.75, "disturbance_fraction": 0.3, "damping_per_hz": 0.01},
        units={
            "unit": ["A", "B"],
            "p_max_mw": [300, 200],
            "inertia_s": [4, 4],
            "energy_cost": [20, 50],
            "reserve_max_mw": [80, 60],
            "reserve_cost": [3, 5],
        },
        wind_farms={
            "farm": ["<b>x</b>", "Open"],
            "capacity_mw": [200, 100],
            "inertia_s": [8, 6],
            "storage_mw": [storage_mw, None],
        },
        load={"hour": [1, 2, 3], "total": [300, 420, 540]},
        wind={
            "scenario": [name for name in ("calm", "fair", "brisk", "gale") for _ in range(3)],
            "hour": [1, 2, 3] * 4,
            "total": [60, 50, 10, 120, 130, 140, 170, 190, 180, 290, 300, 280],
        },
    )
