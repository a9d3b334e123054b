"""The thermal units of RTS-GMLC, priced from their heat rates, and its condensers and battery."""

import numpy as np
import pandas as pd

from engine.importers.conversion import ASSUMED_RESERVE, RESERVE_SHARE, Conversion
from engine.importers.curves import add_curve, spanning
from engine.importers.rts.files import STORES, RtsFiles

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
_FUEL_PRICE, _RAMP, _START_COST = "Fuel Price $/MMBTU", "Ramp Rate MW/Min", "Non Fuel Start Cost $"
_STATES = ("Hot", "Warm", "Cold")


def add_units(conversion: Conversion, files: RtsFiles, fleet: pd.DataFrame) -> None:
    """Add the thermal units, with their cost curves and their start costs by time off."""
    values = files.numbers("gen.csv", fleet, [*_COLUMNS, _FUEL_PRICE, _RAMP, _START_COST, "VOM"])
    units = values[list(_COLUMNS)].rename(columns=_COLUMNS)
    running = fleet["Fuel"].isin(["Coal", "Nuclear"])
    ramp_mw_h = np.minimum(60 * values[_RAMP], units["p_max_mw"])
    units = units.assign(
        unit=fleet["GEN UID"],
        bus=fleet["Bus ID"],
        ramp_up_mw_h=ramp_mw_h,
        ramp_down_mw_h=ramp_mw_h,
        initial_h=np.where(running, _INITIAL_H, -_INITIAL_H),
        initial_mw=units["p_min_mw"] * running,
        reserve_max_mw=RESERVE_SHARE * units["p_max_mw"],
        reserve_cost=_RESERVE_COST,
        must_run=fleet["Unit Type"] == "NUCLEAR",
    ).round(4)
    costs = zip(*_curves(files, fleet, values), _starts(files, fleet, values), strict=True)
    for row, (mw, cost, starts) in zip(units.to_dict("records"), costs, strict=True):
        name, points = row["unit"], list(zip(mw.round(4), cost.round(6), strict=True))
        add_curve(conversion, name, spanning(points, row["p_min_mw"], row["p_max_mw"]))
        for off_h, price in starts.items() if len(starts) > 1 else ():
            conversion.add("start_costs", unit=name, off_h=off_h, cost=price)
        columns = {str(column): value for column, value in row.items()}
        conversion.add("units", **columns, energy_cost=0, startup_cost=max(starts.values()))
    conversion.notes += [
        (
            f"Coal and nuclear units are assumed to have run at Pmin for {_INITIAL_H} h, and the "
            "rest to have been off as long. Nuclear units must run."
        ),
        f"{ASSUMED_RESERVE}, at {_RESERVE_COST} per MW and hour.",
    ]


def add_condensers(conversion: Conversion, files: RtsFiles, fleet: pd.DataFrame) -> None:
    """They run all day, at no cost. With no MVA base, the rating is the reactive limit."""
    if fleet.empty:
        return
    values = files.numbers("gen.csv", fleet, ["Base MVA", "QMax MVAR", "Inertia MJ/MW"])
    for name, bus, (base_mva, mvar, inertia_s) in zip(
        fleet["GEN UID"], fleet["Bus ID"], values.to_numpy(), strict=True
    ):
        terms = {"rating_mva": base_mva or mvar, "inertia_s": inertia_s, "must_run": True}
        conversion.add(
            "units", unit=name, bus=bus, p_max_mw=0, energy_cost=0, reserve_max_mw=0, **terms
        )
        if not inertia_s:
            conversion.note_of("The source gives these condensers no inertia", name)


def add_stores(conversion: Conversion, files: RtsFiles, fleet: pd.DataFrame) -> None:
    """A store holds what its head reservoir does. Its loss is shared between the two ways."""
    heads = pd.DataFrame({"GEN UID": []})
    if STORES in files and not fleet.empty:
        heads = files.table(STORES, ["GEN UID", "position"]).query("position == 'head'")
    for name, bus in zip(fleet["GEN UID"], fleet["Bus ID"], strict=True):
        if (head := heads[heads["GEN UID"] == name]).empty:
            conversion.leave_out(f"Left out, as {STORES} gives no volume for them", name)
            continue
        full, first = files.numbers(STORES, head, ["Max Volume GWh", "Initial Volume GWh"]).sum()
        columns = ["PMax MW", "Pump Load MW", "Storage Roundtrip Efficiency", "VOM"]
        out, back, percent, price = files.numbers(
            "gen.csv", fleet[fleet["GEN UID"] == name], columns
        ).sum()
        each_way = round(max(percent / 100, 0) ** 0.5, 6)
        conversion.add(
            "storage",
            store=name,
            bus=bus,
            discharge_mw=out,
            charge_mw=back,
            energy_mwh=1000 * full,
            initial_mwh=1000 * first,
            charge_efficiency=each_way,
            discharge_efficiency=each_way,
            energy_cost=price,
        )
        conversion.note_of("A store ends the day as it began, and holds no reserve", name)


def _starts(files: RtsFiles, fleet: pd.DataFrame, values: pd.DataFrame) -> list[dict[float, float]]:
    """Each unit's start cost by hours off. A colder state hides one that begins no earlier."""
    heat = files.numbers("gen.csv", fleet, [f"Start Heat {s} MBTU" for s in _STATES]).to_numpy()
    times = files.numbers("gen.csv", fleet, [f"Start Time {s} Hr" for s in _STATES]).to_numpy()
    costs = (heat * values[[_FUEL_PRICE]].to_numpy() + values[[_START_COST]].to_numpy()).round(4)
    off_h = np.maximum(times, values[["Min Down Time Hr"]].to_numpy())
    return [dict(zip(*unit, strict=True)) for unit in zip(off_h, costs, strict=True)]


def _curves(
    files: RtsFiles, fleet: pd.DataFrame, values: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """Output and hourly cost at each point, by unit. Heat rates are in BTU/kWh."""
    later = [n for n in range(1, 10) if f"Output_pct_{n}" in fleet]
    shares = [f"Output_pct_{n}" for n in (0, *later)]
    rates = ["HR_avg_0", *(f"HR_incr_{n}" for n in later)]
    # A curve with fewer points than the table has columns ends in NA.
    filled = fleet.fillna(dict.fromkeys(shares[1:], 0))
    share = np.maximum.accumulate(files.numbers("gen.csv", filled, shares).to_numpy(), axis=1)
    for share_column, rate in zip(shares[1:], rates[1:], strict=True):
        if rate in filled:
            filled[rate] = filled[rate].where(fleet[share_column].notna(), 0)
    mw = share * values[["PMax MW"]].to_numpy()
    heat_rates = files.numbers("gen.csv", filled, rates).to_numpy()
    heat = (np.diff(mw, prepend=0) * heat_rates).cumsum(axis=1)
    return mw, heat / 1000 * values[[_FUEL_PRICE]].to_numpy() + mw * values[["VOM"]].to_numpy()
