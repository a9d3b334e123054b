"""One synchronous area of a case, with the others as neighbours at the ends of its links."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.case import Case, assumptions, case_from_frames
from engine.case.areas import synchronous_areas
from engine.case.faults import file_error, likely, listed
from engine.case.schema import DEVICE_TABLES, TABLES, TOTAL

Frames = dict[str, pd.DataFrame]
LIMITS_OFF = "frequency limits"
"""The subject of the assumption that they are off only because there are several areas."""


def keep_area(case: Case, name: str) -> tuple[Case, list[str]]:
    """The area with this name or bus, and notes on it. May raise CaseError.

    One of several is kept in order to secure it, so its frequency limits go on.
    """
    areas = synchronous_areas(case)
    name = _find(case, areas, name)
    if len(areas) == 1:
        return case, []
    tables = _within(case, areas[name])
    if tables["units"].empty:
        raise file_error(case.name, f"the synchronous area {name} has no units; choose another")
    others = listed([other for other in areas if other != name])
    notes = [f"Only the synchronous area {name} is kept, without {others}."]
    links, hours = zip(
        *_links(case, areas, name), (tables["links"], tables["link_hours"]), strict=True
    )
    tables["links"], tables["link_hours"] = pd.concat(links), pd.concat(hours)
    if len(links) > 1:
        notes.append(
            "Its links to them are links to neighbours. Each hour's price there is that of the "
            "neighbour's marginal unit, and the flow is held to what its plant and load allow."
        )
    if case.hours[["base_reserve_mw", "disturbance_mw"]].notna().any(axis=None):
        notes.append("The hourly reserve and loss are still those of the whole system.")
    said = {"synchronous area": " ".join(notes), LIMITS_OFF: ""}
    tables["assumptions"] = assumptions.revised(case, said)
    settings = case.settings.to_dict() | {"name": f"{case.name}, area {name}"}
    settings["frequency_security"] = True
    settings["scenarios"] = settings["scenarios"] if len(tables["scenarios"]) else None
    tables["settings"] = pd.DataFrame(list(settings.items()), columns=["setting", "value"])
    return case_from_frames(tables), [*notes, "The frequency limits are now on."]


def _find(case: Case, areas: dict[str, list[str]], name: str) -> str:
    labelled = {*case.buses.index[case.buses["area"] == name]}
    found = [name] if name in areas else [key for key, buses in areas.items() if name in buses]
    found = found or [key for key, buses in areas.items() if not labelled.isdisjoint(buses)]
    if len(found) != 1:
        known = f"; it has {listed(list(areas))}" if areas else "; it has no network"
        raise file_error(
            case.name, f"has no synchronous area '{name}'{likely(name, areas) or known}"
        )
    return found[0]


def _within(case: Case, buses: Collection[str]) -> Frames:
    """The tables without all that names, however remotely, a bus elsewhere."""
    kept: dict[str, set[str]] = {"buses": {*buses}}
    tables: Frames = {}
    at_buses = [*DEVICE_TABLES, "lines"]
    for name in [*at_buses, *sorted(TABLES.keys() - {"settings", *at_buses})]:
        table, frame = TABLES[name], case.table(name).reset_index()
        for column in table.columns:
            targets = ("buses",) if name == "buses" and column.name == "bus" else column.refers_to
            if targets and all(target in kept for target in targets):
                frame = frame[frame[column.name].isin({""}.union(*(kept[t] for t in targets)))]
        if name in at_buses:
            kept[name] = {*frame[table.key]}
        if table.owner:
            others = {*case.table(table.owner).index} - kept[table.owner]
            frame = frame.drop(columns=[*others], errors="ignore")
        emptied = table.series and frame.shape[1] <= len(table.columns)
        tables[name] = frame[:0] if emptied else frame
    size = tables["groups"]["group"].map(tables["units"]["group"].value_counts())
    tables["groups"] = tables["groups"].assign(
        min_running=np.minimum(tables["groups"]["min_running"], size)
    )[size > 0]
    return tables | _totals(case, tables, buses)


def _totals(case: Case, tables: Frames, buses: Collection[str]) -> Frames:
    """The area's part of what the case gives for more than one bus or farm."""
    weight = case.buses["load_mw"]
    inside = weight * weight.index.isin(buses)
    if case.load_basis == "bus":
        share = pd.Series(1.0, case.load.columns.intersection(list(buses)))
    else:
        zone = case.buses["area"] if case.load_basis == "area" else pd.Series(TOTAL, weight.index)
        share = (inside.groupby(zone).sum() / weight.groupby(zone).sum()).loc[lambda s: s.abs() > 0]
    load = case.load[share.index] * share
    capacity_mw = case.wind_farms["capacity_mw"].sum()
    part = tables["wind_farms"]["capacity_mw"].sum() / capacity_mw if capacity_mw else 0.0
    hours = case.hours.assign(wind_forecast_mw=case.hours["wind_forecast_mw"] * (part or np.nan))
    totals = {
        "load": load if len(share) else load.assign(**{next(iter(buses)): 0.0}),
        "hours": hours.dropna(how="all"),
    }
    for name in ("wind_history", *["wind"] * (case.wind_basis == "total")):
        totals[name] = (case.table(name) * part)[: None if part else 0]
    if not (part or "scenario" in load.index.names):
        totals["scenarios"] = pd.DataFrame()
    return totals


