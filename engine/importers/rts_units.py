"""The thermal units of RTS-GMLC, priced from their heat rates."""

import numpy as np
import pandas as pd

from engine.importers.conversion import ASSUMED_RESERVE, RESERVE_SHARE, Conversion
from engine.importers.rts_files import numbers

THERMAL = ("CT", "CC", "STEAM", "NUCLEAR")
_RESERVE_COST = 3
_INITIAL_H = 48
_COLUMNS = {
    "PMin MW": "p_min_mw",
    "PMax MW": "p_max_mw",
    "Inertia MJ/MW": "inertia_s",
    "Min Up Time Hr": "min_up_h",
    "Min Down Time Hr": "min_down_h",
    "Non Fuel Shutdown Cost $": "shutdown_cost",
}
_FUEL_PRICE, _RAMP = "Fuel Price $/MMBTU", "Ramp Rate MW/Min"
_START_HEAT, _START_COST = "Start Heat Warm MBTU", "Non Fuel Start Cost $"


def add_units(conversion: Conversion, fleet: pd.DataFrame) -> None:
    """Add the units. A cost is the straight line between the ends of the heat-rate curve."""
    needed = [*_COLUMNS, _FUEL_PRICE, _RAMP, _START_HEAT, _START_COST, "VOM"]
    values = numbers("gen.csv", fleet, needed)
    units = values[list(_COLUMNS)].rename(columns=_COLUMNS)
    mw, cost = _curves(fleet, values)
    span = mw[:, -1] - mw[:, 0]
    slope = np.divide(cost[:, -1] - cost[:, 0], span, out=np.zeros(len(span)), where=span > 0)
    no_load = cost[:, 0] - slope * mw[:, 0]
    off_by = np.abs(no_load[:, None] + slope[:, None] * mw - cost) / np.maximum(cost, 1)
    running = fleet["Fuel"].isin(["Coal", "Nuclear"])
    ramp_mw_h = np.minimum(60 * values[_RAMP], units["p_max_mw"])
    conversion.frames["units"] = units.assign(
        unit=fleet["GEN UID"],
        bus=fleet["Bus ID"],
        energy_cost=slope,
        no_load_cost=no_load,
        startup_cost=values[_START_HEAT] * values[_FUEL_PRICE] + values[_START_COST],
        ramp_up_mw_h=ramp_mw_h,
        ramp_down_mw_h=ramp_mw_h,
        initial_h=np.where(running, _INITIAL_H, -_INITIAL_H),
        initial_mw=units["p_min_mw"] * running,
        reserve_max_mw=RESERVE_SHARE * units["p_max_mw"],
        reserve_cost=_RESERVE_COST,
        must_run=fleet["Unit Type"] == "NUCLEAR",
    ).round(4)
    conversion.notes += [
        (
            "A unit's running cost is the straight line from Pmin to Pmax, which is within "
            f"{off_by.max(initial=0):.1%} of its heat-rate curve."
        ),
        "Every start is priced as a warm one.",
        (
            f"Coal and nuclear units are assumed to have run at Pmin for {_INITIAL_H} h, and the "
            "rest to have been off as long. Nuclear units must run."
        ),
        f"{ASSUMED_RESERVE}, at {_RESERVE_COST} per MW and hour.",
    ]


def _curves(fleet: pd.DataFrame, values: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Output and hourly cost at each point, by unit. Heat rates are in BTU/kWh."""
    later = [n for n in range(1, 10) if f"Output_pct_{n}" in fleet]
    shares = [f"Output_pct_{n}" for n in (0, *later)]
    rates = ["HR_avg_0", *(f"HR_incr_{n}" for n in later)]
    # A curve with fewer points than the table has columns ends in NA.
    filled = fleet.fillna(dict.fromkeys(shares[1:], 0))
    share = np.maximum.accumulate(numbers("gen.csv", filled, shares).to_numpy(), axis=1)
    for share_column, rate in zip(shares[1:], rates[1:], strict=True):
        if rate in filled:
            filled[rate] = filled[rate].where(fleet[share_column].notna(), 0)
    mw = share * values[["PMax MW"]].to_numpy()
    heat = (np.diff(mw, prepend=0) * numbers("gen.csv", filled, rates).to_numpy()).cumsum(axis=1)
    return mw, heat / 1000 * values[[_FUEL_PRICE]].to_numpy() + mw * values[["VOM"]].to_numpy()
