"""What each device claims about itself holds in its own dispatch, at random schedules and prices.

A bound that is wrong gives a false "optimal", which no check of the result can see. Every kind of
device is tried, so a new one needs no new test.
"""

from dataclasses import replace

import numpy as np
import pytest
from pyomo.core import ConcreteModel

from engine.case.schema import DEVICE_TABLES
from engine.devices import KINDS
from engine.devices.parts import Market, Piece
from engine.model.algebra import BlockAlgebra, constants
from engine.solvers.backend import highs as api
from engine.solvers.backend.compiler import Compiler
from engine.solvers.subproblems.groups import every_scenario
from engine.system import System
from tests.support.cases import random_case
from tests.support.effort import some
from tests.support.schedules import loop_of, random_schedules

each_kind = pytest.mark.parametrize("kind", KINDS, ids=list(DEVICE_TABLES))


class Alone:
    """One device's dispatch in one scenario, with no load to serve."""

    def __init__(self, device, decisions, scenario):
        self.given = {
            name: (1.0 if each.data is None else each.data[scenario])
            * (decisions[each.decision] if each.decision else 1.0)
            for name, each in device.inputs.items()
        }
        model, compiler = ConcreteModel(), Compiler()
        given = {name: constants(values) for name, values in self.given.items()}
        made = device.add_dispatch(BlockAlgebra(model), given, 1.0)
        self.columns = {name: compiler.columns(terms) for name, terms in made.items()}
        rows, self.lp = compiler.compile(model).rows, api.new_highs()
        api.add_columns(self.lp, np.zeros(len(compiler.variables)), *compiler.bounds())
        api.add_rows(self.lp, rows.matrix, rows.lower, rows.upper)

    def least(self, hours, prices):
        """The least of some hours' variables and inputs, at each hour's (name, price) pairs."""
        cost, level = np.zeros(self.lp.getNumCol()), 0.0
        for hour in hours:
            for name, price in prices(hour):
                if name in self.columns:
                    cost[self.columns[name][hour]] += price
                else:
                    level += np.sum(price * self.given[name][hour])
        self.lp.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        return level + self.lp.getObjectiveValue() if api.solve_lp(self.lp) else np.inf


def claims(device, market, decisions, scenario):
    """Each bound: its name, a figure by hour, and the prices whose least it may not exceed."""
    ports, held = device.model_ports, [device.reserve_series] * bool(device.reserve_series)

    offers = device.offers

    def figure(pieces):
        values = [piece.values * piece.factor(decisions) for piece in pieces]
        by_hour = ((v[scenario] if v.ndim == 3 else v).sum(axis=1) for v in values)
        return sum(by_hour, np.zeros(device.hours))

    def profit(t):
        for charge in (each for each in device.charges if each.quantity not in decisions):
            price = charge.price[t] if np.ndim(charge.price) == 2 else charge.price
            yield charge.quantity, price
            yield from ((name, -price) for name in charge.less)
        yield from ((name, -market.price[name][scenario, t]) for name in {p.series for p in ports})
        paid = market.response[device.table][scenario, t, offers.member, offers.product]
        yield from [(offers.name, -paid)] * len(held)

    def prices(output, reserve):
        return lambda _: [(p.series, output * p.sign) for p in ports] + [(n, reserve) for n in held]

    yield "least_cost", figure(device.least_cost(market)), profit
    yield "reach", -figure(device.reach()), prices(-1, -1)
    yield "reserve_capacity", -figure([device.reserve_capacity]), prices(0, -1)
    yield "most_reserve_mw", -figure([Piece(device.most_reserve_mw)]), prices(0, -1)
    for each in (device.ports, ports):
        yield "least_mw", figure(Piece(port.least_mw) for port in each), prices(1, 0)
        yield "most_mw", -figure(Piece(port.most_mw) for port in each), prices(-1, 0)


def broken_claims(kind, seed):
    rng = np.random.default_rng(seed)
    case = random_case(seed, hours=5, scenarios=2, real=True, frequency_security=False)
    with loop_of(case) as loop:
        system, schedules = loop.system, random_schedules(loop, rng, 4)
    (device,) = (each for each in system.devices if isinstance(each, kind))
    assert len(device), "random_case must give every kind of device some members"
    broken, dispatched = set(), 0
    for n, schedule in enumerate(schedules):
        valued = device.links_hours or (device is system.units and n % 2)
        shape, scenario = (*system.load_mw.shape, len(device)), rng.integers(2)
        market = Market(
            {p.series: rng.uniform(-30, 90, (*shape[:2], len(p.bus))) for p in device.model_ports},
            {device.table: rng.uniform(0, 40, (*shape, len(system.products)))},
            {device.table: rng.uniform(-40, 70, shape)} if valued else {},
            every_scenario(system).data,
        )
        alone = Alone(device, schedule.decisions, scenario)
        for name, by_hour, prices in claims(device, market, schedule.decisions, scenario):
            # What is carried over moves cost between the hours, so only their sum is a bound.
            whole_day = valued and name == "least_cost"
            for hours in np.arange(system.hours).reshape((1, -1) if whole_day else (-1, 1)):
                least = alone.least(hours, prices)
                dispatched += np.isfinite(least)
                if by_hour[hours].sum() > least + 1e-6:
                    broken.add(name)
            for a, b in zip(*np.triu_indices(system.hours), strict=True) if name == "reach" else ():
                if (
                    -device.most_over_spells_mw()[a, b]
                    > alone.least(range(a, b + 1), prices) + 1e-6
                ):
                    broken.add(name)
    assert dispatched
    return broken


@each_kind
@pytest.mark.parametrize("seed", some(range(700, 704), 2))
def test_every_bound_of_a_device_holds(kind, seed):
    assert broken_claims(kind, seed) == set()


@each_kind
@pytest.mark.parametrize(("bound", "wrong"), [("least_cost", np.abs), ("reach", np.zeros_like)])
def test_a_wrong_bound_is_found(kind, bound, wrong, monkeypatch):
    right = getattr(kind, bound)

    def misstated(*arguments):
        return (replace(piece, values=wrong(piece.values)) for piece in right(*arguments))

    monkeypatch.setattr(kind, bound, misstated)
    assert broken_claims(kind, 700) == {bound}


def test_no_two_devices_share_a_name():
    devices = System(random_case(1, real=True)).devices
    for names in (
        [name for device in devices for name in (*device.series, *device.totals)],
        [name for device in devices for name in device.inputs],
        [device.switch.decision for device in devices if device.switch],
        [device.switch.entry for device in devices if device.switch],
    ):
        assert len(set(names)) == len(names)
