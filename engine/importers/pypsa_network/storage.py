"""Storage units, and stores on the grid or behind a charger and a discharger."""

import numpy as np

from engine.importers.conversion import Row
from engine.importers.pypsa_network.converters import Port
from engine.importers.pypsa_network.parts import Part
from engine.importers.pypsa_network.plants import dispatch_range

_LEVELS = {
    "StorageUnit": ("state_of_charge", "state_of_charge_initial", "cyclic_state_of_charge"),
    "Store": ("e", "e_initial", "e_cyclic"),
}
"""PyPSA's names for the level in its results, the initial level and the flag for a cycle."""


def add_storage_unit(part: Part) -> None:
    """Its inflow is all in store from the start, as a case has no other place for it."""
    discharge_mw = part.steady("p_max_pu", "least", part.sized(part.series("p_max_pu")))
    charge_mw = part.steady("p_min_pu", "least", part.sized(-part.series("p_min_pu")))
    row = {
        "discharge_mw": discharge_mw,
        "charge_mw": max(charge_mw, 0.0),
        "charge_efficiency": part.steady("efficiency_store", "mean"),
        "discharge_efficiency": part.steady("efficiency_dispatch", "mean"),
        "energy_cost": part.steady("marginal_cost", "mean"),
    }
    if (part.peek("p_min_pu") > 0).any():
        part.note("A store's least output, a p_min_pu above zero, is left out")
    if not charge_mw > 0 or not row["charge_efficiency"]:
        row |= {"charge_mw": 0.0, "charge_efficiency": 1.0}
    inflow_mwh = float(part.series("inflow") @ part.parts.day.weights["stores"])
    _add(part, part["bus"], row, (0.0, float(part.sized(part["max_hours"]))), inflow_mwh)


def add_store(part: Part, ways: list[tuple[Port, Port]]) -> None:
    """`ways` are the intake and outlet of each link to it; with none, it is on the grid itself."""
    floor_mwh = -part.steady("e_min_pu", "least", part.sized(-part.series("e_min_pu")))
    top_mwh = part.steady("e_max_pu", "least", part.sized(part.series("e_max_pu")))
    bus, own = part["bus"], part["bus"]
    any_mw = (top_mwh - floor_mwh) / (part.parts.day.weights["stores"].min() or 1)
    row: Row = {"discharge_mw": 0.0, "charge_mw": 0.0} if ways else {}
    for intake, outlet in ways:
        link, taken, given = intake.part, -intake.take(), outlet.take()
        low, high = dispatch_range(link)
        if low.max() > 0:
            link.note("A least flow to or from a store is left out")
        efficiency = link.steady("efficiency", "mean", given / taken)
        forth, back = ("discharge", "charge") if intake.bus == own else ("charge", "discharge")
        bus, at_grid = (outlet.bus, given) if intake.bus == own else (intake.bus, taken)
        row[f"{forth}_mw"] = link.steady("p_max_pu", "least", high * at_grid)
        row[f"{forth}_efficiency"] = efficiency
        if forth == "discharge":
            row["energy_cost"] = link.steady("marginal_cost", "mean") / given.mean()
        if low.min() < 0 and len(ways) == 1:
            row[f"{back}_mw"] = link.steady("p_min_pu", "least", -low * at_grid)
        if low.min() < 0 and (len(ways) > 1 or efficiency != 1 or row.get("energy_cost")):
            link.note("A link to a store gains and earns nothing by running backwards here")
    row = {"discharge_mw": any_mw, "charge_mw": any_mw} | row
    _add(part, bus, row, (floor_mwh, top_mwh))


def _add(
    part: Part, bus: str, row: Row, span_mwh: tuple[float, float], inflow_mwh: float = 0.0
) -> None:
    parts, day = part.parts, part.parts.day
    if not day.weights["stores"].all():
        part.drop("as the snapshots' stores weighting is zero")
        return
    ample_mwh = 2 * day.weights["stores"].sum() * parts.finite(span_mwh)
    floor_mwh, top_mwh = np.where(np.isinf(span_mwh), ample_mwh, span_mwh)
    if not (row["discharge_mw"] > 0 and top_mwh - floor_mwh + inflow_mwh > 0):
        part.drop_as_empty()
        return
    if not all(0 < row.get(f"{way}_efficiency", 1) <= 1 for way in ("charge", "discharge")):
        part.drop("as a store's efficiencies must be above 0 and at most 1")
        return
    initial_mwh, final_mwh = _levels(part, floor_mwh, top_mwh)
    if inflow_mwh:
        part.note("All the inflow is in store from the first step, so the cost may be lower")
    if row.get("energy_cost", 0) < 0:
        row["energy_cost"] = 0.0
        part.note("A negative price of discharge is taken as zero")
    stretch = day.step_h / part.steady("stores weighting", "mean", day.weights["stores"].to_numpy())
    if not np.isclose(stretch, 1):
        part.note(f"Stored energy is scaled by {stretch:g}, the step over the stores weighting")
    levels = {
        "energy_mwh": top_mwh + max(inflow_mwh, 0),
        "initial_mwh": max(initial_mwh + inflow_mwh, floor_mwh),
        "final_mwh": final_mwh,
    }
    row |= {key: float(stretch * (mwh - floor_mwh)) for key, mwh in levels.items()}
    row |= {key: float(parts.finite(row[key])) for key in ("discharge_mw", "charge_mw")}
    parts.conversion.add("storage", store=parts.name("storage", part), bus=bus, **row)


def _levels(part: Part, floor_mwh: float, top_mwh: float) -> tuple[float, float]:
    """The level before the first step, and the least after the last."""
    level, initial, cycle = _LEVELS[part.component.name]
    day, solved = part.parts.day, part.whole_series(level)
    initial_mwh, cyclic = part[initial], part[cycle]
    final_mwh = floor_mwh
    if solved is not None and np.isfinite(solved).all() and (cyclic or not day.is_whole):
        part.note("Stores start and end at the levels that PyPSA chose")
        initial_mwh = solved[day.rows[0] - 1] if cyclic or day.rows[0] else initial_mwh
        final_mwh = solved[day.rows[-1]]
    elif cyclic:
        part.note("Cyclic stores, whose level PyPSA would choose, start and end half full")
        initial_mwh = final_mwh = (floor_mwh + top_mwh) / 2
    elif day.rows[0]:
        part.note("The day starts from the state given for the network's first snapshot")
    if not floor_mwh - 1e-6 <= initial_mwh <= top_mwh + 1e-6:
        part.note("An initial level outside a store's range is moved into it")
    return min(max(initial_mwh, floor_mwh), top_mwh), min(max(final_mwh, floor_mwh), top_mwh)
