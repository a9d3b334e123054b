"""The generators of a network as units to commit, with what must be assumed for them."""

from engine.case.faults import file_error, listed
from engine.importers.conversion import (
    ASSUMED_RESERVE,
    INERTIA_S,
    Conversion,
    Row,
    assumed_unit_terms,
)
from engine.importers.curves import add_curve, add_polynomial, one_price, spanning
from engine.importers.machines import oversized
from engine.importers.networks.network import NO_LIMIT_MW, Generator

_MOST_NAMED = 300


def add_units(conversion: Conversion, fleet: list[Generator], load_mw: float) -> None:
    """Add the units and the condensers; raise CaseError if a unit has no cost."""
    _require_costs(conversion, fleet)
    sizes_mw = [generator.columns["p_max_mw"] for generator in fleet]
    prices = [one_price(g.polynomial, g.points, g.columns["p_max_mw"])[0] for g in fleet]
    for generator, large in zip(fleet, oversized(sizes_mw, prices, load_mw), strict=True):
        row = dict(generator.columns)
        if row["p_min_mw"] < 0:
            conversion.note_of("A negative Pmin is taken as zero", generator.name)
            row["p_min_mw"] = 0.0
        if not row["p_max_mw"] and "rating_mva" not in row:
            text = "Left out, as generators with no output and no MVA rating"
            conversion.leave_out(text, generator.name, bears_on=["units"])
            continue
        if large:
            generator.machine = "dummy"
        row = _assumed(conversion, generator) | row | _add_cost(conversion, generator, row)
        conversion.add("units", unit=generator.name, bus=generator.bus, **row)
    conversion.notes.append(
        f"{ASSUMED_RESERVE}, at no cost, with minimum times of 1 h and an unknown initial state, "
        "unless a costs table says otherwise."
    )


def plain_price(conversion: Conversion, generator: Generator) -> float:
    """The one price of a generator that is not committed. Its other terms are named as left out."""
    name, high = generator.name, generator.columns["p_max_mw"]
    price, whole = one_price(generator.polynomial, generator.points, high)
    switching = any(generator.columns.get(key) for key in ("startup_cost", "shutdown_cost"))
    if switching or not whole:
        text = "Wind and solar have one price, the mean slope of their cost. The rest is left out"
        conversion.leave_out(text, name)
    if unused := [column for column in generator.overridden if column != "p_max_mw"]:
        text = f"Left out of the costs table for wind and solar ({', '.join(unused)})"
        conversion.leave_out(text, name)
    return price


def _require_costs(conversion: Conversion, fleet: list[Generator]) -> None:
    unpriced = [g for g in fleet if g.columns["p_max_mw"] > 0 and not (g.polynomial or g.points)]
    if unpriced:
        first, names = unpriced[0], [generator.name for generator in unpriced]
        raise file_error(
            conversion.source,
            "gives no cost for some units. Give a costs table (--costs, or a file called costs "
            f"beside it) with the columns unit and energy_cost, and a row such as {first.name},35 "
            f"for each. The columns bus and id ({first.bus} and {first.id}) may replace unit, and "
            "any other column of units may be added. The units are " + listed(names, _MOST_NAMED),
        )


def _assumed(conversion: Conversion, generator: Generator) -> Row:
    """The inertia and the reserve that it has unless they are given."""
    high = generator.columns["p_max_mw"]
    terms, why_none = assumed_unit_terms(high), ""
    if generator.machine != "synchronous":
        terms["reserve_max_mw"], why_none = 0, "or reserve is assumed for dummies and converters"
    elif not high:
        why_none = "is assumed for condensers, which may be static ones"
    elif high in NO_LIMIT_MW:
        why_none = "is assumed where Pmax only stands for no limit"
    if "inertia_s" in generator.columns:
        return terms | {"inertia_assumed": False}
    if why_none:
        conversion.note_of(f"No inertia {why_none}", generator.name)
        return terms | {"inertia_s": 0, "inertia_assumed": False}
    text = f"The source has no inertia for these, so each is given {INERTIA_S:g} s, and marked"
    conversion.note_of(text, generator.name)
    return terms


def _add_cost(conversion: Conversion, generator: Generator, row: Row) -> Row:
    limits = row["p_min_mw"], row["p_max_mw"]
    if not generator.points:
        return add_polynomial(conversion, generator.name, generator.polynomial, *limits)
    add_curve(conversion, generator.name, spanning(generator.points, *limits))
    return {"energy_cost": 0.0}
