"""The units of measure that a heading or a cell may state, and their worth in our own."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

SHARE = "share"
_POWER: dict[str, float] = {"MW": 1, "GW": 1e3, "kW": 1e-3, "W": 1e-6, "万kW": 10}
_ENERGY: dict[str, float] = {"MWh": 1, "GWh": 1e3, "kWh": 1e-3}
OF_A_SERIES = (*_POWER, *_ENERGY)
"""Every unit that a series of MW can be given in, each in its usual spelling."""
_POWER_ALIASES = {"mwh/h": 1, "万千瓦": 10, "兆瓦": 1, "千瓦": 1e-3}
_PLAIN = {"-": 1, "pu": 1, "%": 0.01}
_FACTORS: dict[str, dict[str, float]] = {
    "MW": {unit.lower(): mw for unit, mw in _POWER.items()} | _POWER_ALIASES,
    "MW/h": {"mw/h": 1, "mw/min": 60, "kw/h": 1e-3, "kw/min": 0.06, "gw/h": 1e3},
    "MWh": {unit.lower(): mwh for unit, mwh in _ENERGY.items()},
    "MVA": {"mva": 1, "kva": 1e-3, "gva": 1e3},
    "degrees": {"degrees": 1, "degree": 1, "deg": 1, "°": 1, "rad": math.degrees(1)},
    "MW·s": {"mws": 1, "mj": 1, "mvas": 1, "gws": 1e3, "gvas": 1e3, "kws": 1e-3},
    "h": {"h": 1, "min": 1 / 60, "d": 24},
    "min": {"min": 1, "h": 60, "s": 1 / 60},
    "s": {"s": 1, "ms": 1e-3, "mws/mva": 1, "mws/mw": 1, "mj/mva": 1, "mj/mw": 1},
    "Hz": {"hz": 1, "mhz": 1e-3},
    "Hz/s": {"hz/s": 1, "mhz/s": 1e-3},
    "per Hz": {"/hz": 1, "1/hz": 1, "pu/hz": 1, "%/hz": 0.01, "%": 0.01},
    "p.u.": _PLAIN,
    SHARE: _PLAIN,
    "per MWh": {"¤": 1, "/mwh": 1, "/kwh": 1e3},
    "per hour": {"¤": 1, "/h": 1},
    "per start": {"¤": 1, "/start": 1},
    "per stop": {"¤": 1, "/stop": 1},
    "per MW and hour": {"¤": 1, "/mw/h": 1, "/mwh": 1, "/mw": 1, "/mwandh": 1, "/kwh": 1e3},
}
SPELT_OUT = {
    rf"{prefix}watt{more}": f"{prefix[0]}w{short}"
    for more, short in (("[ -]?hours?", "h"), ("s?", ""))
    for prefix in ("kilo", "mega", "giga")
}
_WORDS = {
    **SPELT_OUT,
    "hours?|hrs?": "h",
    "minutes?|mins": "min",
    "seconds?|secs?": "s",
    "days?": "d",
    "per ?unit|fraction|share": "pu",
    "per ?cent|pct": "%",
    "per": "/",
    "usd": "$",
    "eur|euros?": "€",
    "gbp": "£",
    "cny|rmb|yuan|元": "¥",
}
_IN_TITLE = re.compile(
    rf"(?:^|[(\[（:：,] ?|\bin )({'|'.join(SPELT_OUT)}|[kmg]wh?|万kw|万千瓦|%|p\.?u\.?)"
    r"(?=$|[)\]）,;. ]| of)",
    re.IGNORECASE,
)
_CURRENCY = re.compile(r"(?:[$€£¥₹]|aud|brl|cad|chf|czk|dkk|inr|jpy|nok|nzd|pln|sek|zar)(?=/|$)")


def factor(stated: str, own: str) -> float | None:
    """Return what one `stated` unit is in our `own`, or None if it measures something else."""
    spelling = _spelling(stated)
    if money := _CURRENCY.match(spelling):
        spelling = spelling[money.end() :] or "¤"
    return (_FACTORS.get(own) or ({_spelling(own): 1} if own else {})).get(spelling)


def is_unit(text: str) -> bool:
    """Tell whether text names any unit that is known."""
    return len(text) < 30 and any(factor(text, own) for own in _FACTORS)


def is_power_or_energy(text: str) -> bool:
    """Tell whether text names a unit that a series of MW can be given in."""
    return bool(factor(text, "MW") or factor(text, "MWh"))


def usual(stated: str) -> str:
    """Return a unit of power or energy in its usual spelling: gigawatts are GW."""
    worth = {(factor(unit, "MW"), factor(unit, "MWh")): unit for unit in OF_A_SERIES}
    return worth.get((factor(stated, "MW"), factor(stated, "MWh")), stated)


def in_title(titles: Iterable[str]) -> list[str]:
    """Return the units of power, or of what is given in its place, that titles state."""
    found = (unit for title in titles for unit in _IN_TITLE.findall(title))
    return list({unit.lower(): unit for unit in found}.values())


def per_step_note(scale: float) -> str:
    """Say how energy became power."""
    how = "which is the same in MW" if scale == 1 else f"multiplied by {scale:g} to be in MW"
    return f"the values are energy in each step, {how}"


def currency(stated: str) -> str:
    """Return the currency of a unit, or nothing."""
    money = _CURRENCY.match(_spelling(stated))
    return money[0] if money else ""


def own_unit(unit: str, highest: float) -> str:
    """Return the unit of a column or setting; one with none that ends at 1 is a share."""
    return unit or (SHARE if highest == 1 else "")


def described(own: str) -> str:
    """Word one of our units so that it follows "is" or "must be"."""
    if own in {"", SHARE}:
        return "a share" if own else "a plain number"
    return own if own.startswith("per ") else f"in {own}"


@lru_cache(maxsize=1024)
def _spelling(stated: str) -> str:
    text = unicodedata.normalize("NFKC", stated).lower().replace("_", " ")
    for words, short in _WORDS.items():
        text = re.sub(rf"\b(?:{words})\b", short, text)
    return re.sub(r"(?<=w)-|[\s.·*()\[\]]", "", text)
