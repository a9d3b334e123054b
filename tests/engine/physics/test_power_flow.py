import pickle

import numpy as np
import pytest

from engine.physics.outages import Outages
from engine.physics.power_flow import PowerFlow


def test_flow_divides_inversely_to_reactance():
    network = PowerFlow(3, np.array([0, 1, 0, 0]), np.array([1, 2, 2, 2]), np.array([1, 1, 1, 2.0]))
    injection = np.array([100, 0, -100.0])
    assert network.flows(injection) == pytest.approx([25, 25, 50, 25])
    copy = pickle.loads(pickle.dumps(network))
    assert copy.shift_factors(np.array([2, 0])) @ injection == pytest.approx([50, 25])


def test_one_node_has_no_flows():
    none = np.zeros(0, dtype=int)
    assert PowerFlow(1, none, none, np.zeros(0)).flows(np.zeros((2, 1))).shape == (2, 0)


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_outage_is_that_found_by_taking_out_each_line(seed):
    rng, buses, lines = np.random.default_rng(seed), 60, 95
    start = np.append(np.arange(1, buses), rng.integers(1, buses, lines - buses + 1))
    end, reactance = rng.integers(start), rng.uniform(0.01, 0.3, lines)
    network, injection = PowerFlow(buses, start, end, reactance), rng.normal(0, 50, (3, 4, buses))
    rating_mw = np.where(rng.random(lines) < 0.2, np.inf, rng.uniform(20, 400, lines))
    outages = Outages(network, np.arange(5, lines), rating_mw)
    assert 40 < len(outages.lost) < lines - 5

    after_mw = np.zeros((lines, 3, 4, lines))
    for lost in outages.lost:
        left = np.arange(lines) != lost
        without = PowerFlow(buses, start[left], end[left], reactance[left])
        after_mw[lost][..., left] = without.flows(injection)
    for above_mw in (np.zeros((4, lines)), np.tile(rating_mw, (4, 1))):
        worst_mw, outage = outages.worst(network.flows(injection), above_mw)
        expected_mw = np.maximum(np.abs(after_mw).max(axis=0), above_mw)
        assert np.maximum(np.abs(worst_mw), above_mw) == pytest.approx(expected_mw)
        named_mw = np.take_along_axis(after_mw, outage[None], 0)[0]
        assert named_mw[outage >= 0] == pytest.approx(worst_mw[outage >= 0])
