"""A schedule's prices and the storage that it draws, as plain text."""

import math
from collections.abc import Iterator

from engine.review.areas import withheld
from engine.review.farm_storage import Peak, StorageDraw, capped_note, storage_meaning
from engine.review.tables import hour_headings, priced
from engine.review.wording import hour_name, period
from engine.studies.marginal_values import (
    INERTIA_MEANING,
    LOSS_MEANING,
    MEANING,
    UNITS,
    MarginalValues,
    Price,
)
from engine.system import System
from inertia_desk.commands.summaries.layout import table

_SECURITY = {"inertia": ("Inertia", INERTIA_MEANING), "loss": ("Smaller loss", LOSS_MEANING)}


def summary(system: System, worth: MarginalValues, draws: list[StorageDraw]) -> str:
    """The prices by hour, and then each farm's largest draw."""
    return "\n".join([*_prices(system, worth), *_storage(system, draws)])


def _prices(system: System, worth: MarginalValues) -> Iterator[str]:
    def ranged(price: Price) -> list[str]:
        values = zip(price.expected, price.least, price.most, strict=True)
        return [f"{mean:,.2f} ({least:,.2f} to {most:,.2f})" for mean, least, most in values]

    columns = [
        [period(system.settings).capitalize(), "", *map(str, hour_headings(system))],
        ["Energy, by load", UNITS["energy"], *ranged(worth.energy)],
        ["Primary" if worth.products else "Reserve", UNITS["reserve"], *ranged(worth.reserve)],
        *([name, UNITS["reserve"], *ranged(price)] for name, price in worth.products.items()),
    ]
    security = worth.of_security(system)
    columns += [[_SECURITY[n][0], UNITS[n], *ranged(price)] for n, price in security.items()]
    if len(worth.buses) > 1:
        spans = [f"{row.min():,.2f} to {row.max():,.2f}" for row in worth.by_bus.expected]
        columns.insert(2, ["Over the buses", "expected", *spans])
    yield MEANING
    yield from (": ".join(_SECURITY[name]) for name in security)
    if why := withheld(system):
        yield f"{why} Keep one with `import --area` to price its inertia."
    yield from (
        "",
        priced("Expected value", system.settings) + ", and its range over the scenarios",
    )
    yield table(zip(*columns, strict=True), left=0)


def _storage(system: System, draws: list[StorageDraw]) -> Iterator[str]:
    def event(peak: Peak, unit: str) -> str:
        size = f"{peak.value:,.1f} {unit}" if math.isfinite(peak.value) else "without bound"
        return f"{size} ({hour_name(peak.hour, system.settings)}, scenario {peak.scenario})"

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
