"""One day of RTS-GMLC, with wind scenarios from the forecast errors of its other days."""

import datetime as dt
from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.case.assumptions import WIND
from engine.case.faults import file_error
from engine.importers.accounting import name_unread
from engine.importers.conversion import Conversion
from engine.importers.request import SCENARIOS, DateNeededError, Extras
from engine.importers.rts import files as rts_files
from engine.importers.rts.files import HOURS, RtsFiles
from engine.importers.rts.units import THERMAL, add_condensers, add_stores, add_units

_FARM_INERTIA_S = 6.0
_SETTINGS = {
    "nominal_hz": 60,
    "deadband_hz": 0.036,
    "delivery_s": 5,
    "damping_per_hz": 0.02,
    "disturbance_fraction": 0.2,
    "disturbance_mw": 300,
}
_FARM_RESERVE_COST = 2
_INERTIA_COST_PER_MW = 0.8
_IDLE = {
    "voltages and reactive power": r"BaseKV|Bus Type|V (Mag|Setpoint).*|.*MVAR.*|B|.* X p\.u\.",
    "resistance": "R|R Line",
    "a solved state": "MW Inj|V Angle",
    "outage rates": r"FOR|MTT[FR].*|.*(Maint|OutRate| FOR |Outage|Switching).*|Duration",
    "emissions": "Emissions .*|Fuel Sulfur .*",
    "converter controls": "(From|To) .*|Control Mode|R Compound|Margin|Metered end",
    "labels": "Bus Name|Sub Area|Zone|Length|Gen ID|Unit Group|Category|Storage|(Base|Rating) MVA",
    "files for simulators": r"(simulation_objects|timeseries_pointers|real_time_.*)\.csv",
}
_MISSED = {
    "long-term emergency ratings": "LTE Rating",
    "the source's reserve products": r"reserves\.csv|.*_(spin|reg|flex)_(up|down).*",
    "inflows to reservoirs": r"Start Energy|Inflow Limit GWh|day_ahead_natural_inflow\.csv",
}


def convert(source: str, given: Mapping[str, bytes], extras: Extras) -> Conversion:
    """Map the day `extras.date`; raise DateNeededError if the source holds no such day."""
    files = RtsFiles(source, given)
    buses = files.table("bus.csv", ["Bus ID", "Area"])
    load = files.days(rts_files.LOAD, list(buses["Area"].unique()))
    dates = load.index.unique("date")
    if (date := extras.date) is None or date not in dates:
        raise DateNeededError(source, dates.min(), dates.max())
    conversion = Conversion(source, name=f"RTS-GMLC {date}", start=date, **_SETTINGS)
    by_area = _day(rts_files.LOAD, load, date)
    conversion.hourly("load", {f"Area {area}": by_area[area] for area in by_area})
    _add_network(conversion, files, buses)
    fleet = files.table("gen.csv", ["GEN UID", "Bus ID", "Unit Type", "Fuel"])
    kind = fleet["Unit Type"]
    _add_wind(conversion, files, fleet[kind == "WIND"], date, extras)
    add_units(conversion, files, fleet[kind.isin(THERMAL)])
    add_condensers(conversion, files, fleet[kind == "SYNC_COND"])
    add_stores(conversion, files, fleet[kind == "STORAGE"])
    _add_plants(conversion, files, fleet[kind.isin(rts_files.PLANTS)], date)
    others = fleet[~kind.isin([*THERMAL, *rts_files.PLANTS, "WIND", "SYNC_COND", "STORAGE"])]
    conversion.leave_out("Concentrating solar and any unknown type is left out", *others["GEN UID"])
    terms = ", ".join(f"{name} = {value:g}" for name, value in _SETTINGS.items())
    conversion.notes.append(f"Assumed for frequency and primary reserve: {terms}.")
    name_unread(conversion, files.unread(), _IDLE, _MISSED)
    return conversion


