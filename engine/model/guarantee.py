"""The guarantee: inertia and deliverable response for every wind up to the envelope.

What can be delivered is concave in the wind, and the loss is convex. So rows for the envelope and
for no wind at all hold every level between them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from pyomo.core import Block

from engine.arrays import Floats, Relation, Terms
from engine.devices.device import Device
from engine.model.algebra import constants, new_block, require, scaled, variables
from engine.model.frequency_limits import FrequencyLimits
from engine.system import System
from engine.system.limits import ROCOF

_MOMENTS = np.exp(np.arange(-60, 1) / 12)
"""As shares of the last."""
_BETWEEN_MOMENTS = 1.005
"""The nadir rows hold so much more of a loss, for what may peak between two of them."""


def add_guarantee(
    block: Block, system: System, plan: Mapping[str, Terms], limits: FrequencyLimits
) -> None:
    """Nothing, unless the system has an envelope."""
    if not (envelope := system.unseen.envelope):
        return
    calm_matters = system.least_loss_mw.any() and system.farms.offers.total_mw.any()
    for wind_mw in (envelope.total_mw, 0 * envelope.total_mw)[: 1 + bool(calm_matters)]:
        own = new_block(block, "guarantee")
        require(own, "limits", _limits(own, system, plan, limits, wind_mw))


def _limits(
    block: Block,
    system: System,
    plan: Mapping[str, Terms],
    limits: FrequencyLimits,
    wind_mw: Floats,
) -> list[Relation]:
    unseen, products = system.unseen, system.products
    holding = variables(block, "holding", (system.hours, len(products)), upper=products.max_mw)
    offered = sum(
        _offered(new_block(block, "offers"), each, plan, wind_mw) for each in unseen.providers
    )
    loss_mw = unseen.loss_mw(wind_mw)[0]
    steady_mw, falling_mw = system.events.relieved_mw(loss_mw, unseen.load_mw)
    inertia_mws = ROCOF.need(loss_mw, loss_mw, system.settings)
    seconds, rotors, delivered = system.events.nadir_terms(_MOMENTS)
    most_mw = np.minimum(
        sum(each.offers.max_mw.sum(axis=0) for each in unseen.providers), products.max_mw
    )

    stored_mws, nadir_mw = limits.stored_mws(slice(None)), _BETWEEN_MOMENTS * falling_mw[:, None]
    binds = nadir_mw > rotors * inertia_mws[:, None]
    # A row is implied by the next if more energy is always missing there.
    binds[:, :-1] &= np.diff(seconds * (nadir_mw - delivered @ most_mw)) < 0
    return [
        holding <= offered,
        stored_mws >= inertia_mws,
        holding.sum(axis=1) >= steady_mw,
        (rotors * stored_mws[:, None] + holding @ delivered.T >= nadir_mw).where(binds),
    ]


def _offered(block: Block, device: Device, plan: Mapping[str, Terms], wind_mw: Floats) -> Terms:
    """What the device can hold of each product, by hour."""
    offers, hours = device.offers, device.hours
    rooms = [
        (
            sum(
                scaled(piece.values.reshape(hours, -1), piece.factor(plan)) for piece in room.pieces
            ),
            np.broadcast_to(room.weights, offers.max_mw.shape),
        )
        for room in device.response_room(wind_mw)
    ]
    # The one offer of a member that has one limit needs no variable.
    free = (np.bincount(offers.member)[offers.member] > 1) | (len(rooms) > 1)
    member, product = offers.member[free], offers.product[free]
    held = variables(block, "held", (hours, len(member)), upper=offers.max_mw[member, product])

    def within_rooms() -> Iterator[Relation]:
        for bound, weights in rooms:
            own = (member[:, None] == np.arange(len(device))) * weights[member, product, None]
            yield (held @ own <= bound).where(own.any(axis=0))

    require(block, "room", within_rooms())
    of_product = np.eye(offers.max_mw.shape[1])[offers.product]
    alone = constants(rooms[0][0])[:, offers.member[~free]]
    return held @ of_product[free] + alone @ of_product[~free]
