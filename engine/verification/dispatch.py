"""The rules of each scenario's dispatch, the network apart."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from engine.verification.breaches import Axis, Breaches, beyond, misreported
from engine.verification.claim import Claim
from engine.verification.commitment import Switching
from engine.verification.day import Array, Day


def output_limits(day: Day, claim: Claim) -> Iterator[Breaches]:
    """Each unit stays in its range, with room for its reserve."""
    output, on = claim.output_mw, claim.on
    rules = {
        "output is {} MW below its least": day.unit("p_min_mw") * on - output,
        "output and reserve are {} MW above its most": (
            output + claim.reserve_mw - day.unit("p_max_mw") * on
        ),
    }
    return _hold(day, claim, rules, day.each_unit)


def ramps(day: Day, claim: Claim) -> Iterator[Breaches]:
    """Output moves no faster than the unit can, from its initial output where that is known."""
    switching, output, initial_h = Switching(day, claim), claim.output_mw, day.unit("initial_h")
    initial = np.where(initial_h < 0, 0, np.where(initial_h > 0, day.unit("initial_mw"), np.nan))
    first = np.broadcast_to(initial, output[:, :1].shape)
    before = np.concatenate([first, output[:, :-1]], axis=1)
    up, down = (day.unit(column) * day.step_h for column in ("ramp_up_mw_h", "ramp_down_mw_h"))
    start, stop = day.unit("startup_mw"), day.unit("shutdown_mw")
    reach, reach_before, stop_fall = output, before, stop
    if day.settings.reserve_in_ramps:
        reach = output + claim.reserve_mw
        reach_before = np.concatenate([first, reach[:, :-1]], axis=1)
        start = np.minimum(start, day.unit("p_min_mw") + up)
        stop_fall = np.minimum(stop, day.unit("p_min_mw") + down)
    running = switching.was_on & ~switching.stops
    rules = {
        "rises {} MW more than its ramp allows": (reach - before - up) * running,
        "falls {} MW more than its ramp allows": (before - output - down) * running,
        "starts {} MW above its start-up limit": (reach - start) * switching.starts,
        "stops from {} MW above its shut-down limit": (
            np.maximum(before - stop_fall, reach_before - stop) * switching.stops
        ),
    }
    known = {text: np.nan_to_num(excess) for text, excess in rules.items()}
    return _hold(day, claim, known, day.each_unit)


def wind_and_renewables(day: Day, claim: Claim) -> Iterator[Breaches]:
    """No more is taken than is there, nor less than must be; what is left is the curtailment."""
    left = day.wind_mw - claim.wind_mw - claim.wind_reserve_mw
    farms = {
        "output is {} MW below zero": -claim.wind_mw,
        "output and reserve are {} MW more than the wind gives": -left,
    }
    plants = {
        "output is {} MW below its least": day.plant_least_mw - claim.renewable_mw,
        "output is {} MW more than is available": claim.renewable_mw - day.plant_most_mw,
    }
    yield from _hold(day, claim, farms, day.each_farm)
    yield from _hold(day, claim, plants, day.each_plant)
    reported, true = claim.where_kept(claim.curtailed_mw), claim.where_kept(left.sum(axis=2))
    yield misreported(reported, true, day.tolerance_mw, day.events, "curtailment (MW)")


def balance(day: Day, claim: Claim) -> Iterator[Breaches]:
    """Supply, shedding and surplus meet the load."""
    supply = sum(mw.sum(axis=2) for mw in (claim.output_mw, claim.wind_mw, claim.renewable_mw))
    over = supply + claim.shed_mw - claim.surplus_mw - day.load_mw
    rules = {
        "supply is {} MW above the load": over,
        "supply is {} MW short of the load": -over,
        "shedding is {} MW below zero": -claim.shed_mw,
        "shedding is {} MW more than the load": claim.shed_mw - day.load_mw,
        "surplus is {} MW below zero": -claim.surplus_mw,
    }
    return _hold(day, claim, rules)


def reserves(day: Day, claim: Claim) -> Iterator[Breaches]:
    """Each holds no more than it may, and together they hold the base reserve."""
    for held, most, owners in (
        (claim.reserve_mw, day.unit("reserve_max_mw") * claim.on, day.each_unit),
        (claim.wind_reserve_mw, day.farm("reserve_max_mw") * claim.providing, day.each_farm),
    ):
        rules = {
            "reserve is {} MW below zero": -held,
            "reserve is {} MW more than it may hold": held - most,
        }
        yield from _hold(day, claim, rules, owners)
    base = day.hourly("base_reserve_mw", day.settings.base_reserve_fraction * day.load_mw)
    yield from _hold(day, claim, {"the base reserve is {} MW short": base - claim.held_mw})
    yield misreported(
        claim.stated_reserve_mw, claim.held_mw, day.tolerance_mw, day.events, "total reserve (MW)"
    )


def forbidden_slack(day: Day, claim: Claim) -> Iterator[Breaches]:
    """What has no price does not happen."""
    settings = day.settings
    slacks = {
        "shedding": (settings.shed_cost, claim.shed_mw),
        "surplus": (settings.shed_cost, claim.surplus_mw),
        "overload": (settings.overload_cost, claim.overload_mw),
        "curtailment": (settings.curtailment_cost, claim.curtailed_mw),
    }
    rules = {
        f"{{}} MW of {name}, which is forbidden": mw
        for name, (price, mw) in slacks.items()
        if math.isinf(price)
    }
    return _hold(day, claim, rules)


def _hold(day: Day, claim: Claim, rules: dict[str, Array], *owners: Axis) -> Iterator[Breaches]:
    """Each rule is its wording, and the MW by which it is broken."""
    for text, excess in rules.items():
        yield beyond(claim.where_kept(excess), day.tolerance_mw, (*day.events, *owners), text)
