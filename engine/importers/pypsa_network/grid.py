"""Lines, transformers and links."""

import math

import numpy as np

from engine.arrays import Floats
from engine.importers.pypsa_network.parts import Part, Parts

_BASE_MVA = 100  # PyPSA's per-unit values are on 1 MVA
_NEARLY_NONE = 1e-5
"""The share of a reactance that stands in for none."""


def add_branches(parts: Parts) -> None:
    """Lines and transformers. As in PyPSA, flows between buses that are not AC go by resistance."""
    carrier = {bus.name: bus.static["carrier"] for bus in parts.of("Bus")}
    reactances = {}
    for part in parts.of("Line", "Transformer"):
        key = "x_pu_eff" if carrier[part["bus0"]] == "AC" else "r_pu_eff"
        extendable = part.static["s_nom_extendable"] and not parts.is_sized
        if part["bus0"] == part["bus1"]:
            part.drop("as both their ends are at one bus")
        elif not part.size and (extendable or not math.isfinite(part.static[key])):
            part.drop_as_empty()
        elif not math.isfinite(part.static[key]):
            raise part.error("has no impedance; a transformer needs an s_nom above 0 for one")
        else:
            reactances[part] = _BASE_MVA * part.static[key]
    sizes = [abs(pu) for pu in reactances.values() if pu] or [1 / _NEARLY_NONE]
    for part, reactance_pu in reactances.items():
        if not reactance_pu:
            part.note("Branches with no impedance are given a very small one")
        _add_branch(part, reactance_pu or _NEARLY_NONE * max(min(sizes), 1e-4 * max(sizes)))


def _add_branch(part: Part, reactance_pu: float) -> None:
    limit_mw = part.sized(part.series("s_max_pu"))
    least = most = np.zeros(len(limit_mw))
    widest_deg = part["v_ang_max"]
    if part.component.name == "Transformer":
        least = most = part.series("phase_shift")
        if (low := part["phase_shift_min"]) < (high := part["phase_shift_max"]):
            least, most = np.full(len(least), low), np.full(len(least), high)
    elif part.static["carrier"] != "AC":
        widest_deg = math.inf
    angle_mw = abs(_flow_mw(widest_deg, reactance_pu))
    could_bind = (angle_mw - np.abs(_flow_mw(least, reactance_pu)) < limit_mw).any()
    if (least < most).any() or (least.any() and could_bind):
        _add_shifter(part, reactance_pu, limit_mw, (least, most), widest_deg)
    else:
        ends = (part["bus0"], part["bus1"])
        _add_line(part, ends, reactance_pu, np.minimum(limit_mw, angle_mw), least)


def _add_shifter(
    part: Part,
    reactance_pu: float,
    limit_mw: Floats,
    shifts_deg: tuple[Floats, Floats],
    widest_deg: float,
) -> None:
    """Two lines in series: one has the rating, and the other the limit on the angle.

    A link across the second acts as the shift, as it takes flow without an angle.
    """
    parts, none = part.parts, np.zeros(len(limit_mw))
    inner = parts.name("buses", part, "shift")
    parts.conversion.add("buses", bus=inner)
    middle_deg, play_deg = np.mean(shifts_deg, axis=0), np.ptp(shifts_deg, axis=0) / 2
    # With a chosen shift, the second's flow follows the whole angle only if the first is short.
    share = _NEARLY_NONE if math.isfinite(widest_deg) and play_deg.any() else 0.5
    second_pu, across = (1 - share) * reactance_pu, (inner, part["bus1"])
    _add_line(part, (part["bus0"], inner), share * reactance_pu, limit_mw, none)
    angle_mw = none + abs(_flow_mw(widest_deg, reactance_pu))
    _add_line(part, across, second_pu, angle_mw, share * middle_deg, suffix="shift")
    middle_mw, play_mw = -_flow_mw(middle_deg, reactance_pu), abs(_flow_mw(play_deg, second_pu))
    low_mw, high_mw = middle_mw - play_mw, middle_mw + play_mw
    add_link(part, across, low_mw, high_mw, none, suffix="shift")
    part.note(
        "A phase shift that is chosen, or has an angle limit, becomes a bus, a line and a link"
    )


def _flow_mw(angle_deg: Floats | float, reactance_pu: float) -> Floats:
    return np.radians(angle_deg) * _BASE_MVA / reactance_pu


def _add_line(
    part: Part,
    ends: tuple[str, str],
    reactance_pu: float,
    limit_mw: Floats,
    shift_deg: Floats,
    *,
    suffix: str = "",
) -> None:
    parts, name = part.parts, part.parts.name("lines", part, suffix)
    if np.isfinite(limit_mw).any():
        limit_mw = parts.finite(limit_mw)
    usual_mw, usual_deg = float(limit_mw.max()), float(shift_deg[0])
    parts.conversion.add(
        "lines",
        line=name,
        from_bus=ends[0],
        to_bus=ends[1],
        reactance_pu=reactance_pu,
        limit_mw=usual_mw if math.isfinite(usual_mw) else None,
        shift_deg=usual_deg,
        can_trip=not suffix,
    )
    limits = {"limit_mw": (limit_mw, usual_mw)} if math.isfinite(usual_mw) else {}
    parts.add_hours("line_hours", name, shift_deg=(shift_deg, usual_deg), **limits)


def add_link(
    part: Part,
    ends: tuple[str | None, str],
    low_mw: Floats,
    high_mw: Floats,
    price: Floats,
    *,
    suffix: str = "",
    can_trip: bool = True,
) -> None:
    """A row of links with its single hours. With no first end, it comes from a neighbour."""
    parts, name = part.parts, part.parts.name("links", part, suffix)
    low_mw, high_mw = parts.finite(low_mw), parts.finite(high_mw)
    columns = {
        "min_mw": (low_mw, float(low_mw.min())),
        "max_mw": (high_mw, float(high_mw.max())),
        "energy_cost": (price, float(price[0])),
    }
    usual = {key: value for key, (_, value) in columns.items()}
    place = {"from_bus": ends[0], "to_bus": ends[1], "can_trip": bool(can_trip)}
    parts.conversion.add("links", link=name, **place, **usual)
    parts.add_hours("link_hours", name, **columns)
