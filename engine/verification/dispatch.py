"""The rules that join the devices in each scenario, the network apart."""

from __future__ import annotations

from collections.abc import Iterator

from engine.verification.breaches import Breaches, misreported
from engine.verification.claim import Claim
from engine.verification.device import Devices, held_mw


def balance(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """Supply, shedding and surplus meet the load."""
    supply = sum(mw.sum(axis=2) for device in devices for _, mw in device.injections())
    over = supply + claim.shed_mw - claim.surplus_mw - claim.day.load_mw
    rules = {
        "supply is {} MW above the load": over,
        "supply is {} MW short of the load": -over,
        "shedding is {} MW below zero": -claim.shed_mw,
        "shedding is {} MW more than the load": claim.shed_mw - claim.day.load_mw,
        "surplus is {} MW below zero": -claim.surplus_mw,
    }
    return claim.hold(rules)


def reserves(claim: Claim, devices: Devices) -> Iterator[Breaches]:
    """Together the devices hold the base reserve, and the total that is reported."""
    day, held = claim.day, held_mw(devices)
    base = day.hourly("base_reserve_mw", day.settings.base_reserve_fraction * day.load_mw)
    yield from claim.hold({"the base reserve is {} MW short": base - held})
    yield misreported(claim.reserve_mw, held, day.tolerance_mw, day.events, "total reserve (MW)")


def forbidden_slack(claim: Claim) -> Iterator[Breaches]:
    """What has no price does not happen."""
    settings = claim.day.settings
    yield from claim.forbidden("shedding", claim.shed_mw, settings.shed_cost)
    yield from claim.forbidden("surplus", claim.surplus_mw, settings.shed_cost)
    yield from claim.forbidden("overload", claim.overload_mw, settings.overload_cost)
