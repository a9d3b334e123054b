"""What a generator, or a link or process that burns a fuel, offers to its bus."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.importers.curves import Point
from engine.importers.pypsa_network.parts import Part

COMMITMENT = (
    *("start_up_cost", "shut_down_cost", "stand_by_cost", "min_up_time", "min_down_time"),
    *("up_time_before", "down_time_before"),
)
_RAMPS = {"up": "start_up", "down": "shut_down"}


@dataclass
class Plant:
    """Powers are in MW into the bus and prices per MWh of that, each by step."""

    part: Part
    bus: str
    scale: float
    """MW for each unit of PyPSA's p, which is negative for a demand."""
    low_mw: Floats
    high_mw: Floats
    price: Floats
    curve: list[Point]
    """A cost for each hour by output, on top of the price."""
    labels: list[str]
    """The words that may tell what it is, the most telling first."""

    @property
    def committable(self) -> bool:
        """Whether it may be off, outside its range."""
        return bool(self.part["committable"])

    @cached_property
    def quadratic(self) -> float:
        """The cost per hour and MW squared. With a curve it is left out."""
        if self.curve:
            return 0.0
        return self.part.steady("marginal_cost_quadratic", "mean") / self.scale**2

    @cached_property
    def has_ramps(self) -> bool:
        """Whether one step's output limits the next."""
        keys = (*_RAMPS, *(_RAMPS.values() if self.committable else ()))
        known_mw = [0, *self.low_mw, *self.high_mw, self.initial_mw]
        shares = np.array([self.part.peek(f"ramp_limit_{key}") for key in keys])
        return bool((shares * self.size_mw < np.nanmax(known_mw) - np.nanmin(known_mw)).any())

    @property
    def is_plain(self) -> bool:
        """Whether a range and a price in each step say all about it."""
        return not (self.committable or self.curve or self.quadratic or self.has_ramps)

    @property
    def size_mw(self) -> float:
        """Its nominal power."""
        return float(self.part.parts.finite(self.part.size * abs(self.scale)))

    @property
    def initial_mw(self) -> float:
        """Its output before the first step, or NaN. It says nothing about a later day."""
        first_day = self.part.parts.day.rows[0] == 0
        return float(self.part.static["p_init"]) * self.scale if first_day else math.nan

    def ramps_mw(self) -> dict[str, float]:
        """The most that its output changes in a step: up, down, at a start_up and a shut_down."""
        part, limits = self.part, {}
        part.pass_over("p_init")
        for way, switch in _RAMPS.items():
            shares, edge = part.series(f"ramp_limit_{way}"), part[f"ramp_limit_{switch}"]
            blank = math.inf if math.isnan(edge) else 1.0
            shares = np.where(np.isnan(shares), blank, shares)
            limits[way] = part.steady(f"ramp_limit_{way}", "least", shares) * self.size_mw
            if math.isnan(edge):
                edge = 1.0 if math.isfinite(limits[way]) else math.inf
            limits[switch] = edge * self.size_mw
        if self.scale < 0:
            limits["up"], limits["down"] = limits["down"], limits["up"]
        return limits


def read_plant(part: Part, bus: str, scale: Floats, fuel_price: Floats | float = 0.0) -> Plant:
    """`scale` is the MW for each unit of p in each step, and `fuel_price` the cost of that unit."""
    ends = np.array(dispatch_range(part)) * scale
    low_mw, high_mw = part.parts.finite(ends if scale[0] > 0 else ends[::-1])
    usual = float(scale[0] if np.ptp(scale) == 0 else scale.mean())
    own_price, curve = part.series("marginal_cost"), []
    if (steps := part.curve("marginal_cost")) is not None:
        p = part.sized(steps[:, 0])
        cost = np.append(0.0, np.cumsum(np.diff(p) * steps[1:, 1]))
        own_price, curve = 0 * own_price, sorted(zip(p * usual, cost, strict=True))
        low_mw, high_mw = np.maximum(low_mw, curve[0][0]), np.minimum(high_mw, curve[-1][0])
    price, labels = (own_price + fuel_price) / scale, [part["carrier"], part["type"], part.name]
    plant = Plant(part, bus, usual, low_mw, high_mw, price, curve, labels)
    if np.ptp(scale) and (curve or plant.quadratic or plant.has_ramps):
        part.note("Ramps and cost curves take the mean of a varying efficiency")
    if not plant.has_ramps:
        ramps = (f"ramp_limit_{key}" for pair in _RAMPS.items() for key in pair)
        part.pass_over("p_init", *ramps)
    return plant


def dispatch_range(part: Part) -> tuple[Floats, Floats]:
    """The least and the greatest p in each step, while it is on."""
    left = 1 - _maintenance(part)
    low, high = (part.sized(part.series(key) * left) for key in ("p_min_pu", "p_max_pu"))
    fixed = part.series("p_set")
    if not np.isnan(fixed).all():
        part.note("A p_set fixes the power, as it does when PyPSA optimises")
    low, high = np.fmax(low, fixed), np.fmin(high, fixed)
    if not part.static["committable"]:
        part.pass_over("p_nom_mod", *COMMITMENT)
        if (wrong := low > high + 1e-9).any():
            cause = "no output meets its p_min_pu, p_max_pu and p_set"
            raise part.error(f"{cause} in step {wrong.argmax() + 1}")
        low = np.minimum(low, high)
    return low, high


def _maintenance(part: Part) -> Floats:
    """The share of its size that is out in each step. A case cannot choose the time."""
    parts, terms = part.parts, ("maintenance_duration", "maintenance_pu", "maintenance_events")
    out = np.zeros(len(parts.day.rows))
    chosen = part.whole_series("maintenance")
    if not part.static["maintainable"]:
        part.pass_over(*terms)
        return out
    if chosen is None and not parts.day.is_whole:
        return out
    part.pass_over("maintainable")
    hours, share, events = (part[key] for key in terms)
    if chosen is not None:
        part.note("Maintenance is fixed at the time that PyPSA chose")
        return share * chosen[parts.day.rows].round()
    part.note("Maintenance, whose time PyPSA would choose, is put in the hours of least load")
    steps = int((parts.day.weights["generators"].cumsum() < hours - 1e-6).sum()) + 1
    load_mw = sum((-p.peek("p_set") * p.static["sign"] for p in parts.of("Load")), 0 * out)
    for _ in range(events):
        during = np.convolve(np.where(out, np.inf, load_mw), np.ones(min(steps, len(out))), "valid")
        if steps > len(out) or np.isinf(during.min()):
            raise part.error("its maintenance does not fit in the snapshots")
        out[during.argmin() :][:steps] = 1
    return share * out
