"""How a schedule fares in scenarios that it was not made for: shares, cost and their intervals."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from engine.arrays import Flags, Floats

FORMAT_VERSION = 1
LEVEL = 0.95
"""The confidence of every interval."""
_TAIL = (1 - LEVEL) / 2

Standing = Literal["holds", "open", "short"]


@dataclass(frozen=True)
class Estimate:
    """A figure from a sample, and the ends of its confidence interval."""

    value: float
    low: float
    high: float

    def against(self, target: float) -> Standing:
        """Whether the interval lies above the target, across it or below it."""
        return "holds" if self.low >= target else "short" if self.high < target else "open"


def share(hits: int, count: int, among: int = 1) -> Estimate:
    """The exact (Clopper-Pearson) interval.

    The worst of several shares is low partly by luck, so the upper end allows for picking `among`
    them (Bonferroni). The lower end need not: a claim that all hold is wrong only if one is.
    """
    from scipy.special import betaincinv  # noqa: PLC0415 - slow, and the dashboard never needs it

    low = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0.0
    high = betaincinv(hits + 1, count - hits, 1 - _TAIL / among) if hits < count else 1.0
    return Estimate(hits / count, float(low), float(high))


def mean(values: Floats) -> Estimate | None:
    """Student's interval, if there are at least two values."""
    from scipy.special import stdtrit  # noqa: PLC0415 - as above

    if (count := len(values)) < 2:
        return None
    centre = float(values.mean())
    half = float(stdtrit(count - 1, 1 - _TAIL) * values.std(ddof=1) / np.sqrt(count))
    return Estimate(centre, centre - half, centre + half)


@dataclass(frozen=True, eq=False)
class Observed:
    """What happened, by scenario and hour. A scenario with no dispatch has a cost of NaN."""

    broken: dict[str, Flags]
    """By limit."""
    slack_mw: dict[str, Floats]
    """Under "shed", "surplus", "overload" and perhaps "outage_overload"."""
    cost: Floats


@dataclass(frozen=True)
class Assessment:
    """One schedule on one set of equally likely scenarios."""

    count: int
    standing: Standing
    secure: Estimate
    """All day; or with hourly risk, in `hour`."""
    unaided: Estimate
    """The same, counting only what is secure with no shedding, surplus or overload."""
    unaided_standing: Standing
    target: float
    hour: int | None
    """With hourly risk, the hour (from 1) that stands worst against its λ."""
    by_hour: list[Estimate]
    hourly_targets: list[float]
    by_limit: dict[str, Estimate]
    """The share in which the limit holds: all day, or with hourly risk in its own worst hour."""
    broken_by_hour: dict[str, list[int]]
    slack: dict[str, dict[str, float]]
    """For each kind that occurs: in how many `scenarios`, how many `secure` ones, and `most_mw`."""
    undispatched: int
    cost: Estimate | None
    """Over the scenarios that have a dispatch."""
    in_sample_cost: float

    @classmethod
    def of(cls, seen: Observed, targets: Floats, hourly: bool, in_sample_cost: float) -> Assessment:
        """Count and judge. A scenario with no dispatch is insecure in every hour."""
        count, hours = len(seen.cost), len(targets)
        dispatched = np.isfinite(seen.cost)
        kept = {name: ~flags & dispatched[:, None] for name, flags in seen.broken.items()}
        secure = np.logical_and.reduce(list(kept.values()))
        used = {name: mw > 0 for name, mw in seen.slack_mw.items()}
        unaided = secure & ~np.logical_or.reduce(list(used.values()))

        def by_hour(flags: Flags) -> list[Estimate]:
            return [share(int(n), count, hours if hourly else 1) for n in flags.sum(axis=0)]

        def judged(flags: Flags) -> tuple[Estimate, Standing, int]:
            if not hourly:
                day = share(int(flags.all(axis=1).sum()), count)
                return day, day.against(targets[0]), 0
            shares = by_hour(flags)
            standings = [s.against(target) for s, target in zip(shares, targets, strict=True)]
            rank = [("short", "open", "holds").index(standing) for standing in standings]
            worst = min(range(hours), key=lambda t: (rank[t], shares[t].value - targets[t]))
            return shares[worst], standings[worst], worst

        overall, standing, hour = judged(secure)
        counts_as_secure = secure if hourly else secure.all(axis=1, keepdims=True)
        return cls(
            count,
            standing,
            overall,
            *judged(unaided)[:2],
            target=float(targets[hour]),
            hour=hour + 1 if hourly else None,
            by_hour=by_hour(secure),
            hourly_targets=targets.tolist(),
            by_limit={
                name: min(by_hour(flags), key=lambda s: s.value) if hourly else judged(flags)[0]
                for name, flags in kept.items()
            },
            broken_by_hour={
                name: flags[dispatched].sum(axis=0).tolist() for name, flags in seen.broken.items()
            },
            slack={
                name: {
                    "scenarios": int(flags.any(axis=1).sum()),
                    "secure": int((flags & counts_as_secure).any(axis=1).sum()),
                    "most_mw": float(seen.slack_mw[name].max()),
                }
                for name, flags in used.items()
                if flags.any()
            },
            undispatched=int((~dispatched).sum()),
            cost=mean(seen.cost[dispatched]),
            in_sample_cost=in_sample_cost,
        )


@dataclass(frozen=True)
class Step:
    """One schedule of the tuning, on the tuning set. With no schedule, only the settings."""

    confidence: float
    scenarios: int
    cost: float | None = None
    secure: Estimate | None = None
    standing: Standing | None = None


@dataclass(frozen=True)
class StressReport:
    """A stress test, and the tuning that led to its schedule if there was any."""

    assessment: Assessment
    period: str
    notes: list[str]
    """Where the scenarios came from, and what that means."""
    steps: list[Step] = field(default_factory=list)
    chosen: int = 0
    """The step whose schedule was assessed; 0 is the original."""
    ending: str = ""
    """Why the tuning ended."""

    def to_dict(self) -> dict[str, Any]:
        """As it is stored."""
        return {"format_version": FORMAT_VERSION, **asdict(self)}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> StressReport:
        """Raises ValueError, KeyError or TypeError if it cannot be read."""
        check_version(stored)
        found = dict(stored["assessment"])
        for name in ("secure", "unaided", "cost"):
            found[name] = found[name] and Estimate(**found[name])
        found["by_hour"] = [Estimate(**each) for each in found["by_hour"]]
        found["by_limit"] = {name: Estimate(**each) for name, each in found["by_limit"].items()}
        return cls(
            Assessment(**{name: found[name] for name in Assessment.__dataclass_fields__}),
            stored["period"],
            stored["notes"],
            steps_from(stored["steps"]),
            stored["chosen"],
            stored["ending"],
        )


def steps_from(stored: list[dict[str, Any]]) -> list[Step]:
    """The steps as `asdict` wrote them."""
    return [replace(Step(**s), secure=s["secure"] and Estimate(**s["secure"])) for s in stored]


def check_version(stored: dict[str, Any]) -> None:
    """Refuse what a later release wrote."""
    if (version := stored["format_version"]) > FORMAT_VERSION:
        raise ValueError(
            f"it is in format version {version}, and this release reads up to {FORMAT_VERSION}: "
            "upgrade Inertia Desk"
        )