def _links(
    case: Case, areas: dict[str, list[str]], name: str
) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Each link to another area, turned to run from it: its row, and its hours."""
    links, area_of = case.table("links"), {bus: key for key, own in areas.items() for bus in own}
    links = links.assign(min_mw=links["min_mw"].fillna(-links["max_mw"]))
    start, end = (links[column].map(area_of).fillna("") for column in ("from_bus", "to_bus"))
    for other, buses in areas.items():
        touching = (start != end) & ((start == other) | (end == other))
        joining = touching & ((start == name) | (end == name))
        if other == name or not joining.any():
            continue
        price, room_mw = _neighbour(case, buses, alone=bool((joining == touching).all()))
        size_mw = links.loc[joining, ["min_mw", "max_mw"]].abs().max(axis=1)
        for link, share in (size_mw / size_mw.sum()).fillna(0.0).items():
            usual = links.loc[[link]]
            hours = _by_hour(case, link, usual.iloc[0])
            if start[link] == name:
                usual, hours = _reversed(usual).assign(to_bus=usual["from_bus"]), _reversed(hours)
            least, most = (np.clip(share * mw, hours["min_mw"], hours["max_mw"]) for mw in room_mw)
            hours = hours.assign(
                link=link, min_mw=least, max_mw=most, energy_cost=hours["energy_cost"] + price
            )
            yield usual.assign(from_bus="").reset_index(), hours.reset_index()


def _by_hour(case: Case, link: Any, usual: "pd.Series[Any]") -> pd.DataFrame:
    given = case.table("link_hours")
    own = given[given.index.get_level_values("link") == link].droplevel("link")
    return own.reindex(case.hours.index).fillna(usual[own.columns].astype(float))


def _reversed(flows: pd.DataFrame) -> pd.DataFrame:
    return flows.assign(
        min_mw=0 - flows["max_mw"], max_mw=0 - flows["min_mw"], energy_cost=0 - flows["energy_cost"]
    )


def _neighbour(
    case: Case, buses: list[str], *, alone: bool
) -> tuple[Floats, tuple[Floats, Floats]]:
    """By hour: its price, and the least and the most that it can send.

    Only if it is `alone`, with no other link, must a lack of plant be made up from here.
    """
    tables = _within(case, buses)

    def mean_mw(table: str) -> Floats:
        frame = tables[table].reset_index(drop="hour" in tables[table])
        mw = frame.drop(columns=["hour", "scenario"], errors="ignore").sum(axis=1)
        by_hour = mw.groupby(frame["hour"]).mean().reindex(case.hours.index, fill_value=0.0)
        return by_hour.to_numpy(dtype=float)

    load_mw, units = mean_mw("load"), tables["units"].set_index("unit")
    net_mw = load_mw - mean_mw("wind") - mean_mw("renewable_output")
    curves = tables["cost_curves"].groupby("unit")[["output_mw", "cost_per_h"]]
    rise = curves.last() - curves.first()
    cost = (
        (rise["cost_per_h"] / rise["output_mw"]).reindex(units.index).fillna(units["energy_cost"])
    )
    cost = cost[units["p_max_mw"] > 0].sort_values()
    up_to_mw = units["p_max_mw"][cost.index].cumsum().to_numpy(dtype=float)
    marginal = np.searchsorted(up_to_mw, net_mw, "right").clip(max=len(cost) - 1)
    price = cost.to_numpy(dtype=float)[marginal] if len(cost) else 0 * net_mw
    spare_mw = up_to_mw.max(initial=0.0) + tables["storage"]["discharge_mw"].sum() - net_mw
    if not alone:
        return price, (np.full(len(price), -1e12), np.full(len(price), 1e12))
    return price, (np.minimum(-load_mw, spare_mw), spare_mw)
