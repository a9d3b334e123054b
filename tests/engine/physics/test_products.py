import numpy as np
import pytest

from benchmarks.evidence.droop import Event
from benchmarks.evidence.rows import MIXES, Draws, Mix
from benchmarks.evidence.stepping import stepped_drop_hz
from engine.physics.frequency import Response
from engine.physics.products import ProductResponse, Timing

SECONDS = np.arange(0, 20, 0.01)


def random_events(seed, count=60):
    """Some have no damping, some hold none of a product, and some hold less than the loss."""
    rng = np.random.default_rng(seed)
    timing = Timing(
        np.array([0.015, *rng.choice([0.015, 0.1, 0.2, 0.45], 3)]),
        np.array([0, *rng.choice([0, 0.3, 2], 3)]),
        np.array([10, *rng.uniform(0.25, 8, 3)]),
    )
    holding = rng.uniform(0, 800, (count, 4)) * (rng.random((count, 4)) < 0.8)
    damping = rng.choice([0, 150, 600], count)
    loss, inertia = rng.uniform(50, 1800, count), rng.uniform(1500, 5000, count)
    return ProductResponse(loss, inertia, holding, damping, timing)


def random_mix(seed):
    rng = np.random.default_rng(seed)
    products = rng.uniform([0.015, 0, 0.2, 100], [0.5, 2, 9, 1000], (3, 4)).round(3)
    settings = {"damping_per_hz": 0.02 * (seed % 2), "rocof_limit_hz_s": rng.choice([0.3, 1])}
    return Mix(f"random {seed}", settings, 100_000, 25_000, 800, tuple(map(tuple, products)))


@pytest.mark.parametrize("seed", range(4))
def test_the_fall_is_that_of_plain_integration(seed):
    events = random_events(seed)
    stepped = stepped_drop_hz(events, SECONDS)
    # Once back at the dead band, the model stays there and the integration goes on.
    followed = (events.nadir_time_s()[:, None] >= SECONDS) | (stepped > 0.015)
    assert np.abs(events.trajectory_hz(SECONDS) - stepped)[followed].max() < 1e-4

    turns = events.nadir_time_s() < SECONDS[-1]
    assert 10 < turns.sum() < len(turns)
    assert events.nadir_hz()[turns] == pytest.approx(stepped.max(axis=1)[turns], abs=1e-4)
    assert events.nadir_time_s()[turns] == pytest.approx(
        SECONDS[stepped.argmax(axis=1)][turns], abs=0.02
    )
    assert (events.nadir_hz() >= stepped.max(axis=1) - 1e-4).all()


def test_it_settles_where_plain_integration_does():
    events = random_events(5)
    settled = stepped_drop_hz(events, np.arange(0, 250, 0.1))[:, -1]
    quick = events.damping == 600
    assert events.qss_hz()[quick] == pytest.approx(np.maximum(settled[quick], 0.015), abs=1e-4)
    unbounded = (events.damping == 0) & (events.holding_mw.sum(axis=1) < events.loss_mw)
    assert unbounded.any()
    assert (np.isinf(events.qss_hz()) == unbounded).all()


def test_products_that_are_alike_act_as_one():
    events = random_events(6)
    alike = Timing(np.full(4, 0.015), np.zeros(4), np.full(4, 6.0))
    many = ProductResponse(events.loss_mw, events.inertia, events.holding_mw, events.damping, alike)
    held_mw = events.holding_mw.sum(axis=1)
    one = Response(events.loss_mw, events.inertia, held_mw, events.damping, 0.015, 6.0)
    for figure in ("rocof_hz_s", "nadir_hz", "nadir_time_s", "qss_hz"):
        assert getattr(many, figure)() == pytest.approx(getattr(one, figure)())


@pytest.mark.parametrize("mix", [*MIXES, *map(random_mix, range(2))], ids=lambda mix: mix.name)
def test_the_rows_never_admit_too_large_a_loss(mix):
    draws = Draws(mix, 60)
    admitted_mw = draws.admitted_mw()
    assert admitted_mw.min() > 0
    fall, limits = draws.fall(admitted_mw), draws.system.settings
    assert stepped_drop_hz(fall, SECONDS).max() < limits.nadir_limit_hz + 1e-4
    assert fall.nadir_hz().max() < limits.nadir_limit_hz + 1e-6


def test_the_rows_are_exact_with_equal_triggers_and_no_damping():
    products = ((0.015, 0.5, 1, 500), (0.015, 2, 4, 500))
    draws = Draws(Mix("equal", {"damping_per_hz": 0}, 100_000, 25_000, 1500, products), 40)
    assert draws.admitted_mw() == pytest.approx(draws.secure_mw(), rel=1e-5)


def test_a_trigger_that_suits_a_droop_curve_in_a_fast_fall_flatters_a_slow_one():
    fast, slow = Event(), Event(inertia_mws=300_000)
    assert fast.on_ramps_hz(0.25) < fast.on_curves_hz() < fast.on_ramps_hz(0)
    assert slow.on_ramps_hz(0.6) < slow.on_curves_hz() < slow.on_ramps_hz(0.25)
