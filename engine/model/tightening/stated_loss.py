"""With several products, what the largest stated loss that is kept asks of the first stage.

A scenario's own shadow scales its loss by its waiver, so a relaxation spreads small waivers over
many scenarios and meets none. These rows let the loss fall only as whole waivers allow.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Relation, Terms
from engine.devices.device import Device
from engine.model import chance
from engine.model.algebra import constants, require, scaled, variables
from engine.model.frequency_limits import FrequencyLimits
from engine.system import System

_MOMENTS = np.exp(np.arange(-64, 1) / 16)
"""As shares of the last. They are 6% apart, which admits a loss up to 0.1% too large."""


def add_stated_loss_cover(
    block: Block, system: System, plan: Mapping[str, Terms], waived: Terms, limits: FrequencyLimits
) -> None:
    """The nadir rows of that loss, with all the response that the committed devices could hold."""
    stated_mw, need = system.events.stated_mw, limits.need
    providers = [device for device in system.devices if device.reserve_series]
    offered_mw = np.concatenate([_offered_mw(system, each) for each in providers], axis=1)
    committed = np.hstack([device.reserve_capacity.factor(plan) for device in providers])
    always = np.hstack([device.reserve_capacity.factor(system.all_off) for device in providers])
    least_mw = np.minimum((offered_mw * always[..., None]).sum(axis=1), system.products.max_mw)
    most_mw = np.minimum(offered_mw.sum(axis=1), system.products.max_mw)
    holding = variables(block, "holding", most_mw.shape, upper=most_mw)
    loss = variables(block, "loss", (system.hours,))
    largest = chance.largest_kept(block, system, stated_mw, waived)
    seconds, rotors, delivered = system.events.nadir_terms(_MOMENTS)

    def rows() -> Iterator[Relation]:
        for t, smallest_mw in enumerate(system.risk.floor(stated_mw).tolist()):
            largest_mw = stated_mw[:, t].max()
            binds = largest_mw > rotors * need.floor_mws[t] + delivered @ least_mw[t]
            # A row is implied by its neighbour if more energy is always missing there.
            binds[:-1] &= np.diff(seconds * (smallest_mw - delivered @ most_mw[t])) < 0
            binds[1:] &= np.diff(seconds * (largest_mw - delivered @ least_mw[t])) >= 0
            if not binds.any():
                continue
            yield loss[t] >= largest[t]
            yield holding[t] <= constants(committed[t]) @ offered_mw[t]
            met = scaled(rotors[binds], limits.stored_mws(t)) + holding[t] @ delivered[binds].T
            yield met >= loss[t]

    require(block, "nadir", rows())


def _offered_mw(system: System, device: Device) -> Floats:
    """By hour, member and product, in the best scenario."""
    capacity_mw = np.broadcast_to(
        device.reserve_capacity.values, (*system.load_mw.shape, len(device))
    )
    return np.minimum(device.offers.max_mw, capacity_mw.max(axis=0)[..., None])
