"""Whole commands, timed and set side by side."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.release import command
from benchmarks.table import print_table

GAP = 0.01


@dataclass(frozen=True)
class Outcome:
    """How a command ended."""

    seconds: float
    cost: float | None
    bound: float | None
    capped: bool

    def __str__(self) -> str:
        if not self.capped:
            return f"{self.seconds:.1f}"
        left = (
            f"{1 - self.bound / self.cost:.1%} left" if self.cost and self.bound else "no schedule"
        )
        return f"{self.seconds:.1f} (cap, {left})"


def compare(title: str, other: str, pairs: Iterator[tuple[str, Outcome, Outcome]]) -> None:
    """Print the other's outcome and ours for each case, and the median gain."""
    gains: list[float] = []

    def rows() -> Iterator[list[object]]:
        for name, theirs, ours in pairs:
            gains.append(theirs.seconds / ours.seconds)
            sign = "?" if theirs.capped and ours.capped else ">" * theirs.capped + "<" * ours.capped
            yield [name, theirs, ours, f"{sign} {gains[-1]:.1f}×".strip()]

    print_table(f"{title}: whole commands to 1%", ("case", f"{other}, s", "now, s", "gain"), rows())
    print(f"\nThe median gain is {median(gains):.1f}×, with each cap taken as the time.")


def solved(tree: Path, case: Path, cap: int, *flags: str, before_s: float = 0.0) -> Outcome:
    """By that tree's `solve`."""
    words = ("--gap", GAP, "--time-limit", cap, "--json", "-", *flags)
    seconds, text = command(tree, "solve", case, *words)
    result = json.loads(text)
    cost, capped = (result["cost"] or {}).get("total"), result["status"] == "time_limit"
    return Outcome(before_s + seconds, cost, result["lower_bound"], capped)
