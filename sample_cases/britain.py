"""An invented system of Great Britain's size, with its limits and response products."""

import numpy as np

from sample_cases import parts

BUSES = [
    ("Highmoor", "North", 1200, 1.6, 8.0),
    ("Firthside", "North", 3000, 2.0, 6.2),
    ("Westmill", "Middle", 7000, 1.6, 4.0),
    ("Eastwold", "Middle", 6300, 3.8, 4.2),
    ("Westhaven", "South", 6500, 1.0, 1.2),
    ("Crownbridge", "South", 14000, 4.2, 1.2),
]
LINES = [
    ("Highmoor", "Firthside", 0.010, 5500),
    ("Westmill", "Eastwold", 0.008, 7000),
    ("Westhaven", "Crownbridge", 0.008, 7000),
    ("Firthside", "Westmill", 0.015, 3600),
    ("Firthside", "Eastwold", 0.015, 3600),
    ("Westmill", "Westhaven", 0.012, 6000),
    ("Eastwold", "Crownbridge", 0.010, 8000),
]
UNITS = [
    ("Westhaven Nuclear", "Westhaven", 1800, True),
    ("Crownbridge Nuclear", "Crownbridge", 1250, True),
    ("Firthside Nuclear", "Firthside", 1200, True),
    ("Westmill Nuclear", "Westmill", 1150, True),
    ("Eastwold Biomass 1", "Eastwold", 1300, True),
    ("Eastwold Biomass 2", "Eastwold", 1300, True),
    ("Crownbridge CCGT 1", "Crownbridge", 1500, True),
    ("Crownbridge CCGT 2", "Crownbridge", 1400, True),
    ("Crownbridge CCGT 3", "Crownbridge", 1300, True),
    ("Crownbridge CCGT 4", "Crownbridge", 1200, False),
    ("Crownbridge CCGT 5", "Crownbridge", 1400, False),
    ("Westhaven CCGT 1", "Westhaven", 1500, True),
    ("Westhaven CCGT 2", "Westhaven", 1350, True),
    ("Westhaven CCGT 3", "Westhaven", 900, False),
    ("Westhaven CCGT 4", "Westhaven", 1250, False),
    ("Westmill CCGT 1", "Westmill", 1450, True),
    ("Westmill CCGT 2", "Westmill", 1380, False),
    ("Westmill CCGT 3", "Westmill", 950, False),
    ("Eastwold CCGT 1", "Eastwold", 1500, True),
    ("Eastwold CCGT 2", "Eastwold", 1320, False),
    ("Eastwold CCGT 3", "Eastwold", 1100, False),
    ("Firthside CCGT", "Firthside", 1180, False),
    ("Crownbridge GT", "Crownbridge", 900, False),
    ("Westhaven GT", "Westhaven", 700, False),
    ("Westmill GT", "Westmill", 800, False),
    ("Eastwold GT", "Eastwold", 600, False),
]
FARMS = [
    ("Highmoor Wind", "Highmoor", 6000),
    ("Firthside Wind", "Firthside", 5000),
    ("Westmill Wind", "Westmill", 3500),
    ("Eastwold Wind", "Eastwold", 7000),
    ("Crownbridge Wind", "Crownbridge", 3500),
]
BATTERIES = {"Crownbridge Battery": 1600, "Eastwold Battery": 1200}
BATTERY_OFFERS = [("DC", 0.42, 3), ("DM", 0.15, 3.5), ("DR", 0.16, 2)]
"""Each product, the share of a battery's power on offer, and the price."""


def britain(rng: np.random.Generator) -> parts.Tables:
    """Wind in the north and load in the south, where an 1,800 MW unit is the largest loss."""
    tables = parts.system(rng, BUSES, LINES, UNITS, FARMS, peak_mw=38_000, hours=24)
    units = parts.rated(tables["units"])
    nuclear = units["unit"].str.endswith("Nuclear")
    units["must_run"] = np.where(nuclear, "true", "false")
    units["initial_mw"] = units["initial_mw"].mask(nuclear, units["p_max_mw"])
    return tables | {
        "units": units,
        "storage": parts.table(
            "store bus discharge_mw energy_mwh charge_efficiency discharge_efficiency energy_cost",
            [
                *(
                    (name, name.split()[0], mw, 2 * mw, 0.94, 0.94, 2)
                    for name, mw in BATTERIES.items()
                ),
                ("Westmill Pumped Storage", "Westmill", 2000, 11_000, 0.86, 0.88, 1),
            ],
        ),
        "links": parts.table(
            "link to_bus max_mw",
            [
                ("North Link", "Eastwold", 1400),
                ("East Link", "Crownbridge", 1000),
                ("South Link", "Crownbridge", 1000),
            ],
        ),
        "link_hours": parts.link_prices(
            {"North Link": (25, 38), "East Link": (28, 70), "South Link": (22, 55)}
        ),
        "products": parts.table(
            "product trigger_hz delay_s delivery_s duration_min",
            [("DC", 0.35, 0.5, 0.5, 15), ("DM", 0.15, 0.5, 0.5, 30), ("DR", 0.1, 2, 8, 60)],
        ),
        "offers": parts.table(
            "provider product max_mw cost",
            [
                *(
                    (name, product, round(share * mw), cost)
                    for name, mw in BATTERIES.items()
                    for product, share, cost in BATTERY_OFFERS
                ),
                ("Westmill Pumped Storage", "primary", 400, 4),
            ],
        ),
        "settings": parts.settings(
            name="Britain-sized (synthetic)",
            confidence=0.95,
            disturbance_fraction=0.1,
            disturbance_mw=1000,
            secure_trips="true",
            inertia_floor_mws=120_000,
            delivery_s=10,
            damping_per_hz=0.015,
            base_reserve_fraction=0.03,
        ),
    }
