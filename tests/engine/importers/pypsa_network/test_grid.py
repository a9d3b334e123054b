"""Branches, links, fuels and storage. Each cost is worked by hand."""

import math

import pytest

from engine.case import CaseError
from tests.support.pypsa_networks import QUIET, cost, imported, network, plant

pytestmark = QUIET
AB = {"bus0": "a", "bus1": "b"}
LINE = ("Line", AB | {"x": 20, "s_nom": 30})  # 0.2 p.u., as is the transformer
SHIFTER = AB | {"x": 0.2, "s_nom": 100}
MW_PER_DEGREE = math.radians(1) * 100 / 0.2

# The MWh that reach b, in two hours with a load of 100 MW there.
CARRIED = {
    "an angle limit": ([("Line", LINE[1] | {"v_ang_max": 2})], 4 * MW_PER_DEGREE),
    "a rating of zero": ([("Line", LINE[1] | {"s_max_pu": [0, 1]})], 30),
    "no reactance": ([("Line", AB | {"s_nom": 30})], 60),
    "a link alone": ([("Link", AB | {"p_nom": 40, "p_max_pu": [1, 0.5]})], 60),
    "a link to an island": (
        [("Line", LINE[1] | {"bus1": "m"}), ("Link", {"bus0": "m", "bus1": "b", "p_nom": 25})],
        50,
    ),
    "hourly shifts": (
        [LINE, ("Transformer", SHIFTER | {"phase_shift": [-2, 1]})],
        120 + MW_PER_DEGREE,
    ),
    "a chosen shift": (
        [LINE, ("Transformer", SHIFTER | {"phase_shift_min": -3, "phase_shift_max": 1})],
        120 + 6 * MW_PER_DEGREE,
    ),
    "a shift and an angle limit": (
        [("Transformer", SHIFTER | {"phase_shift": -1, "v_ang_max": 2})],
        6 * MW_PER_DEGREE,
    ),
    "a negative load": ([LINE, ("Load", {"bus": "a", "p_set": 12, "sign": 1})], 60 + 24 / 4),
}


@pytest.mark.parametrize("what", CARRIED)
def test_what_is_carried_is_exact(what):
    parts, mwh = CARRIED[what]
    n = network([100, 100], buses="amb")
    plant(n, "cheap", 300, 10)
    plant(n, "dear", 300, 50, bus="b")
    for kind, terms in parts:
        n.add(kind, "same name", **terms)
    assert cost(n) == pytest.approx(200 * 50 - mwh * 40)


@pytest.mark.parametrize(
    ("kind", "carrier", "terms"),
    [("Process", "gas", {"rate0": -2, "rate1": 0.8}), ("Link", "AC", {"efficiency": 0.4})],
)
def test_a_converter_on_a_fuel_bus_is_a_unit_within_the_supply(kind, carrier, terms):
    n = network([30, 70])
    n.add("Bus", "pipe", carrier=carrier)
    plant(n, "field", 125, 8, bus="pipe")
    plant(n, "oil", 100, 90)
    n.add(kind, "turbine", bus0="pipe", bus1="a", p_nom=200, **terms)
    case, _ = imported(n)
    assert (case.units.inertia_s["turbine"], len(case.buses)) == (4, 0)
    assert cost(n) == pytest.approx(80 * 20 + 20 * 90)


def test_a_piecewise_efficiency_becomes_a_cost_curve():
    n = network([20, 35])
    n.add("Bus", "pipe", carrier="gas")
    n.add("Store", "field", bus="pipe", e_nom_extendable=True, e_min_pu=-1, marginal_cost=8)
    n.add("Link", "turbine", bus0="pipe", bus1="a", p_nom=100, efficiency={0: 0, 0.5: 0.5, 1: 0.45})
    assert cost(n) == pytest.approx(8 * (40 + 75))


def test_each_kind_of_storage_moves_energy():
    n = network([10, 100])
    plant(n, "gas", 300, [10, 60])
    n.add("StorageUnit", "pond", bus="a", p_nom=20, efficiency_store=0.5)
    n.add("Store", "pond", bus="a", e_nom=10, e_min_pu=0.2, e_initial=5)
    n.add("Bus", "cells")
    n.add("Store", "cells", bus="cells", e_nom=50)
    ends = {"bus0": ["a", "cells"], "bus1": ["cells", "a"]}
    n.add("Link", ["in", "out"], p_nom=25, efficiency=0.8, **ends)
    assert cost(n) == pytest.approx((10 + 20 + 5 + 25) * 10 + (100 - 10 - 8 - 16) * 60)


def test_a_cyclic_store_takes_pypsas_level_if_there_is_one():
    n = network([10, 100])
    plant(n, "gas", 300, [10, 60])
    n.add("StorageUnit", "pond", bus="a", p_nom=20, cyclic_state_of_charge=True)
    assert "start and end half full: pond." in imported(n)[1]
    n.storage_units_t.state_of_charge["pond"] = [20.0, 0.0]
    assert cost(n) == pytest.approx(30 * 10 + 80 * 60)


def test_a_bus_that_does_not_exist_is_refused_by_name():
    n = network([10])
    plant(n, "gas", 300, 10, bus="nowhere")
    with pytest.raises(CaseError, match="Generator gas: its bus 'nowhere' is not among"):
        imported(n)
