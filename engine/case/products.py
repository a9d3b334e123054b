"""Which response products are in force: those that a preset brings, less those switched off."""

import csv
import io
from collections.abc import Iterable, Iterator

import pandas as pd

from engine.case.faults import listed, not_in
from engine.case.operators import OPERATORS, Operator
from engine.case.settings import SETTINGS, Settings


def names_in(text: str) -> list[str]:
    """The names in the setting ``products_off``."""
    cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def as_setting(names: Iterable[str]) -> str:
    """The reverse. A name with a comma in it is quoted."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(names)
    return text.getvalue()


def unknown_off(names: list[str], settings: Settings) -> Iterator[str]:
    """A cause for each name in ``products_off`` that is no product."""
    for name in names_in(settings.products_off):
        if name not in names:
            yield f"products_off: {not_in('the products table', name, names)}"


def wrong_triggers(triggers_hz: "pd.Series[float]", settings: Settings) -> dict[str, str]:
    """By product in force: why its trigger does not fit the limits."""
    low, high, off = settings.deadband_hz, settings.qss_limit_hz, names_in(settings.products_off)

    def cause(name: str, hz: float) -> str:
        drop_hz = settings.nominal_hz - hz
        fix = f"; it is a drop, so for {hz:g} Hz write {drop_hz:.6g}" * (0 < drop_hz <= high)
        return (
            f"{name} is triggered at {hz:g} Hz, which must lie between the dead band "
            f"({low:g} Hz) and the QSS limit ({high:g} Hz){fix}"
        )

    named = ((str(name), hz) for name, hz in triggers_hz.items() if name not in off)
    return {name: cause(name, hz) for name, hz in named if hz < low or hz > high}


def with_preset(
    operator: Operator, products: pd.DataFrame, offers: pd.DataFrame, storage: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The two tables with a preset's products in them.

    Every store offers a new product, at its rating and no price. One that the case has already
    takes the preset's timing and cap, and keeps its providers.
    """
    rows, new = products.to_dict("index"), []
    for name, row in operator.products.items():
        if name in rows:
            rows[name] |= {key: value for key, value in row.items() if key != "market_mw"}
        else:
            rows[name] = dict(row.items())
            new += [(store, name, mw, 0.0) for store, mw in storage["discharge_mw"].items()]
    listing = offers.reset_index()
    return {
        "products": pd.DataFrame.from_dict(rows, "index").rename_axis("product"),
        "offers": pd.DataFrame([*listing.to_numpy().tolist(), *new], columns=listing.columns),
    }


def preset_notes(settings: Settings) -> list[str]:
    """Where the preset comes from, and which of its figures that are still in force to check."""
    if not (operator := OPERATORS.get(settings.operator)):
        return []

    def in_force(figures: tuple[str, ...]) -> list[str]:
        kept = (n for n in figures if operator.limits.get(n) == getattr(settings, n, None))
        return [SETTINGS[name].label if name in SETTINGS else name for name in kept]

    marked = {"Unconfirmed": in_force(operator.unconfirmed), "Assumed": in_force(operator.assumed)}
    marks = "".join(f" {mark}: {listed(names, 20)}." for mark, names in marked.items() if names)
    return [f"Preset for {operator.title}, from {operator.source}.{marks}", *operator.caveats]
