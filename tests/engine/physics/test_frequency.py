import numpy as np
import pytest
from scipy.integrate import solve_ivp

from engine.physics.frequency import Response, kappa
from tests.support.effort import some

LIMITS = {"nadir_limit_hz": 0.8, "deadband_hz": 0.02, "delivery_s": 6.0}


def event(loss=300.0, inertia=400.0, reserve=350.0, damping=50.0, deadband=0.02, delivery=6.0):
    return Response(loss, inertia, reserve, damping, deadband, delivery)


def integrate(e, times):
    """The swing equation by Runge-Kutta, one phase at a time."""

    def run(response, start, end, drop, until=None):
        def slope(q, f):
            return (e.loss_mw - response(q) - e.damping * f) / (2 * e.inertia)

        def crossing(q, f):
            return f[0] - e.deadband_hz

        crossing.terminal, crossing.direction = True, until
        events = crossing if until else None
        solved = solve_ivp(
            slope, (start, end), [drop], events=events, dense_output=True, rtol=1e-10, atol=1e-12
        )
        inside = (times >= start) & (times <= solved.t[-1])
        if inside.any():
            path[inside] = solved.sol(times[inside])[0]
        return solved.t[-1], solved.y[0, -1], solved.status == 1

    path = np.full(len(times), e.deadband_hz)
    begin, drop, responding = run(lambda q: 0, 0, times[-1], 0, until=1)
    if responding:
        ramp = lambda q: e.reserve_mw * (q - begin) / e.delivery_s  # noqa: E731
        now, drop, recovered = run(ramp, begin, begin + e.delivery_s, drop + 1e-13, until=-1)
        if not recovered and now < times[-1]:
            run(lambda q: e.reserve_mw, now, times[-1], drop, until=-1)
    return path


def random_event(seed):
    rng = np.random.default_rng(seed)
    loss = 10 ** rng.uniform(-0.5, 3)
    return event(
        loss=loss,
        inertia=10 ** rng.uniform(1.5, 3),
        reserve=loss * rng.choice([0, rng.uniform(0.2, 1), rng.uniform(1, 4)]),
        damping=rng.choice([0, 10 ** rng.uniform(1.3, 3)], p=[0.2, 0.8]),
        deadband=rng.choice([0, 0.015, 0.05]),
        delivery=rng.uniform(1, 12),
    )


@pytest.mark.parametrize("seed", some(range(80), 12))
def test_closed_forms_match_numerical_integration(seed):
    e = random_event(seed)
    turn = e.nadir_time_s()
    times = np.unique([*np.linspace(0, 40, 200), *np.geomspace(40, 5e3, 40), min(turn, 5e3), 1e-6])
    path = integrate(e, times)
    assert e.trajectory_hz(times) == pytest.approx(path, rel=1e-6, abs=1e-7)
    if e.deadband_hz:
        assert e.rocof_hz_s() == pytest.approx(path[1] / times[1], rel=1e-3)
    if e.damping == 0 and e.reserve_mw < e.loss_mw:
        assert e.nadir_hz() == e.qss_hz() == np.inf
    else:
        assert e.nadir_hz() == pytest.approx(path.max(), rel=1e-6)
        assert e.qss_hz() == pytest.approx(path[-1], rel=1e-6, abs=1e-7)


@pytest.mark.parametrize(
    ("changes", "rocof", "nadir", "qss"),
    [
        ({"loss": 0}, 0, 0, 0),
        ({"loss": 0, "inertia": 0, "reserve": 0, "damping": 0}, 0, 0, 0),
        ({"loss": 0.5}, 0.5 / 800, 0.01, 0.01),
        ({"reserve": 0}, 0.375, 6, 6),
        ({"inertia": 0}, np.inf, 6, 0.02),
        ({"inertia": 0, "damping": 0}, np.inf, np.inf, 0.02),
        ({"damping": 0, "reserve": 299}, 0.375, np.inf, np.inf),
        ({"damping": 0, "reserve": 300 - 1e-10}, 0.375, 0.02 + 300 * 6 / 1600, 0.02),
        ({"damping": 1e-12}, 0.375, 0.02 + 300**2 * 6 / (1600 * 350), 0.02),
    ],
)
@pytest.mark.filterwarnings("error")
def test_edge_cases_give_values_and_never_nan(changes, rocof, nadir, qss):
    e = event(**changes)
    assert (e.rocof_hz_s(), e.nadir_hz(), e.qss_hz()) == pytest.approx((rocof, nadir, qss))
    path = e.trajectory_hz(np.linspace(0, 60, 61))
    assert path[0] == 0
    assert (path >= 0).all()
    assert (path <= nadir * (1 + 1e-9)).all()


def test_arrays_give_what_single_events_give():
    loss, reserve = np.array([[0.0], [100], [400]]), np.array([0, 200, 900.0])
    together = event(loss=loss, reserve=reserve)
    assert together.trajectory_hz([0, 1, 5, 20]).shape == (3, 3, 4)
    for (i, j), nadir in np.ndenumerate(together.nadir_hz()):
        assert nadir == event(loss=loss[i, 0], reserve=reserve[j]).nadir_hz()


def test_kappa_puts_the_nadir_on_its_limit():
    rng = np.random.default_rng(1)
    loss = 10 ** rng.uniform(1, 4, 500)
    damping = loss / 0.8 * rng.choice([0, 1e-9, 0.01, 0.3, 0.9, 0.999], 500)
    reserve = loss * rng.uniform(1, 2, 500)
    e = event(loss, kappa(loss, damping, **LIMITS) / reserve, reserve, damping)
    assert e.nadir_hz() == pytest.approx(np.full(500, 0.8), rel=1e-9)


def test_kappa_is_zero_where_damping_alone_holds_the_limit():
    assert kappa([0, 0, 40, 39], [0, 50, 50, 50], **LIMITS).tolist() == [0, 0, 0, 0]