def _day(name: str, series: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    rows = series[series.index.get_level_values("date") == date]
    if rows.empty:
        raise file_error(name, f"does not hold the whole of {date}")
    return rows


def _add_network(conversion: Conversion, files: RtsFiles, buses: pd.DataFrame) -> None:
    columns = {"MW Load": "load_mw"} | {
        k: v for k, v in {"lng": "x", "lat": "y"}.items() if k in buses
    }
    values = files.numbers("bus.csv", buses, list(columns)).rename(columns=columns)
    conversion.frames["buses"] = values.assign(bus=buses["Bus ID"], area="Area " + buses["Area"])
    branches = files.table("branch.csv", ["UID", "From Bus", "To Bus"])
    values = files.numbers("branch.csv", branches, ["X", "Tr Ratio", "Cont Rating"])
    conversion.frames["lines"] = pd.DataFrame(
        {
            "line": branches["UID"],
            "from_bus": branches["From Bus"],
            "to_bus": branches["To Bus"],
            "reactance_pu": (values["X"] * values["Tr Ratio"].replace(0, 1)).round(12),
            "limit_mw": values["Cont Rating"].replace(0, np.inf),
        }
    )
    if "STE Rating" in branches:
        emergency_mw = files.numbers("branch.csv", branches, ["STE Rating"])["STE Rating"]
        conversion.frames["lines"]["emergency_mw"] = emergency_mw.replace(0, np.nan)
    if rts_files.DC_LINES in files:
        ends = {"UID": "link", "From Bus": "from_bus", "To Bus": "to_bus"}
        links = files.table(rts_files.DC_LINES, list(ends))
        max_mw = files.numbers(rts_files.DC_LINES, links, ["MW Load"])["MW Load"].abs()
        conversion.frames["links"] = links[list(ends)].rename(columns=ends).assign(max_mw=max_mw)
        conversion.note_of("A DC line may carry up to its set point either way", *links["UID"])


def _add_plants(
    conversion: Conversion, files: RtsFiles, plants: pd.DataFrame, date: dt.date
) -> None:
    values = files.numbers("gen.csv", plants, ["PMax MW", "Inertia MJ/MW", "VOM"])
    conversion.frames["renewables"] = pd.DataFrame(
        {
            "plant": plants["GEN UID"],
            "bus": plants["Bus ID"],
            "inertia_mws": values["PMax MW"] * values["Inertia MJ/MW"],
            "energy_cost": values["VOM"],
        }
    )
    output: dict[str, pd.Series] = {}
    for file, names in plants["GEN UID"].groupby(plants["Unit Type"].map(rts_files.PLANTS)):
        day = _day(str(file), files.days(str(file), list(names.unique())), date)
        output |= {name: day[name] for name in names}
    conversion.hourly("renewable_output", output)
    conversion.notes.append(
        "Solar and hydro follow their day-ahead series, with no reservoirs. All may be curtailed, "
        "though the source must take its hydro and rooftop solar."
    )


def _add_wind(
    conversion: Conversion, files: RtsFiles, farms: pd.DataFrame, date: dt.date, extras: Extras
) -> None:
    """A scenario is the day's forecast plus another day's error at every farm and hour."""
    if farms.empty:
        return
    names = list(farms["GEN UID"])
    capacity_mw, vom = files.numbers("gen.csv", farms, ["PMax MW", "VOM"]).to_numpy().T
    for name, bus, mw, price in zip(names, farms["Bus ID"], capacity_mw, vom, strict=True):
        prices = {"reserve_cost": _FARM_RESERVE_COST, "inertia_cost": _INERTIA_COST_PER_MW * mw}
        conversion.add_farm(name, bus, mw, inertia_s=_FARM_INERTIA_S, energy_cost=price, **prices)
    forecast = files.days(rts_files.FORECAST, list(dict.fromkeys(names)))
    error = (files.days(rts_files.OUTCOME, list(forecast.columns)) - forecast).dropna()
    error = error[error.index.get_level_values("date") != date]
    _add_history(conversion, forecast[names].sum(axis=1), error[names].sum(axis=1), date)
    errors = error[names].to_numpy().reshape(-1, HOURS, len(names))
    count = min(SCENARIOS, len(errors)) if extras.scenarios is None else extras.scenarios
    if not 1 <= count <= len(errors):
        cause = f"cannot give {count} scenarios: it has the errors of {len(errors)} other days"
        raise file_error(files.source, cause)
    if (seed := extras.seed or 0) < 0:
        raise file_error("seed", "must be zero or more")
    drawn = errors[np.random.default_rng(seed).permutation(len(errors))[:count]]
    wind = (_day(rts_files.FORECAST, forecast, date)[names].to_numpy() + drawn).round(1)
    rows = pd.MultiIndex.from_product(
        [[f"s{n + 1}" for n in range(count)], range(1, HOURS + 1)], names=["scenario", "hour"]
    )
    within = wind.clip(0, capacity_mw).reshape(len(rows), -1) + 0.0  # no negative zero
    conversion.frames["wind"] = pd.DataFrame(within, rows, names).reset_index()
    conversion.about[WIND] = (
        f"Each wind scenario is the day-ahead forecast plus the error of another day, within "
        f"capacity: {count} of {len(errors)} days, drawn with seed {seed}."
    )
    conversion.notes.append(
        f"A farm's reserve is priced at {_FARM_RESERVE_COST} per MW and hour, and its virtual "
        f"inertia at {_INERTIA_COST_PER_MW} per MW of capacity and hour."
    )


def _add_history(
    conversion: Conversion, forecast_mw: pd.Series, error_mw: pd.Series, date: dt.date
) -> None:
    past_mw = forecast_mw[error_mw.index]
    conversion.frames["wind_history"] = pd.DataFrame(
        {
            "time": [f"{day} {int(hour) - 1:02}:00" for day, hour in error_mw.index],
            "forecast_mw": past_mw.round(1).to_numpy(),
            "actual_mw": (past_mw + error_mw).round(1).to_numpy(),
        }
    )
    own_mw = _day(rts_files.FORECAST, forecast_mw.to_frame(), date).iloc[:, 0]
    conversion.hourly("hours", {"wind_forecast_mw": own_mw.round(1)})
