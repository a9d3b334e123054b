"""The schedule as one long table: a row for each scheduled device and hour."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from engine.review.review import Review
from engine.review.spread import spread

_HEADER = (
    "kind",
    "name",
    "hour",
    "on",
    "inertia_mws",
    "mean_output_mw",
    "least_output_mw",
    "most_output_mw",
    "mean_reserve_mw",
)
_FORMULA_MARKS = ("=", "+", "-", "@", "\t", "\r")


def schedule_csv(review: Review) -> bytes:
    """UTF-8 with a byte order mark, without which spreadsheets misread accented names."""
    text = io.StringIO()
    others = review.system.products.names[1:]
    more = [f"mean_{name}_mw" for name in others] + ["mean_level_mwh"] * bool(review.system.stores)
    more += ["start"] * bool(review.system.settings.clock)
    csv.writer(text).writerows([(*_HEADER, *more), *_rows(review)])
    return text.getvalue().encode("utf-8-sig")


def _rows(review: Review) -> Iterator[list[object]]:
    system, schedule = review.system, review.schedule
    clock = system.settings.clock
    stamps = [[clock.stamp(t + 1)] if clock else [] for t in range(system.hours)]
    for fleet in review.scheduled:
        output, reserve = spread(system, schedule, fleet.output_mw), review.mean(fleet.reserve_mw)
        series = [fleet.inertia_mws, output.mean, output.least, output.most, reserve]
        held_mw = review.mean(system.holdings_mw(fleet.device, schedule.dispatch))
        series += [held_mw[..., k] for k in range(1, len(system.products))]
        if system.stores:
            own = fleet.device is system.stores
            series.append(review.mean(schedule.dispatch.level_mwh) if own else 0 * reserve)
        for i, name in enumerate(fleet.device.names):
            for t in range(system.hours):
                figures = (round(float(values[t, i]), 3) + 0.0 for values in series)
                yield [
                    fleet.device.noun,
                    _as_text(name),
                    t + 1,
                    int(fleet.on[t, i]),
                    *figures,
                    *stamps[t],
                ]


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if name.startswith(_FORMULA_MARKS) else name
