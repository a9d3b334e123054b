"""The two small samples of the paper's model."""

import numpy as np

from sample_cases import parts


def teaching(rng: np.random.Generator) -> parts.Tables:
    """A windy coast and a town, from midnight to noon."""
    buses = [
        ("Headland", "Coast", 40, 0, 1),
        ("Harbour", "Coast", 300, 1, 0),
        ("Mill", "Inland", 200, 3, 0),
        ("Town", "Inland", 460, 3, 1),
    ]
    lines = [
        ("Headland", "Harbour", 0.04, 500),
        ("Mill", "Town", 0.04, 500),
        ("Headland", "Town", 0.12, 250),
        ("Harbour", "Mill", 0.10, 250),
    ]
    units = [
        ("Mill Coal", "Mill", 380, True),
        ("Town CCGT", "Town", 280, True),
        ("Harbour CCGT", "Harbour", 220, False),
        ("Mill CCGT", "Mill", 160, False),
        ("Town GT", "Town", 120, False),
        ("Harbour GT", "Harbour", 80, False),
    ]
    farms = [
        ("Headland Wind", "Headland", 300),
        ("Harbour Wind", "Harbour", 220),
        ("Mill Wind", "Mill", 130),
    ]
    return parts.system(rng, buses, lines, units, farms, peak_mw=1000, hours=12) | {
        "settings": parts.settings(
            name="Teaching case (synthetic)",
            confidence=0.9,
            disturbance_fraction=0.35,
            disturbance_mw=50,
            delivery_s=5,
            damping_per_hz=0.02,
            base_reserve_fraction=0.05,
        )
    }


def three_areas(rng: np.random.Generator) -> parts.Tables:
    """Wind in the north, coal in the east and a city in the south, over a whole day."""
    buses = [
        ("Cape", "North", 80, 1.5, 6.0),
        ("Moor", "North", 140, 3.0, 6.5),
        ("Firth", "North", 380, 1.8, 4.6),
        ("Glen", "North", 250, 3.4, 5.0),
        ("Quarry", "East", 200, 6.0, 4.2),
        ("Sands", "East", 120, 7.6, 3.8),
        ("Forge", "East", 420, 5.8, 2.6),
        ("Docks", "East", 260, 7.3, 2.2),
        ("Vale", "South", 280, 1.2, 2.4),
        ("Bridge", "South", 350, 3.2, 2.0),
        ("Downs", "South", 220, 0.8, 0.8),
        ("City", "South", 700, 2.8, 0.4),
    ]
    lines = [
        ("Cape", "Moor", 0.04, 600),
        ("Cape", "Firth", 0.04, 700),
        ("Moor", "Glen", 0.04, 700),
        ("Firth", "Glen", 0.05, 600),
        ("Quarry", "Sands", 0.04, 600),
        ("Quarry", "Forge", 0.04, 700),
        ("Sands", "Docks", 0.04, 600),
        ("Forge", "Docks", 0.04, 600),
        ("Vale", "Bridge", 0.05, 600),
        ("Vale", "Downs", 0.04, 600),
        ("Bridge", "City", 0.04, 700),
        ("Downs", "City", 0.05, 600),
        ("Glen", "Quarry", 0.12, 300),
        ("Firth", "Vale", 0.10, 450),
        ("Forge", "Bridge", 0.10, 450),
    ]
    units = [
        ("Quarry Coal", "Quarry", 520, True),
        ("Forge Coal", "Forge", 440, True),
        ("Vale Coal", "Vale", 400, True),
        ("City CCGT", "City", 420, True),
        ("Bridge CCGT", "Bridge", 360, True),
        ("Docks CCGT", "Docks", 320, False),
        ("Firth CCGT", "Firth", 300, False),
        ("Downs CCGT", "Downs", 260, False),
        ("Glen CCGT", "Glen", 220, False),
        ("City GT", "City", 180, False),
        ("Forge GT", "Forge", 150, False),
        ("Firth GT", "Firth", 130, False),
        ("Bridge GT", "Bridge", 110, False),
        ("Docks GT", "Docks", 90, False),
    ]
    farms = [
        ("Cape Wind", "Cape", 520),
        ("Moor Wind", "Moor", 440),
        ("Glen Wind", "Glen", 300),
        ("Sands Wind", "Sands", 360),
        ("Docks Wind", "Docks", 200),
        ("Downs Wind", "Downs", 260),
    ]
    return parts.system(rng, buses, lines, units, farms, peak_mw=3400, hours=24) | {
        "settings": parts.settings(
            name="Three areas (synthetic)",
            confidence=0.95,
            disturbance_fraction=0.25,
            disturbance_mw=180,
            delivery_s=5,
            damping_per_hz=0.02,
            base_reserve_fraction=0.05,
        )
    }
