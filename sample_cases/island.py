"""An invented island of about Ireland's size, with Ireland's limits."""

import numpy as np
import pandas as pd

from sample_cases import parts

BUSES = [
    ("Skerry", "West", 250, 0.4, 4.4),
    ("Tarn", "West", 550, 1.6, 3.0),
    ("Longstrand", "West", 500, 0.6, 1.2),
    ("Ravenhead", "North", 350, 2.8, 6.4),
    ("Kelport", "North", 850, 5.0, 5.8),
    ("Midfell", "East", 600, 3.4, 3.6),
    ("Kingsferry", "East", 2000, 5.4, 3.0),
    ("Saltmouth", "East", 900, 3.8, 0.6),
]
LINES = [
    ("Skerry", "Tarn", 0.03, 900),
    ("Tarn", "Longstrand", 0.03, 900),
    ("Ravenhead", "Kelport", 0.03, 900),
    ("Midfell", "Kingsferry", 0.02, 1200),
    ("Kingsferry", "Saltmouth", 0.03, 1100),
    ("Skerry", "Ravenhead", 0.06, 600),
    ("Tarn", "Midfell", 0.04, 1000),
    ("Longstrand", "Saltmouth", 0.05, 900),
    ("Ravenhead", "Midfell", 0.06, 600),
    ("Kelport", "Kingsferry", 0.05, 800),
]
UNITS = [
    ("Longstrand Coal", "Longstrand", 600, True),
    ("Kelport Coal", "Kelport", 440, True),
    ("Midfell Biomass", "Midfell", 300, True),
    ("Kingsferry CCGT 1", "Kingsferry", 520, True),
    ("Kingsferry CCGT 2", "Kingsferry", 460, True),
    ("Saltmouth CCGT 1", "Saltmouth", 440, True),
    ("Kelport CCGT", "Kelport", 400, True),
    ("Tarn CCGT", "Tarn", 400, False),
    ("Saltmouth CCGT 2", "Saltmouth", 380, False),
    ("Ravenhead CCGT", "Ravenhead", 340, False),
    ("Kingsferry GT", "Kingsferry", 280, False),
    ("Midfell GT", "Midfell", 240, False),
    ("Kelport GT", "Kelport", 200, False),
    ("Tarn GT", "Tarn", 160, False),
    ("Saltmouth GT", "Saltmouth", 120, False),
]
FARMS = [
    ("Skerry Wind", "Skerry", 1200),
    ("Longstrand Wind", "Longstrand", 900),
    ("Ravenhead Wind", "Ravenhead", 1000),
    ("Midfell Wind", "Midfell", 600),
    ("Saltmouth Wind", "Saltmouth", 800),
]
CONDENSER = {
    "unit": "Skerry Condenser",
    "bus": "Skerry",
    "p_min_mw": 0,
    "p_max_mw": 0,
    "rating_mva": 250,
    "inertia_s": 16,
    "energy_cost": 0,
    "no_load_cost": 900,
    "reserve_max_mw": 0,
}
LARGE_MW = 300


def island(rng: np.random.Generator) -> parts.Tables:
    """Wind in the west and a capital in the east, with two batteries and two imports."""
    tables = parts.system(
        rng, BUSES, LINES, UNITS, FARMS, peak_mw=6000, hours=24, windiness=0.8, gales=0.6
    )
    units, lines = parts.rated(tables["units"]), tables["lines"]
    large = units["p_max_mw"] >= LARGE_MW
    units["group"] = np.where(large, "Large units", "")
    # With nimble peakers, the island can do without virtual inertia, at a price.
    units["reserve_max_mw"] = units["reserve_max_mw"].where(large, 0.75 * units["p_max_mw"]).round()
    return tables | {
        "units": pd.concat([units, pd.DataFrame([CONDENSER])], ignore_index=True),
        "wind_farms": tables["wind_farms"].assign(inertia_s=8),
        "groups": parts.table("group min_running", [("Large units", 7)]),
        "lines": lines.assign(emergency_mw=(1.3 * lines["limit_mw"]).round()),
        "storage": parts.table(
            "store bus discharge_mw energy_mwh charge_efficiency discharge_efficiency"
            " energy_cost inertia_mws inertia_cost",
            [
                ("Kingsferry Battery", "Kingsferry", 300, 600, 0.94, 0.94, 2, 0, 0),
                ("Tarn Battery", "Tarn", 200, 400, 0.94, 0.94, 2, 1500, 250),
            ],
        ),
        "links": parts.table(
            "link to_bus max_mw min_mw",
            [("East Link", "Kingsferry", 500, -400), ("South Link", "Saltmouth", 700, -300)],
        ),
        "link_hours": parts.link_prices({"East Link": (24, 75), "South Link": (30, 45)}),
        "products": parts.table("product delay_s delivery_s", [("FFR", 0.2, 1.8)]),
        "offers": parts.table(
            "provider product max_mw cost",
            [
                ("Kingsferry Battery", "FFR", 200, 3),
                ("Tarn Battery", "FFR", 100, 3),
                ("East Link", "FFR", 75, 4),
                ("Kingsferry Battery", "primary", 100, 3),
                ("Tarn Battery", "primary", 40, 3),
            ],
        ),
        "settings": parts.settings(
            name="Island (synthetic)",
            confidence=0.95,
            guarantee="true",
            disturbance_fraction=0.28,
            disturbance_mw=300,
            secure_trips="true",
            secure_line_outages="true",
            rocof_limit_hz_s=1,
            nadir_limit_hz=1,
            inertia_floor_mws=23_000,
            snsp_limit=0.75,
            delivery_s=5,
            damping_per_hz=0.015,
            base_reserve_fraction=0.05,
        ),
    }
