"""What each hour needs, against the most that it could have. No schedule does better."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.devices.device import Device
from engine.model.tightening.shadows import Shadows
from engine.system import System
from engine.system.events import STATED, Exposure
from engine.system.limits import LIMITS, NADIR
from engine.system.rules import Kind

_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Balance:
    """One need and the most that can meet it, by scenario and hour."""

    limit: str
    sentence: str
    """With places for ``need`` and ``most``."""
    unit: str
    need: Floats
    most: Floats
    waivable: bool
    subject: Ints | None = None
    """Where ``{subject}`` in the sentence varies: its place among ``subjects``."""
    subjects: Sequence[str] = ()

    @property
    def shortfall(self) -> Floats:
        """Zero where the need can be met."""
        excess = self.need - self.most
        return np.where(excess > _ROUNDING * np.maximum(self.need, 1), excess, 0.0)

    @property
    def short(self) -> Flags:
        """Where it cannot."""
        return self.shortfall > 0


def balances(system: System) -> Iterator[Balance]:
    """Supply, base reserve and the operating rules, and then each event's three limits."""
    settings, load, devices = system.settings, system.load_mw, system.devices
    whole = bool(system.risk.droppable.any())
    reserve = sum((device.most_reserve_mw.sum(axis=-1) for device in devices), 0 * load)
    held, best = "{most} can be held", _at_best(system)
    reserve = np.minimum(reserve, best.response_mw[:, :, STATED].sum(axis=-1))
    inertia = sum((device.may_be_on @ device.inertia_mws for device in devices), 0 * load)

    if math.isinf(settings.shed_cost):
        least, supply = system.supply_range_mw
        sentence = "the load is {need} and shedding is forbidden; {most} can be supplied"
        yield Balance("supply", sentence, "MW", load, supply, whole)

        sentence = "{need} must be produced and surplus is forbidden; the load takes {most}"
        yield Balance("surplus", sentence, "MW", least, load, whole)

        # Where the load itself is short, that is the cause and the reserve is beside the point.
        headroom = np.where(supply >= load, sum(map(_most_reach_mw, devices)) - load, np.inf)
        if (headroom < reserve).any():
            reserve, held = np.minimum(reserve, headroom), f"{held} with no load shed"

    sentence = f"the base reserve is {{need}}; {held}"
    yield Balance("base_reserve", sentence, "MW", system.base_reserve_mw, reserve, whole)
    yield from _operating_rules(system, inertia)
    if not settings.frequency_security:
        return

    whole_need = np.ones(load.shape)
    # For each kind of need: its words and unit, what there is to meet it, and what divides it.
    kinds = {
        "inertia_mws": ("; {most} can run", "MW·s", inertia, whole_need),
        "reserve_mw": (f" of reserve; {held}", "MW", reserve, whole_need),
        "product": (f" of reserve even with all the inertia; {held}", "MW", reserve, inertia),
    }
    for kind, (words, unit, most, divisor) in kinds.items():
        for limit in (limit for limit in LIMITS if limit.asks_for == kind):
            need = np.divide(system.needs[limit], divisor, out=0 * load, where=divisor > 0)
            sentence = f"the {limit.subject} limit needs {{need}}{words}"
            yield Balance(limit.key, sentence, unit, need, most, waivable=True)
    yield from _events(system, best)


def _operating_rules(system: System, inertia_mws: Floats) -> Iterator[Balance]:
    settings, ones, whole = system.settings, np.ones(inertia_mws.shape), system.risk.droppable.any()
    sentence, floor_mws = "the inertia floor is {need}; {most} can run", settings.inertia_floor_mws
    yield Balance("inertia_floor", sentence, "MW·s", floor_mws * ones, inertia_mws, waivable=False)
    for name, (members, least, _) in system.units.groups.items():
        sentence, place = (
            "group {subject} must run {need}; {most} can run",
            np.zeros(ones.shape, np.intp),
        )
        most = system.units.may_be_on[:, members].sum(axis=1) * ones
        yield Balance("group", sentence, "of its units", least * ones, most, False, place, [name])
    if stores := system.stores:
        gain_mwh = stores.charge_mw * stores.column("charge_efficiency") * system.step_h
        most_mwh = stores.initial_mwh + gain_mwh * system.hours
        worst, last = int((stores.final_mwh - most_mwh).argmax()), ones * 0
        last[:, -1] = 1
        sentence = "{subject} must end at {need}; charging all day, it reaches {most}"
        need, most = stores.final_mwh[worst] * last, most_mwh[worst] * last
        place = np.full(ones.shape, worst)
        yield Balance("final_level", sentence, "MWh", need, most, bool(whole), place, stores.names)


def _at_best(system: System) -> Exposure:
    """Every event with all that can run, and each trip only at the least that cannot be avoided."""
    shadows, waived = Shadows(system), np.zeros(system.load_mw.shape)
    everything = {s.decision: d.may_be_on.astype(float) for s, d in system.switches.items()}
    values = shadows.values(everything, waived) | {"loss_mw": system.disturbance_mw[..., None]}
    shadows.capped(values)
    for device in system.events.tripping:
        unavoidable = device.must_be_on if device.switch else True
        values[device.trip_series] = values[device.trip_series] * unavoidable
    return system.events.exposure(values)


def _events(system: System, best: Exposure) -> Iterator[Balance]:
    """The rows that hold the trips, and with several products the stated loss's nadir."""
    if not system.events.need_rows:
        return
    excess, loss_mw, names = system.events.excess_mw(best), best.loss_mw, system.events.names
    allows = "with all else that can run and respond, the {} limit allows at most {{most}}"
    if len(system.products) > 1:
        sentence, stated_mw = (
            f"the loss is {{need}}; {allows.format('nadir')}",
            loss_mw[..., STATED],
        )
        most_mw = stated_mw - excess[Kind.NADIR][..., STATED]
        yield Balance(
            NADIR.key, sentence.replace(" else", ""), "MW", stated_mw, most_mw, waivable=True
        )
    kinds = zip(LIMITS, (Kind.ROCOF, Kind.NADIR, Kind.QSS), strict=True)
    for limit, kind in kinds if system.events.trips else ():
        over_mw = np.where(loss_mw > 0, excess[kind], 0.0)[..., 1:]
        worst = over_mw.argmax(axis=2) + 1
        need = np.take_along_axis(loss_mw, worst[..., None], 2)[..., 0]
        sentence = f"if {{subject}}, it loses {{need}} or more; {allows.format(limit.subject)}"
        most_mw, whole = need - over_mw.max(axis=2), bool(system.risk.droppable.any())
        yield Balance(limit.key, sentence, "MW", need, most_mw, whole, worst, names)


def _most_reach_mw(device: Device) -> Floats:
    """Output and reserve together, with every decision at its best."""
    best = [
        np.maximum(piece.values, 0.0) * device.may_be_on if piece.decision else piece.values
        for piece in device.reach()
    ]
    return sum((values.sum(axis=-1) for values in best), np.zeros(device.hours))
