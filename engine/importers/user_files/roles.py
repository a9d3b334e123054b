"""Which column is which: the guesses, and a person's picks."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from engine.case import Case, CaseError, Fault
from engine.case.faults import likely, listed
from engine.case.reading import measures
from engine.case.reading.headings import column_spellings, match, readings, squashed
from engine.case.reading.notes import quoted
from engine.case.reading.numbers import is_gap
from engine.case.reading.timing.columns import guess_times, time_headings
from engine.case.reading.timing.labels import count
from engine.case.schema import TABLES
from engine.importers.user_files.identifiers import is_identifier
from engine.importers.user_files.kinds import (
    A_FORECAST,
    DATE,
    KINDS,
    MARKS,
    MEASURE,
    SHEET,
    STAMPS,
    TIME,
    VALUE,
    WHEN,
    ZONE,
    Kind,
    Role,
)
from engine.importers.user_files.sheet import Sheet, open_sheet

NONE, ALL = "", "*"
"""Picks that are no heading: no column, and every series that has no other role."""
_NO_FORECAST = re.compile(r"actual|outturn|p[1-46-9]\d|capacity|temp|price|speed|error|solar")


@dataclass(frozen=True, eq=False)
class Picked:
    """A file with the heading, or NONE, for each role of its kind."""

    kind: Kind
    sheet: Sheet
    picks: Mapping[str, str] = field(default_factory=dict)
    parts: Collection[str] = ()
    """The farms, areas or buses that may each head a column."""

    def headings(self, role: str) -> list[str]:
        """The columns that have this role."""
        if (pick := self.picks[role]) != ALL:
            return [pick] * bool(pick)
        return self.series()

    def series(self) -> list[str]:
        """The free columns that may hold MW."""
        ids = self.identifiers()
        return [heading for heading in self.free() if heading not in ids]

    def identifiers(self) -> list[str]:
        """The free columns that only count or label the rows, if there are others."""
        free, body = self.free(), self.sheet.body
        ids = [h for h in free if is_identifier(body, h) and not part_named(h, self.parts)]
        return ids if ids != free else []

    def free(self) -> list[str]:
        """The columns of numbers that have no role."""
        when = (self.picks.get(role, NONE) for role in WHEN)
        taken = [pick for role, pick in self.picks.items() if role != MEASURE]
        taken += time_headings(self.sheet.body, *when)
        return [heading for heading in self.sheet.numeric if heading not in taken]

    def missing(self) -> list[str]:
        """The required roles that have no column."""
        return [n for n, role in self.kind.roles.items() if role.required and not self.headings(n)]

    def check(self) -> None:
        """Raise CaseError unless every required role has a column, and none has two roles."""
        sheet, roles = self.sheet, self.kind.roles
        free = [heading for heading in sheet.headings if heading not in self.picks.values()]
        choice = listed(self.free() if TIME in roles else free, 12)
        causes = [
            f"say which column is the {roles[name].label.lower()}: {choice}"
            if choice
            else f"has no column left that could be the {roles[name].label.lower()}"
            for name in self.missing()
        ]
        for heading in sheet.headings:
            labels = [role.label.lower() for n, role in roles.items() if self.picks[n] == heading]
            if len(labels) > 1:
                causes.append(f"{quoted(heading)} cannot be both the {' and the '.join(labels)}")
        if causes:
            raise CaseError(sheet.fault(None, None, cause) for cause in causes)


def pick_columns(
    kind_name: str, name: str, data: bytes, given: Mapping[str, str], parts: Collection[str] = ()
) -> Picked:
    """Open a file, and guess each role that is not `given`. Raises CaseError.

    `parts` are the farms, areas or buses that may each head a column of a forecast.
    """
    kind = KINDS[kind_name]
    sheet = open_sheet(name, data, kind.table, kind.about, given.get(SHEET))
    return with_picks(kind, sheet, given, parts)


def with_picks(
    kind: Kind, sheet: Sheet, given: Mapping[str, str], parts: Collection[str] = ()
) -> Picked:
    """The same for a file that is open."""
    picks = {role: _spelt(sheet, role, pick) for role, pick in given.items() if role != SHEET}
    if faults := [fault for item in picks.items() if (fault := _wrong(kind, sheet, *item))]:
        raise CaseError(faults)
    if TIME in kind.roles:
        picks = _guess_times(sheet, picks) | picks
    if VALUE in kind.roles:
        picks = {VALUE: _guess_value(Picked(kind, sheet, picks, parts))} | picks
        values = Picked(kind, sheet, picks, parts).headings(VALUE)
        stated = [*map(sheet.unit, values), sheet.title_unit]
        picks[MEASURE] = picks.get(MEASURE) or measures.usual(next(filter(None, stated), "MW"))
    else:
        picks = _guess_named(kind, sheet, picks)
    return Picked(kind, sheet, dict.fromkeys(kind.roles, NONE) | picks, parts)


def parts_of(system: Case) -> list[str]:
    """The names that may each head a column of a forecast."""
    return [*system.wind_farms.index, *system.buses.index, *filter(None, system.buses["area"])]


def part_named(heading: str, parts: Collection[str]) -> str | None:
    """The farm, area or bus that a heading names, with or without a unit."""
    if heading in parts:
        return heading
    known = {squashed(part): part for part in parts}
    return next(filter(None, (known.get(squashed(stem)) for stem, _ in readings(heading))), None)


def _wrong(kind: Kind, sheet: Sheet, role: str, pick: str) -> Fault | None:
    columns = [ZONE, MARKS] if TIME in kind.roles else [c.name for c in TABLES[kind.table].columns]
    roles = [*dict.fromkeys([*kind.roles, *columns, *[MEASURE] * (VALUE in kind.roles), SHEET])]
    if role not in roles:
        hint = likely(role, roles) or f"; it has {listed(roles, 12)}"
        return sheet.fault(None, None, f"such a file has no role {quoted(role)}{hint}")
    if role == MARKS and pick not in STAMPS:
        return sheet.fault(None, None, f"a time marks the start or the end, not {quoted(pick)}")
    if (
        role in {MEASURE, ZONE, MARKS}
        or pick in [*sheet.headings, NONE]
        or (role, pick) == (VALUE, ALL)
    ):
        return None
    cause = f"has no column {quoted(pick)}; it has {listed(sheet.headings, 24)}"
    return sheet.fault(None, None, cause)


def _spelt(sheet: Sheet, role: str, pick: str) -> str:
    """The one heading that a pick is, or begins, in any case and spacing."""
    word = squashed(pick)
    if not word or pick in sheet.headings or role in {MEASURE, ZONE, MARKS}:
        return pick
    found = [heading for heading in sheet.headings if squashed(heading) == word]
    found = found or [heading for heading in sheet.headings if _begins(heading, word)]
    return found[0] if len(found) == 1 else pick


def _begins(heading: str, word: str) -> bool:
    return any(squashed(heading[: end.end()]) == word for end in re.finditer(r"[^\W_]+", heading))


def _guess_times(sheet: Sheet, picks: Mapping[str, str]) -> dict[str, str]:
    """A column that numbers the rows will do, if no other tells the time."""
    if TIME in picks:  # other times are no rivals
        others = [
            h for h in sheet.headings if h == picks[TIME] or not guess_times(sheet.body, [h])[0]
        ]
        return {DATE: guess_times(sheet.body, others)[1]}
    time, date = guess_times(sheet.body, [h for h in sheet.headings if h not in picks.values()])
    taken = time_headings(sheet.body, time, date)
    counting = (h for h in sheet.headings if h not in taken and _counts_rows(sheet, h))
    return {TIME: time or next(counting, NONE), DATE: date}


def _counts_rows(sheet: Sheet, heading: str) -> bool:
    counts = [*map(count, sheet.body.sample(heading)[:5])]
    return len(sheet.headings) > 1 and counts in ([0, 1, 2, 3, 4], [1, 2, 3, 4, 5])


def _guess_value(picked: Picked) -> str:
    """No column, where two are as likely as each other."""
    kind, free = picked.kind, picked.free()
    if len(series := picked.series()) > 1 and all(part_named(h, picked.parts) for h in series):
        return ALL

    def score(heading: str) -> int:
        word, cells = squashed(heading), picked.sheet.cells(heading)
        if 2 * sum(map(is_gap, cells)) > len(cells):
            return -2
        if _NO_FORECAST.search(word):
            return -1
        about = 2 * bool(re.search(f"{kind.roles[VALUE].words}|^total", word))
        return about + bool(re.search(A_FORECAST, word)) + ("total" in word)

    best = [heading for heading in free if score(heading) == max(map(score, free))]
    if len(best) != 1:
        return NONE
    # "Wales demand" may be one part of a total that another column gives under a code.
    plain = any(re.fullmatch(kind.roles[VALUE].words, squashed(s)) for s, _ in readings(best[0]))
    rivals = sum(score(heading) == 0 for heading in free)
    return NONE if score(best[0]) == 2 and rivals > 2 and not plain else best[0]


def _guess_named(kind: Kind, sheet: Sheet, given: Mapping[str, str]) -> dict[str, str]:
    """By the case format's own headings, then by looser words."""
    picks, columns = dict(given), {column.name: column for column in TABLES[kind.table].columns}

    def take(role: str, headings: list[str]) -> None:
        if free := [heading for heading in headings if heading not in picks.values()]:
            picks.setdefault(role, free[0])

    for heading in sheet.headings:
        found = match(heading, column_spellings(kind.table))
        if found and not columns[found.name].refers_to:
            take(found.name, [heading])
    texts = [heading for heading in sheet.headings if heading not in sheet.numeric]
    for name, role in kind.roles.items():
        if name in WHEN:
            continue
        own = columns[name].unit
        fitting = [
            heading
            for heading in (texts if columns[name].kind == "text" else sheet.numeric)
            if not (own and (unit := sheet.unit(heading))) or measures.factor(unit, own)
        ]
        take(name, [h for h in fitting if any(_says(role, stem) for stem, _ in readings(h))])
        if columns[name].kind == "text":
            take(name, [h for h in fitting if len(set(sheet.cells(h))) == len(sheet.body.rows)])
    return picks


def _says(role: Role, stem: str) -> bool:
    return bool(re.search(role.words, squashed(stem)))
