"""The runs side by side: the answer, what went in and what came out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from dash import dcc, html

from dashboard.components.banner import banner
from dashboard.components.fields import as_text
from dashboard.components.summary import fact_list
from dashboard.figures.overlays import COLOURS
from dashboard.pages.compare import parts
from dashboard.pages.compare.entries import ACTIVE, Entry
from engine.case import SETTINGS
from engine.review.finding import Finding
from engine.review.wording import counted, hour_label, money, period
from engine.studies.compare.differences import (
    cost_difference,
    differing_settings,
    differing_tables,
    same_system,
)
from engine.studies.compare.digest import Digest, Security
from engine.studies.sweep.points import paid_parts

LETTERS = "ABCD"
Runs = dict[str, Entry]
"""By letter."""
Solved = dict[str, Digest]

_OPTIONS = {"method": "Method", "gap": "Gap asked for", "time_limit": "Time limit (s)"}
_FOOTNOTE = (
    "Each optimum lies between its lower bound and its cost. Where two such ranges overlap, the "
    "difference is not significant. The frequency figures are the day's worst, waived scenarios "
    "apart."
)


def solved(runs: Runs) -> Solved:
    """The runs that have a schedule. The first is the one that the others are measured from."""
    return {letter: entry.outcome for letter, entry in runs.items() if entry.outcome}


def charted(runs: Runs) -> Solved:
    """The first run that has a schedule, and the others of its system."""
    found = solved(runs)
    return {k: each for k, each in found.items() if same_system(next(iter(found.values())), each)}


def answer(runs: Runs) -> html.Div:
    """What each run costs against the first, and whether that is proved."""
    if len(runs) < 2:
        headline = "Choose a second run." if runs else "Choose two to four runs to compare."
        detail = "Each solve is kept. Change a setting on the Day ahead page and solve again."
        return banner("idle", headline, detail, shape="layout-three-columns")
    if len(found := solved(runs)) < 2:
        if any(entry.status in ACTIVE for entry in runs.values()):
            detail = "The comparison fills in as they finish."
            return banner("idle", "Waiting for the runs…", detail, shape="hourglass-split")
        headline = f"Only {next(iter(found))} has" if found else "None of these runs has"
        detail = "There are no costs to compare. What differs between the runs is listed below."
        return banner("caution", f"{headline} a schedule.", detail)
    (first, base), *others = found.items()
    headline = " ".join(_against(letter, other, first, base) for letter, other in others)
    detail = " ".join(f"{k}: {entry.verdict.claim}." for k, entry in runs.items() if entry.verdict)
    return banner("normal", headline, detail, shape="layout-three-columns")


def remarks(runs: Runs) -> Iterator[Finding]:
    """Why a run has nothing to show, or is not like the others."""
    shown = charted(runs)
    for letter, entry in runs.items():
        if entry.status in {"failed", "interrupted"}:
            cause = entry.run.state().error or "it left no result"
            yield Finding("alarm", f"{letter} did not finish: {cause}.")
        elif not (entry.outcome or entry.status in ACTIVE):
            yield Finding(
                "caution", f"{letter}: {entry.words.lower()}, so the charts leave it out."
            )
        elif entry.outcome and letter not in shown:
            text = f"{letter} has other units or hours, so the charts leave it out."
            yield Finding("caution", text)
        if entry.outcome and not entry.outcome.security:
            text = "has several synchronous areas, so its frequency and inertia are left out."
            yield Finding("caution", f"{letter} {text}")
    for note in dict.fromkeys(note for entry in runs.values() for note in entry.notes):
        letters = ", ".join(letter for letter, entry in runs.items() if note in entry.notes)
        yield Finding("normal", f"{letters}: {note}")


def side_by_side(runs: Runs) -> html.Section:
    """One column a run."""
    heads = [html.Th(_heading(letter, entry), scope="col") for letter, entry in runs.items()]
    groups = {"What differs": [*_inputs(runs)]} if len(runs) > 1 else {}
    if found := solved(runs):
        groups |= {"Cost": [*_costs(runs, found)], "Frequency": [*_security(runs, found)]}
    bodies = [
        html.Tbody([html.Tr(html.Th(title, colSpan=len(runs) + 1, className="eyebrow")), *rows])
        for title, rows in groups.items()
    ]
    head = html.Thead(html.Tr([html.Th("Run", scope="col"), *heads]))
    return parts.table_panel("Side by side", html.Table([head, *bodies]), _FOOTNOTE)


def _against(letter: str, other: Digest, first: str, base: Digest) -> str:
    if not same_system(base, other):
        return f"{letter} and {first} are different systems, so their costs are not like for like."
    difference = cost_difference(base, other)
    if not round(difference.amount):
        return f"{letter} costs the same as {first}."
    share = "" if difference.share is None else f" ({abs(difference.share):.2%})"
    apart = money(abs(difference.amount), base.settings)
    size = f"{apart}{share} {'more' if difference.amount > 0 else 'less'}"
    doubt = "" if difference.significant else ", which is not significant at these gaps"
    return f"{letter} costs {size} than {first}{doubt}."


def _heading(letter: str, entry: Entry) -> list[Any]:
    link = dcc.Link(entry.run.name or entry.run.case_name, href=f"/?run={entry.run.id}")
    return [badge(letter), html.Div(link, className="run-name"), *parts.status_cell(entry)]


def badge(letter: str) -> html.Span:
    """A run's letter, in the colour of its lines."""
    return html.Span(
        letter,
        className="letter chart-colour",
        style={"background": COLOURS[LETTERS.index(letter)]},
    )


