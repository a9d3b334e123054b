"""Show a saved schedule's marginal prices, and what its virtual inertia draws from storage."""

import argparse
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inertia_desk.commands import outputs
from inertia_desk.commands.exits import Exit, refuse
from inertia_desk.commands.wording import CASE_HELP

if TYPE_CHECKING:
    from collections.abc import Iterator

    from engine.review.farm_storage import Peak, StorageDraw
    from engine.studies.marginal_values import MarginalValues, Price
    from engine.system import System


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    parser.add_argument(
        "result", type=Path, metavar="RESULT", help="a result file; its settings are used"
    )
    parser.add_argument(
        "--json", type=Path, metavar="FILE", help="write every value here, with each bus's price"
    )


def run(arguments: argparse.Namespace) -> Exit:
    """Price the schedule, print the summary and write the file."""
    from engine.case import read_case
    from engine.review.farm_storage import storage_draws
    from engine.review.matching import review_of
    from engine.studies.marginal_values import marginal_values_of

    file = arguments.json
    if file and file.resolve() in {Path(arguments.case).resolve(), arguments.result.resolve()}:
        return refuse(f"--json: this command already uses {file}; name another file")
    if file and not outputs.can_write(file):
        return refuse(f"--json: cannot write to {file}; name a file in a folder you may write to")
    try:
        review = review_of(read_case(arguments.case), outputs.read_result(arguments.result))
        worth = marginal_values_of(review)
    except ValueError as error:
        return refuse(*getattr(error, "faults", [error]))
    draws = storage_draws(review.system, review.schedule)
    print(*_prices(review.system, worth), *_storage(review.system, draws), sep="\n")
    if file:
        storage = [asdict(draw, dict_factory=_null_for_no_bound) for draw in draws]
        try:
            outputs.save(file, json.dumps(worth.to_dict() | {"storage": storage}, allow_nan=False))
        except OSError as error:
            return refuse(f"--json: cannot write to {file}: {error.strerror}")
    return Exit.OK


def _null_for_no_bound(items: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: None if value == math.inf else value for key, value in items}


def _prices(system: "System", worth: "MarginalValues") -> "Iterator[str]":
    from engine.review.wording import period
    from engine.studies.marginal_values import INERTIA_MEANING, MEANING, UNITS

    def ranged(price: "Price") -> list[str]:
        values = zip(price.expected, price.least, price.most, strict=True)
        return [f"{mean:,.2f} ({least:,.2f} to {most:,.2f})" for mean, least, most in values]

    columns = [
        [period(system.settings).capitalize(), "", *map(str, range(1, system.hours + 1))],
        ["Energy, by load", UNITS["energy"], *ranged(worth.energy)],
        ["Reserve", UNITS["reserve"], *ranged(worth.reserve)],
        ["Inertia", UNITS["inertia"], *ranged(worth.inertia)],
    ]
    if len(worth.buses) > 1:
        spans = [f"{row.min():,.2f} to {row.max():,.2f}" for row in worth.by_bus.expected]
        columns.insert(2, ["Over the buses", "expected", *spans])
    yield from (MEANING, INERTIA_MEANING, "", "Expected value (range over the scenarios)")
    padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    yield from map("  ".join, zip(*padded, strict=True))


def _storage(system: "System", draws: "list[StorageDraw]") -> "Iterator[str]":
    from engine.review.farm_storage import capped_note, storage_meaning
    from engine.review.wording import period

    def event(peak: "Peak", unit: str) -> str:
        size = f"{peak.value:,.1f} {unit}" if math.isfinite(peak.value) else "without bound"
        return f"{size} ({period(system.settings)} {peak.hour}, scenario {peak.scenario})"

    if draws:
        yield from ("", "Storage behind the virtual inertia", storage_meaning(system))
    for draw in draws:
        rating = "" if draw.storage_mw is None else f", storage {draw.storage_mw:,g} MW"
        drawn = "draws nothing"
        if draw.power_mw and draw.energy_kwh:
            drawn = f"{event(draw.power_mw, 'MW')}, {event(draw.energy_kwh, 'kWh')}"
        yield f"  {draw.farm} (Hw {draw.credited_s:.3g} s{rating}): {drawn}"
    if note := capped_note(system):
        yield note
