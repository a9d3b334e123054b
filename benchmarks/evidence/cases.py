"""Published examples as cases of one hour, with the figures that their sources give."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.case import Case, case_from_frames

_BADESA = {"rocof_limit_hz_s": 1, "nadir_limit_hz": 0.8, "delivery_s": 10}
_BARE = {"damping_per_hz": 0, "deadband_hz": 0}


@dataclass(frozen=True)
class Example:
    """A case, and what is known of its optimum from outside. None is not known."""

    name: str
    case: Case
    output_mw: tuple[float, ...] | None = None
    response_mw: float | None = None
    cost: float | None = None


def one_hour(load_mw: float, settings: Mapping[str, object], **tables: Any) -> Case:
    """A case that secures trips, from tables given as anything that makes a DataFrame."""
    chosen = {"secure_trips": True, **settings}
    tables["settings"] = {"setting": list(chosen), "value": list(chosen.values())}
    tables["load"] = {"hour": [1], "total": [load_mw]}
    return case_from_frames({name: pd.DataFrame(table) for name, table in tables.items()})


def one_speed(load_mw: float) -> Case:
    """Badesa, Teng and Strbac, arXiv 1909.06671: two units cover a nuclear unit's trip."""
    units = _three_units(100, energy_cost=[15, 17, 18], reserve_max_mw=[0, 225, 175])
    return one_hour(load_mw, _BADESA | _BARE, units=units)


def two_speeds(nuclear_min_mw: float) -> Case:
    """The same authors' second system, in which the larger unit is dearer but ramps in 7 s."""
    return one_hour(
        400,
        _BADESA | _BARE,
        units=_three_units(nuclear_min_mw, energy_cost=[15, 19, 18], reserve_max_mw=[0, 0, 175]),
        products={"product": ["fast"], "delivery_s": [7]},
        offers={"provider": ["large"], "product": ["fast"], "max_mw": [225]},
    )


def eirgrid() -> Case:
    """A unit that takes 450 MW and 4,000 of 23,000 MW·s with it. The stated loss is as large.

    The other unit stands for the rest of the system. Its size and price are ours, and its response
    is quick enough that only RoCoF can bind.
    """
    units = {
        "unit": ["largest", "rest"],
        "p_max_mw": [450, 3800],
        "rating_mva": [500, 3800],
        "inertia_s": [8, 5],
        "energy_cost": [10, 20],
        "reserve_max_mw": [0, 1000],
        "must_run": True,
        "can_trip": [True, False],
    }
    settings = {"disturbance_mw": 450, "rocof_limit_hz_s": 1, "nadir_limit_hz": 1, "delivery_s": 5}
    return one_hour(3000, settings, units=units)


def dispatches() -> list[Example]:
    """The costs at two speeds are worked out by hand from the published inputs."""
    return [
        Example("One speed, 400 MW of load", one_speed(400), (100, 203, 97), 372, 6697),
        Example("One speed, 250 MW of load", one_speed(250), (100, 150, 0), 372),
        Example("Two speeds", two_speeds(100), cost=6950.6),
        Example("Two speeds, nuclear may drop to 95 MW", two_speeds(95), cost=6934.3),
    ]


def _three_units(nuclear_min_mw: float, **columns: list[float]) -> dict[str, object]:
    return {
        "unit": ["nuclear", "large", "small"],
        "p_min_mw": [nuclear_min_mw, 0, 0],
        "p_max_mw": [100, 400, 300],
        "inertia_s": [0, 6, 6],
        "must_run": True,
        "can_trip": [True, False, False],
        **columns,
    }
