"""Match a heading as it is typed, "Capacity (MW)", to a column or a setting."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from engine.case.reading.measures import SPELT_OUT, is_unit
from engine.case.schema import TABLES

_BRACKETS = re.compile(r"(.*?) ?[(\[]([^\[\]]*)[)\]]")
_INNER_BRACKETS = re.compile(r" ?[(\[]([^\[\]()]+)[)\]](?=.)")
_BREAK = re.compile(r" in |[,/_ ]+")
_POWER_WORD = re.compile(
    r"(?!^[KG]W[\W_]+[A-Z])(?:(?<![A-Za-z\d/])(?<!\d )|(?<=[a-z])(?=[kKMG]W))"
    rf"(?i:{'|'.join(SPELT_OUT)}|[kmg]wh?)(?![a-z\d]|[A-Z](?![a-z]))"
)
"""A unit among a heading's words, as in LoadMWh, but not in Farm 2 GW, GW1 or GW North."""
_A_PRICE = re.compile(r"cost|price|srmc|per[ _]?[kmg]w", re.IGNORECASE)
_SUFFIX = re.compile(r"_(mw_h|hz_s|per_hz|per_h|mws|mwh|mva|mw|pu|hz|deg|minutes|min|h|s)$")
_LONGEST = 120
_REMARKS = {"note", "remark", "comment", "description", "备注"}
_ALIASES = {
    "hour": "hours hr t time timestamp datetime period step timestep interval snapshot "
    "hourending hourbeginning hourofday 时间 时刻 时段 小时",
    "scenario": "scenarios 场景",
    "unit": "generator",
    "farm": "windfarm",
    "bus": "node",
    "from_bus": "from",
    "to_bus": "to",
    "p_max_mw": "capacity maxoutput maximumoutput maxpower",
    "p_min_mw": "minoutput minimumoutput minpower",
    "capacity_mw": "installedcapacity pmax",
    "inertia_s": "inertiaconstant",
    "energy_cost": "marginalcost variablecost",
    "min_up_h": "minuptime minimumuptime",
    "min_down_h": "mindowntime minimumdowntime",
    "reserve_max_mw": "maxreserve",
    "limit_mw": "rating",
    "store": "battery storage",
    "link": "interconnector",
    "product": "service",
    "time": "timestamp datetime date",
    "setting": "key parameter",
}


@dataclass(frozen=True)
class Match:
    """The name that a heading stands for, and the unit that it states, if any.

    `named_unit` tells that the heading also spells out the name, with our own unit in it.
    """

    name: str
    unit: str = ""
    named_unit: bool = False


def squashed(text: str) -> str:
    """Return only the letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def is_remark(heading: str) -> bool:
    """Tell whether a column is marked as the user's own."""
    return heading.startswith("_") or squashed(heading).removesuffix("s") in _REMARKS


def spellings(names: Mapping[str, list[str]]) -> dict[str, str]:
    """Index names by their spellings: in full, without their unit, and by their other names."""
    index = {squashed(other): name for name, others in names.items() for other in others}
    index |= {squashed(_SUFFIX.sub("", name)): name for name in names}
    return index | {squashed(name): name for name in names}


@cache
def column_spellings(table: str) -> dict[str, str]:
    """Index the fixed columns of a table by their spellings."""
    names = {c.name: _ALIASES.get(c.name, "").split() for c in TABLES[table].columns}
    if (key := TABLES[table].key) != "hour":
        names[key] += [f"{key}name", f"{key}id", f"{key}no"]
        names[key] += [] if TABLES[table].series else ["name", "id"]
    return spellings(names)


def match(heading: str, index: Mapping[str, str]) -> Match | None:
    """Find a heading in an index of spellings."""
    for stem, unit in readings(heading):
        if name := index.get(squashed(stem)):
            if not unit and re.search(r"[%$€£¥]", stem):
                continue  # the sign is a unit, which a later reading splits off
            in_full = squashed(stem) == squashed(name) and bool(_SUFFIX.search(name))
            return Match(name, unit, in_full)
    return None


def stated_unit(heading: str) -> str:
    """The known unit that a heading states, if any. It may be nothing else."""
    return next((unit for _, unit in readings(heading) if is_unit(unit)), "")


def readings(heading: str) -> Iterator[tuple[str, str]]:
    """Yield each way to split a heading into a name and a unit, which may be empty."""
    if len(heading) > _LONGEST:
        return
    text = " ".join(unicodedata.normalize("NFKC", heading).split())
    if brackets := _BRACKETS.fullmatch(text):
        yield brackets[1], brackets[2].strip().removeprefix("in ")
    yield text, ""
    for gap in _BREAK.finditer(text):
        if is_unit(unit := text[gap.end() :]):
            yield text[: gap.start()], unit
    if text.endswith("%"):
        yield text[:-1], "%"
    for inner in _INNER_BRACKETS.finditer(text):
        if is_unit(inner[1]):
            yield text[: inner.start()] + text[inner.end() :], inner[1]
    if not _A_PRICE.search(text) and (word := _POWER_WORD.search(text)):
        yield (text[: word.start()] + text[word.end() :]).strip(" _"), word[0]
