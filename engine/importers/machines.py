"""What kind of machine a generator is, as far as the words that a source has for it tell.

Only a synchronous one is given assumed inertia and reserve.
"""

import re
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags

Machine = Literal["synchronous", "wind", "inverter", "dummy"]

_DUMMY_SIZE = 10
"""A generator this many times the peak load stands for no plant, if it is also the dearest."""
_SOLAR = r"\w*solar\w*|r?t?pv|(ph|f)otovolt\w+"
_WORDS: dict[Machine, str] = {
    "dummy": r"(load)?shed(ding)?|voll|unserved|unmet|ens|slack|dummy|backstop|lost|load|demand"
    r"|dsr|dsm|curtail(ment)?|deficit|imports?|exports?|market|interconnect\w*",
    "wind": r"(on|off)?(shore)?wind(farm|park|power|turbine|kraft|energ\w+)?s?|wtg?"
    r"|[eé][oó]li[ce]\w+",
    "inverter": rf"{_SOLAR}|batter(y|ies)|bess|inverter|hvdc|fuel cell|vre|wave",
    "synchronous": r"coal|lignite|gas|ng|[co]cgt|oil|diesel|nuclear|hydro|biomass|geothermal|steam",
}


def machine(*labels: object) -> Machine:
    """The kind that the first telling label names. Give the carrier or fuel before the name."""
    for label in labels:
        for kind, pattern in _WORDS.items():
            if _says(label, pattern):
                return kind
    return "synchronous"


def is_solar(*labels: object) -> bool:
    """Whether any label says so."""
    return any(_says(label, _SOLAR) for label in labels)


def _says(label: object, pattern: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label))
    words = " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))
    words = re.sub(r"\b(base|peak|mid|part|full) load\b", "", words)
    return bool(re.search(rf"\b({pattern})\b", words))


def oversized(sizes_mw: ArrayLike, prices: ArrayLike, peak_load_mw: float) -> Flags:
    """Which generators' size and price give away a shedding dummy whose name does not.

    It is far dearer than all plant of a usual size. If there is none, it is by far the dearest.
    """
    price = np.asarray(prices, dtype=float)
    large = (np.asarray(sizes_mw) >= _DUMMY_SIZE * peak_load_mw) & (peak_load_mw > 0)
    below_top = price < price.max(initial=0)
    dearest = price.max(initial=0, where=~large) or price.max(initial=0, where=below_top)
    return np.asarray(large & (price > 2 * dearest) & (dearest > 0))