def _row(label: str, cells: list[Any], kind: str = "") -> html.Tr:
    return html.Tr([html.Th(label, scope="row"), *map(html.Td, cells)], className=kind)


def _inputs(runs: Runs) -> list[html.Tr]:
    entries = list(runs.values())
    settings, rows = [entry.case.settings for entry in entries], []
    for name in differing_settings(settings):
        setting = SETTINGS[name]
        label = f"{setting.label} ({setting.unit})" if setting.unit else setting.label
        rows.append(_row(label, [as_text(setting, getattr(each, name)) for each in settings]))
    tables = [differing_tables(entries[0].case, entry.case) for entry in entries[1:]]
    for name in dict.fromkeys(name for changed in tables for name in changed):
        cells = [changed.get(name, f"as in {next(iter(runs))}") for changed in tables]
        rows.append(_row(f"Table {name}", [parts.NOTHING, *cells], "words"))
    for name, label in _OPTIONS.items():
        values = [getattr(entry.run.options, name) for entry in entries]
        if len(set(values)) > 1:
            rows.append(
                _row(
                    label,
                    [
                        "none" if value is None else str(value).removesuffix(".0")
                        for value in values
                    ],
                )
            )
    same = html.Td("Nothing: the case and its settings are the same.", colSpan=len(runs) + 1)
    return rows or [html.Tr(same, className="words")]


def _each(runs: Runs, cell: Callable[[Digest], Any]) -> list[Any]:
    return [cell(entry.outcome) if entry.outcome else parts.NOTHING for entry in runs.values()]


def _costs(runs: Runs, found: Solved) -> Iterator[html.Tr]:
    first, base = next(iter(found.items()))

    def change(other: Digest) -> Any:
        if other is base or not same_system(base, other):
            return parts.NOTHING
        return parts.difference_cell(cost_difference(base, other), base.settings)

    def bound(each: Digest) -> Any:
        return parts.NOTHING if each.lower_bound is None else money(each.lower_bound, each.settings)

    def part_cells(part: str) -> list[Any]:
        return _each(runs, lambda each: money(getattr(each.cost, part), each.settings))

    yield _row("Expected cost", part_cells("total"), "total")
    for part, label in paid_parts(list(found.values())).items():
        yield _row(label, part_cells(part), "part")
    if len(found) > 1:
        yield _row(f"Against {first}", _each(runs, change), "total")
    yield _row("Lower bound", _each(runs, bound))
    yield _row("Gap", _each(runs, lambda each: parts.number(each.gap, ".2%")))


def _security(runs: Runs, found: Solved) -> Iterator[html.Tr]:
    base = next(iter(found.values()))
    secured = [each.security for each in found.values() if each.security]

    def if_secured(cell: Callable[[Digest, Security], Any]) -> list[Any]:
        return _each(runs, lambda run: cell(run, run.security) if run.security else parts.NOTHING)

    def figure_row(place: int) -> html.Tr:
        margin = secured[0].margins[place]
        one_limit = len({each.margins[place].limit for each in secured}) == 1
        limit = f"≤ {margin.limit:g} " if one_limit else ""
        cells = if_secured(lambda _, its: parts.margin_cell(its.margins[place]))
        return _row(f"{margin.name} ({limit}{margin.unit})", cells)

    yield from map(figure_row, range(len(secured[0].margins) if secured else 0))
    facts = [fact_list(entry.verdict) if entry.verdict else None for entry in runs.values()]
    yield _row("What was shown", [each or parts.NOTHING for each in facts], "words")
    if not secured:
        return
    yield _row(
        f"Tightest {period(base.settings)}",
        if_secured(lambda each, _: hour_label(each.opening_hour, each.settings)),
    )
    if any(each.settings.secure_trips for each in found.values()):
        yield _row("Event that binds most often", if_secured(_commonest_event), "words")

    def held(product: str) -> list[Any]:
        means = {
            id(each): each.holding_mw[product].mean()
            for each in found.values()
            if product in each.holding_mw
        }
        return _each(runs, lambda each: parts.number(means.get(id(each)), ",.0f"))

    products = dict.fromkeys(name for each in found.values() for name in each.holding_mw)
    for product in products if len(products) > 1 else ():
        yield _row(f"Mean {product} held (MW)", held(product))


def _commonest_event(digest: Digest, security: Security) -> str:
    ((name, count),) = Counter(each.name for each in security.binding).most_common(1)
    return f"{name} ({counted(count, period(digest.settings))})"
