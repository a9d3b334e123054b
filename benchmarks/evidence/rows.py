"""What the linear nadir rows give away: the largest loss that they admit, beside the true one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from benchmarks.evidence.cases import one_hour
from benchmarks.evidence.droop import SERVICES
from benchmarks.evidence.stepping import stepped_drop_hz
from benchmarks.table import print_table
from engine.arrays import Flags, Floats
from engine.physics.products import ProductResponse
from engine.system.rules import Kind
from engine.system.system import System

_BISECTIONS = 32
_MOST_MW = 20_000.0


@dataclass(frozen=True)
class Mix:
    """Limits and products like an operator's, and the sizes around which holdings are drawn."""

    name: str
    settings: Mapping[str, float]
    inertia_mws: float
    load_mw: float
    primary_mw: float
    products: tuple[tuple[float, float, float, float], ...] = ()
    """Each one's trigger_hz, delay_s, delivery_s and usual holding in MW."""

    def system(self) -> System:
        """One unit that can trip, and takes no inertia or response with it."""
        unit = {"unit": "lost", "p_max_mw": _MOST_MW, "inertia_s": 0}
        products = [
            {"product": f"p{k}", "trigger_hz": trigger, "delay_s": delay, "delivery_s": delivery}
            for k, (trigger, delay, delivery, _) in enumerate(self.products)
        ]
        units = [unit | {"energy_cost": 0, "reserve_max_mw": 0}]
        return System(one_hour(self.load_mw, self.settings, units=units, products=products))


_WIDE = {"rocof_limit_hz_s": 1, "nadir_limit_hz": 1}
MIXES = (
    Mix("One ramp", {}, 120_000, 25_000, 2000),
    Mix(
        "Great Britain",
        {},
        120_000,
        25_000,
        800,
        tuple((s.trigger_hz(0.6), s.delay_s, s.delivery_s, s.holding_mw) for s in SERVICES),
    ),
    Mix("Ireland", _WIDE | {"delivery_s": 5}, 23_000, 4000, 400, ((0.015, 0, 2, 200),)),
    Mix(
        "Nordic",
        _WIDE | {"deadband_hz": 0.1, "delivery_s": 9},
        120_000,
        35_000,
        1450,
        ((0.4, 0, 1, 300),),
    ),
    Mix(
        "ERCOT",
        {"nominal_hz": 60, "rocof_limit_hz_s": 1, "nadir_limit_hz": 0.7, "deadband_hz": 0.017},
        100_000,
        40_000,
        1500,
        ((0.15, 0, 0.25, 450), (0.3, 0, 0.5, 1200)),
    ),
)


class Draws:
    """Random states of a system: 1 to 2 times its inertia, and 0 to 2 times all else."""

    def __init__(self, mix: Mix, count: int, seed: int = 0) -> None:
        rng = np.random.default_rng(seed)
        usual_mw = np.array([mix.primary_mw, *(product[-1] for product in mix.products)])
        self.system = mix.system()
        self._inertia_mws = mix.inertia_mws * rng.uniform(1, 2, count)
        self._load_mw = mix.load_mw * rng.uniform(0, 2, count)
        self._holding_mw = usual_mw * rng.uniform(0, 2, (count, len(usual_mw)))

    def broken(self, loss_mw: Floats) -> dict[Kind, Flags]:
        """Where the solver would find a row of each kind broken by the trip."""
        units, column = self.system.units, np.ones((len(loss_mw), 1, 1))
        assert units.switch
        values = {
            "stored_mws": self._inertia_mws[:, None, None],
            "load_mw": self._load_mw[:, None, None],
            "holding_mw": self._holding_mw[:, None],
            "loss_mw": 0 * column,
            units.trip_series: loss_mw[:, None, None],
            units.switch.decision: column,
            units.offers.name: np.zeros((len(loss_mw), 1, len(units.offers.member))),
        }
        found = {kind: np.zeros(len(loss_mw), dtype=bool) for kind in self.system.events.kinds}
        for breach in self.system.events.breaches(values):
            found[breach.key.kind][breach.group] = True
        return found

    def admitted_mw(self) -> Floats:
        """The largest loss that breaks no row."""
        return self._largest(lambda mw: ~np.any([*self.broken(mw).values()], axis=0))

    def secure_mw(self) -> Floats:
        """The largest loss whose fall keeps all three limits."""
        limits = self.system.settings

        def secure(loss_mw: Floats) -> Flags:
            fall = self.fall(loss_mw)
            held = fall.rocof_hz_s() <= limits.rocof_limit_hz_s
            held &= fall.nadir_hz() <= limits.nadir_limit_hz
            return held & (fall.qss_hz() <= limits.qss_limit_hz)

        return self._largest(secure)

    def fall(self, loss_mw: Floats) -> ProductResponse:
        """The dynamics after each loss."""
        settings, timing = self.system.settings, self.system.products.timing
        inertia = self._inertia_mws / settings.nominal_hz
        damping = settings.damping_per_hz * self._load_mw
        return ProductResponse(loss_mw, inertia, self._holding_mw, damping, timing)

    def _largest(self, holds: Callable[[Floats], Flags]) -> Floats:
        loss_mw = np.zeros(len(self._load_mw))
        for n in range(1, _BISECTIONS + 1):
            more_mw = loss_mw + _MOST_MW / 2**n
            loss_mw = np.where(holds(more_mw), more_mw, loss_mw)
        return loss_mw


def report(count: int) -> None:
    """Print a row for each mix."""
    print_table(
        f"The nadir rows on {count:,} draws: the loss admitted, as a share of the true largest",
        ("products like", "draws where they bind", "median", "least", "most", "deepest / limit"),
        (_row(mix, count) for mix in MIXES),
    )


def _row(mix: Mix, count: int) -> list[object]:
    draws = Draws(mix, count)
    admitted_mw = draws.admitted_mw()
    binds = draws.broken(admitted_mw + 0.01)[Kind.NADIR]
    share = (admitted_mw / draws.secure_mw())[binds]
    deepest_hz = stepped_drop_hz(draws.fall(admitted_mw), np.arange(0, 20, 0.005)).max()
    return [
        mix.name,
        binds.sum(),
        *(f"{figure:.3f}" for figure in (np.median(share), share.min(), share.max())),
        f"{deepest_hz / draws.system.settings.nadir_limit_hz:.4f}",
    ]
