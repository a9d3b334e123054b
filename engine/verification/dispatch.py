"""The rules that join the devices in each scenario, the network apart."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.verification.breaches import Breaches, misreported
from engine.verification.claim import Claim
from engine.verification.day import labels
from engine.verification.device import Devices, holding_mw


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
    day, holding = claim.day, holding_mw(devices)
    held, products = holding.sum(axis=2), labels("product", day.products.index)
    base = day.hourly("base_reserve_mw", day.settings.base_reserve_fraction * day.load_mw)
    yield from claim.hold({"the base reserve is {} MW short": base - held})
    yield misreported(claim.reserve_mw, held, day.tolerance_mw, day.events, "total reserve (MW)")
    if len(products) > 1:
        over = holding - day.products["max_mw"].to_numpy()
        yield from claim.hold({"{} MW more is held than its cap": over}, products)
        reported = np.stack([claim.entries.nested("holding_mw", k) for k in day.products.index], 2)
        axes = (*day.events, products)
        yield misreported(reported, holding, day.tolerance_mw, axes, "the holding (MW)")


def non_synchronous_share(claim: Claim, devices: Devices, limit: float) -> Iterator[Breaches]:
    """Converters and net imports serve at most that share of load, charging and net exports."""
    mw = {role: np.zeros(claim.shed_mw.shape) for role in ("converters", "imports", "charging")}
    for role, each in (term for device in devices for term in device.share_terms()):
        mw[role] += each.sum(axis=2)
    supply = mw["converters"] + np.maximum(mw["imports"], 0)
    demand = claim.day.load_mw + mw["charging"] + np.maximum(-mw["imports"], 0)
    return claim.hold({"non-synchronous supply is {} MW above its share": supply - limit * demand})


def forbidden_slack(claim: Claim) -> Iterator[Breaches]:
    """What has no price does not happen."""
    settings = claim.day.settings
    yield from claim.forbidden("shedding", claim.shed_mw, settings.shed_cost)
    yield from claim.forbidden("surplus", claim.surplus_mw, settings.shed_cost)
    yield from claim.forbidden("overload", claim.overload_mw, settings.overload_cost)
    after_outage = claim.outage_overload_mw
    yield from claim.forbidden("overload after an outage", after_outage, settings.overload_cost)
