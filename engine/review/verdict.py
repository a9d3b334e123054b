"""The answer: what a schedule was shown to withstand, and no more. Every page and file has it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.results.diagnosis import Diagnosis
from engine.results.result import Result, Schedule
from engine.review.finding import Finding, Level, gravest
from engine.review.findings import waived_at_best
from engine.review.fresh_share import fresh_share
from engine.review.margins import Margin, broken, margins, secure_probability, tightest_hour
from engine.review.shortfalls import IMBALANCE, shortfalls
from engine.review.trip_cover import trip_cover
from engine.review.wording import amount, counted, hour_name, money, percent, period
from engine.system import System


@dataclass(frozen=True)
class Verdict:
    """Its level follows the harm that is at stake."""

    level: Level
    claim: str
    """A few words, for lists."""
    headline: str
    facts: tuple[Finding, ...] = ()
    """The scenarios, fresh wind, the largest trip and shedding, a short sentence each."""

    @property
    def text(self) -> str:
        """All of it."""
        return " ".join([self.headline, *(fact.text for fact in self.facts)])


NO_SCHEDULE = {
    "infeasible": Verdict("alarm", "No schedule exists", "No schedule exists for these settings."),
    "time_limit": Verdict(
        "caution", "None found in time", "No schedule was found within the time limit."
    ),
    "stopped": Verdict(
        "caution", "Stopped with none found", "Stopped before a schedule was found."
    ),
}


@lru_cache(maxsize=2)
def verdict(system: System, result: Result) -> Verdict:
    """Judge the result by its frequency figures and dispatch, whatever the solver was told."""
    if not (schedule := result.schedule):
        return NO_SCHEDULE[result.status]
    settings, hurts = system.settings, shortfalls(system, schedule)
    has_loss = bool(system.disturbance_mw.any()) and system.has_one_frequency
    own = _own_scenarios(system, schedule) if has_loss else None
    fresh, confirmed = _fresh_wind(system, schedule) if has_loss else (None, True)
    trip = _largest_trip(system, schedule) if system.has_one_frequency else _NO_ONE_FREQUENCY
    supply = [*_supply(system, schedule, hurts)] or [Finding("normal", "No load is shed.")]

    levels = [each.level for each in (own, fresh, trip, *hurts.values()) if each]
    if not system.has_one_frequency:
        claim = f"Not secured: the case has {len(system.grid.areas):,} synchronous areas"
    elif not settings.frequency_security:
        claim, levels = "Not secured: the frequency limits are off", [*levels, "caution"]
    elif not (has_loss or system.events.trips):
        claim, levels = "Not secured: the loss is 0 MW", [*levels, "caution"]
    elif not all(margin.holds for margin in margins(system, schedule)):
        claim, levels = "Not secure", ["alarm"]
    else:
        claim = _CLAIMS[not trip or trip.level == "normal", confirmed]
    if hurts:
        claim += f", {'but' if claim == 'Secure' else 'and'} with {' and '.join(hurts)}"
    headline = f"{claim}. Expected cost {money(schedule.cost.total, settings)}."
    if has_loss or (system.events.trips and system.has_one_frequency):
        tightest = hour_name(tightest_hour(system, schedule), settings, capital=True)
        headline += f" {tightest} is the tightest."
    return Verdict(
        gravest(levels), claim, headline, tuple(filter(None, (own, fresh, trip, *supply)))
    )


_NO_ONE_FREQUENCY = Finding(
    "caution", "Each area has its own frequency, and none is given. Keep one to secure it."
)
_CLAIMS = {
    (True, True): "Secure",
    (True, None): "Secure in its own scenarios",
    (True, False): "Short of λ on fresh wind",
    (False, True): "Not secure against a trip",
    (False, None): "Not secure against a trip",
    (False, False): "Not secure against a trip, and short of λ on fresh wind",
}
"""By whether the trips are covered, and whether λ holds on fresh wind, if that is known."""


def _supply(system: System, schedule: Schedule, hurts: Mapping[str, Finding]) -> Iterator[Finding]:
    """The load that is not served, whether the model sheds it or counts it as an overload."""
    if shedding := hurts.get("load shedding"):
        weight = system.probability * system.risk.counted(schedule.waived)
        shed_mwh = (weight @ schedule.dispatch.shed_mw).sum() * system.step_h
        text = f"{amount(shed_mwh)} MWh of load shedding is expected"
        if not system.has_one_frequency:
            text += ", spread over all the areas, whichever is short"
        yield Finding(shedding.level, f"{text}.")
    if imbalance := hurts.get(IMBALANCE):
        priced = "That load is not served, but the cost counts it as an overload, not as shedding."
        yield Finding(imbalance.level, f"{imbalance.text} {priced}")


def _harm(limits: list[Margin]) -> Level:
    if any(margin.worst > margin.ceiling for margin in limits):
        return "alarm"
    return "normal" if all(margin.holds for margin in limits) else "caution"


def _own_scenarios(system: System, schedule: Schedule) -> Finding:
    insecure, count = broken(system, schedule), len(system.probability)
    worst = insecure[:, (system.probability @ insecure).argmax()]
    failing = np.asarray(worst if system.risk.hourly else insecure.any(axis=1))
    text = f"The limits hold in {count - failing.sum():,} of {counted(count, 'scenario')}"
    if failing.any() and np.ptp(system.probability) > 0:
        text += f" ({percent(secure_probability(system, schedule))} probability)"
    text += f" in the worst {period(system.settings)}" * bool(system.risk.hourly and failing.any())
    level = _harm(margins(system, schedule))
    if level == "normal" and _harm(waived_at_best(system, schedule)) == "alarm":
        others = "the other" if failing.sum() == 1 else "another"
        return Finding("caution", f"{text}; {others} would reach load shedding.")
    return Finding(level, f"{text}.")


def _fresh_wind(system: System, schedule: Schedule) -> tuple[Finding | None, bool | None]:
    """The fact, and whether λ holds, or None if that is not known."""
    if not system.unseen.matters:
        return None, True
    if not (found := fresh_share(system, schedule)):
        return Finding("caution", "The scenarios are too few to test it on fresh wind."), None
    # Rounded down, so that a share just short of λ is never shown as λ.
    share = percent(np.floor(1000 * found.share + 1e-9) / 1000)
    what = f"{found.days:,} past days' errors" if found.past else "fresh wind"
    text = f"They can hold on {share} of {what}"
    if found.enough:
        return Finding("normal", f"{text}."), True
    return Finding("caution", f"{text}, short of λ = {percent(found.target)}."), False


def _largest_trip(system: System, schedule: Schedule) -> Finding | None:
    if not (found := trip_cover(system, schedule)):
        return None
    which = f"The largest trip, {found.name} at {amount(found.loss_mw)} MW,"
    if not found.is_largest:
        which = f"The trip of {found.name}, at {amount(found.loss_mw)} MW,"
    if not found.broken:
        return Finding("normal", f"{which} is covered.")
    worst = max(found.broken, key=lambda each: (each.worst > each.ceiling, each.worst / each.limit))
    outcome = (
        "it reaches load shedding"
        if worst.worst > worst.ceiling
        else f"{worst.name} {worst.text(worst.worst)}"
    )
    return Finding(_harm(found.broken), f"{which} is not covered: {outcome}.")


def remedy_caveat(diagnosis: Diagnosis) -> str | None:
    """What the list of remedies leaves unsaid."""
    if not diagnosis.complete:
        found = "other or nearer ones may exist" if diagnosis.remedies else "none was confirmed"
        return f"The search for remedies was cut short: {found}."
    if not diagnosis.remedies:
        return "None of the settings tried gives a schedule. Look at the case's own tables."
    return None
