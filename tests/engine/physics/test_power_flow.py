import numpy as np
import pytest

from engine.physics.power_flow import shift_factors


def test_flow_divides_inversely_to_reactance():
    factors = shift_factors(
        3, np.array([0, 1, 0, 0]), np.array([1, 2, 2, 2]), np.array([1, 1, 1, 2.0])
    )
    assert factors @ [100, 0, -100] == pytest.approx([25, 25, 50, 25])


def test_one_node_has_no_flows():
    none = np.zeros(0, dtype=int)
    assert shift_factors(1, none, none, np.zeros(0)).shape == (0, 1)
