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

    def least(self, hour, prices):
        """The least of one hour's variables and inputs at these (name, price) pairs."""
        cost, level = np.zeros(self.lp.getNumCol()), 0.0
        for name, price in prices:
            if name in self.columns:
                cost[self.columns[name][hour]] += price
            else:
                level += np.sum(price * self.given[name][hour])
        self.lp.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        return level + self.lp.getObjectiveValue() if api.solve_lp(self.lp) else np.inf


def claims(device, market, decisions, scenario):
    """Each bound: its name, a figure by hour, and the prices whose least it may not exceed."""
    ports, held = device.model_ports, [device.reserve_series] * bool(device.reserve_series)

    def figure(pieces):
        values = [piece.values * piece.factor(decisions) for piece in pieces]
        return sum((v[scenario] if v.ndim == 3 else v).sum(axis=1) for v in values)

    def profit(t):
        for charge in (each for each in device.charges if each.quantity not in decisions):
            yield charge.quantity, charge.price
            yield from ((name, -charge.price) for name in charge.less)
        yield from ((p.series, -p.sign * market.energy[scenario, t, p.bus]) for p in ports)
        yield from ((name, -market.reserve[scenario, t]) for name in held)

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
    with loop_of(random_case(seed, hours=5, scenarios=2, frequency_security=False)) as loop:
        system, schedules = loop.system, random_schedules(loop, rng, 4)
    (device,) = (each for each in system.devices if isinstance(each, kind))
    assert len(device), "random_case must give every kind of device some members"
    broken, dispatched = set(), 0
    for schedule in schedules:
        shape, scenario = (*system.load_mw.shape, system.grid.buses), rng.integers(2)
        energy, reserve = rng.uniform(-30, 90, shape), rng.uniform(0, 40, (*shape[:2], 1))
        market = Market(energy, reserve, every_scenario(system).data)
        alone = Alone(device, schedule.decisions, scenario)
        for name, by_hour, prices in claims(device, market, schedule.decisions, scenario):
            least = np.array([alone.least(t, prices(t)) for t in range(system.hours)])
            dispatched += np.isfinite(least).all()
            if (by_hour > least + 1e-6).any():
                broken.add(name)
    assert dispatched
    return broken


@each_kind
@pytest.mark.parametrize("seed", range(700, 706))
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
    devices = System(random_case(1)).devices
    for names in (
        [name for device in devices for name in (*device.series, *device.totals)],
        [name for device in devices for name in device.inputs],
        [device.switch.decision for device in devices if device.switch],
        [device.switch.entry for device in devices if device.switch],
    ):
        assert len(set(names)) == len(names)
