"""The buses, loads and branches of Egret's JSON."""

from collections import defaultdict

import numpy as np

from engine.case.schema import TOTAL
from engine.importers.egret.series import Day, Series
from engine.importers.json_nodes import Node
from engine.importers.networks.network import Branch, add_lines, finite


def add_load(day: Day) -> None:
    """Add the buses and their load. A load with a price buys from the system, as an export."""
    load: dict[str | None, Series] = defaultdict(lambda: np.zeros(day.steps))
    for name, node in day.in_service("load"):
        mw, place = day.series(node["p_load"]), node["bus"]
        if node.get("p_price").value is not None:
            price = day.series(node["p_price"])
            day.add_link(name, -mw, 0 * mw, price, to_bus=day.bus(place), can_trip=False)
            day.conversion.note_of("Loads with a price are exports, which earn that price", name)
        elif isinstance(place.value, dict):
            place.settle("data_type")
            for each, share in place["values"].members():
                load[day.bus(Node(each, share.place, "bus"))] += mw * share.number()
        else:
            load[day.bus(place)] += mw
    for name, node in day.in_service("shunt"):
        at, fixed = day.bus(node["bus"]), node.get("shunt_type", "fixed").value == "fixed"
        if fixed and (drawn_mw := node.get("gs", 0).number()):
            load[at] += drawn_mw
            day.conversion.note_of("A shunt's conductance counts as load", name)
    if not load:
        raise day.elements.error("has no load in service")
    day.conversion.hourly("load", {bus or TOTAL: mw for bus, mw in load.items()})
    for bus, node in day.elements.get("bus", {}).members():
        if day.has_network:
            area = node.get("area", "").text()
            area = f"Area {area}" if area.isdigit() else area
            day.conversion.add("buses", bus=bus, area=area, load_mw=max(load[bus].mean(), 0))


def add_branches(day: Day) -> None:
    """Add the lines and the DC lines. A limit may be passed only if every line has one price."""
    branches, penalties = [], {}
    for name, node in day.in_service("branch"):
        if (out := day.series(node.get("planned_outage", 0))).all():
            day.conversion.leave_out("Left out, as out of service", name)
            node.settle()
            continue
        if out.any():
            day.conversion.leave_out("These lines stay in, though out for part of the day", name)
        branches.append(branch := _branch(day, name, node))
        if branch.limit_mw:
            penalty = node.get("violation_penalty")
            penalties[name] = None if penalty.value is None else penalty.number()
    add_lines(day.conversion, branches)
    if len(prices := set(penalties.values())) == 1 and None not in prices:
        day.conversion.settings["overload_cost"] = prices.pop()
    else:
        soft = [name for name, penalty in penalties.items() if penalty is not None]
        day.conversion.leave_out("These limits are firm, though they have a penalty", *soft)
    for name, node in day.in_service("dc_branch"):
        high = day.series(node.get("rating_long_term", finite(np.inf)))
        high *= day.series(node.get("planned_outage", 0)) == 0
        ends = {end: day.bus(node[end]) for end in ("from_bus", "to_bus")}
        day.add_link(name, -high, high, 0 * high, **ends)


def _branch(day: Day, name: str, node: Node) -> Branch:
    ends = str(day.bus(node["from_bus"])), str(day.bus(node["to_bus"]))
    ratio, shift = 1.0, 0.0
    if node.get("branch_type", "line").text() == "transformer":
        ratio = node.get("transformer_tap_ratio", 1).number()
        shift = node.get("transformer_phase_shift", 0).number()
    limit_mw = day.series(node.get("rating_long_term", 0))
    day.add_hours("line_hours", {"line": name}, limit_mw=limit_mw)
    emergency = node.get("rating_emergency")
    emergency_mw = (emergency if emergency.value else node.get("rating_short_term", 0)).number()
    if node.value.get("rating_short_term") in (limit_mw.max(), emergency_mw):
        node.settle("rating_short_term")  # it only repeats another rating
    reactance = node["reactance"].number() * ratio
    return Branch(name, ends, reactance, limit_mw.max(), emergency_mw, shift)
