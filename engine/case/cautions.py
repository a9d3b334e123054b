"""What a reader should know of a case that has no fault. Every check and result repeats it."""

from collections.abc import Iterator

import numpy as np

from engine.case.areas import never_pooled, synchronous_areas
from engine.case.case import Case
from engine.case.checks.status import hourly_range
from engine.case.faults import listed


def cautions(case: Case) -> Iterator[str]:
    """Plain sentences."""
    if len(areas := list(synchronous_areas(case))) > 1:
        yield f"Each area has to balance on its own, through its links: {never_pooled(areas)}."
    if case.trips:
        step = "hour" if case.settings.step_minutes == 60 else "step"
        trips = listed([f"{unit} in {step} {hour}" for unit, hour in case.trips])
        yield (
            f"An outage overrides must_run, the minimum up time and the ramp down of {trips}. "
            "The minimum down time then holds."
        )
    units = case.units
    resting = (
        units["must_run"] & (units["initial_h"] < 0) & (-units["initial_h"] < units["min_down_h"])
    )
    if resting.any():
        yield f"{listed(list(units.index[resting]))} must run, but only after min_down_h is served."
    yield from _idle_but_counted(case)
    yield from _shedding_undercuts(case)
    feeding = [
        *case.load.columns[(case.load < 0).any()],
        *case.buses.index[(case.buses["load_mw"] < 0) & (case.load_basis != "bus")],
    ]
    if feeding:
        yield (
            f"The load is negative at {listed(feeding)}. That power is fed in whatever the price, "
            "with no inertia or response."
        )


def _idle_but_counted(case: Case) -> Iterator[str]:
    if not (case.settings.frequency_security and len(hours := case.table("unit_hours"))):
        return
    units, hours = case.units, hours.reset_index()
    least, most = hourly_range(units.reset_index(), hours)
    idle = hours["unit"][(most == 0) & (least == 0)].drop_duplicates()
    if names := [name for name in idle if units["p_max_mw"][name] and units["inertia_s"][name]]:
        yield (
            f"In some hours {listed(names)} can give no output but may stay on, and its inertia "
            "then counts. If that is an outage, take it out in unit_status."
        )


def _shedding_undercuts(case: Case) -> Iterator[str]:
    units, curves = case.units, case.cost_curves.reset_index()
    price = units["energy_cost"][units["p_max_mw"] > 0]
    if len(curves):
        rise = curves.groupby("unit")[["cost_per_h", "output_mw"]].diff()
        last = (rise["cost_per_h"] / rise["output_mw"]).groupby(curves["unit"]).max()
        price = last.fillna(0.0).reindex(price.index).fillna(price)
    if len(hourly := case.table("unit_hours")["energy_cost"].dropna()):
        price = price.combine(hourly.groupby("unit").max().reindex(price.index), np.fmax)
    shed_cost = case.settings.shed_cost
    if len(dearer := price[price > shed_cost].sort_values(ascending=False)):
        yield (
            f"shed_cost ({shed_cost:,.10g} per MWh) is below the cost of "
            f"{listed(list(dearer.index))} (up to {dearer.iloc[0]:,.10g}), so load is shed while "
            "plant has room. Raise shed_cost if that is not meant."
        )
