"""What kind of machine a generator is, as far as the words that a source has for it tell.

Only a synchronous one is given assumed inertia and reserve.
"""

import re
from typing import Literal

Machine = Literal["synchronous", "wind", "inverter", "dummy"]

_DUMMY_SIZE = 10
"""A generator this many times the peak load stands for no plant, if it is also the dearest."""
_WORDS: dict[Machine, str] = {
    "dummy": r"(load)?shed(ding)?|voll|unserved|unmet|ens|slack|dummy|backstop|lost|load|demand"
    r"|dsr|dsm|curtail(ment)?|deficit|imports?|exports?|market",
    "wind": r"(on|off)?wind(farm|park)?|wtg?|offshore wind|onshore wind",
    "inverter": r"solar|r?t?pv|photovoltaics?|batter(y|ies)|bess|inverter|hvdc|fuel cell",
    "synchronous": r"coal|lignite|gas|ng|[co]cgt|oil|diesel|nuclear|hydro|biomass|geothermal|steam",
}


def machine(*labels: object) -> Machine:
    """The kind that the first telling label names. Give the carrier or fuel before the name."""
    for label in labels:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label))
        words = " ".join(re.findall(r"[^\W\d_]+", spaced.lower()))
        words = re.sub(r"\b(base|peak|mid|part|full) load\b", "", words)
        for kind, pattern in _WORDS.items():
            if re.search(rf"\b({pattern})\b", words):
                return kind
    return "synchronous"


def is_oversized(p_max_mw: float, cost: float, peak_load_mw: float, dearest: float) -> bool:
    """Whether size and price give away a shedding dummy whose name does not.

    `dearest` is the greatest energy cost of the other generators.
    """
    return p_max_mw >= _DUMMY_SIZE * peak_load_mw > 0 and cost > 2 * dearest > 0
