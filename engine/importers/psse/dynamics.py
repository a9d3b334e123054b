"""What a DYR file says of each machine: its inertia constant, or that it is a converter."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.case.faults import file_error
from engine.importers.networks.records import to_float
from engine.importers.psse.file import data_lines, split

Key = tuple[str, str]
"""A machine's bus and id."""
_H_AT = {
    "GENCLS": 0,
    "GENTRA": 1,
    **dict.fromkeys(["GENSAL", "GENSAE"], 3),
    **dict.fromkeys(["GENROU", "GENROE", "GENDCO", "GENTPF", "GENTPJ", "GENTPJ1", "GENTPJU1"], 4),
}
"""How many constants come before H."""
_KINDS = {
    "wind": r"WT[1-4][GET]\w*|WT(DT|AR|PT|TQ)\w*|GEWT\w*",
    "solar": r"PV[GE]\w*|PANEL\w*|REECB\w*|DER_?A\w*",
    "converter": r"REGC\w*|REGFM\w*|REEC\w*",
    "static": r"CSVGN\d|CSTATT|CBEST|CSMEST",
}
_USER_COUNTS = 6
_MODEL = re.compile(r"[A-Za-z]{3}\w{2,}")


@dataclass
class Dynamics:
    """`converters` holds the kinds that a machine's models show, and `others` all other models."""

    inertia_s: dict[Key, float] = field(default_factory=dict)
    converters: dict[Key, set[str]] = field(default_factory=dict)
    others: dict[str, None] = field(default_factory=dict)


def read_dynamics(name: str, data: bytes) -> Dynamics:
    """Read the file; raise CaseError if a machine's record is faulty, or there is none."""
    found = Dynamics()
    for place, words in _records(name, data):
        if len(words) < 3:
            continue
        bus = words[0] if math.isnan(number := to_float(words[0])) else f"{number:.15g}"
        key, (model, constants) = (bus, words[2].upper()), _model(words)
        if model in _H_AT:
            text = "".join(constants[_H_AT[model] :][:1])
            if not 0 <= (inertia_s := to_float(text.upper().replace("D", "E"))) < math.inf:
                raise file_error(place, f"H of this {model} is '{text}'; it must be 0 or more")
            if found.inertia_s.setdefault(key, inertia_s) != inertia_s:
                raise file_error(place, f"gives machine {key[1]} at bus {key[0]} a second H")
        elif kinds := {kind for kind, models in _KINDS.items() if re.fullmatch(models, model)}:
            found.converters.setdefault(key, set()).update(kinds)
        else:
            found.others[model] = None
    if not (found.inertia_s or found.converters):
        raise file_error(name, f"holds no record of a machine, such as {', '.join(_H_AT)}")
    return found


def _model(words: list[str]) -> tuple[str, list[str]]:
    """The model's name and constants. A user's model states first how many integers it has."""
    if (model := words[1].upper()) != "USRMDL" or len(words) < 4 + _USER_COUNTS:
        return model, words[3:]
    integers = int(words[6]) if re.fullmatch(r"[0-9]{1,4}", words[6]) else 0
    return words[3].upper(), words[4 + _USER_COUNTS + integers :]


def _records(name: str, data: bytes) -> Iterator[tuple[str, list[str]]]:
    """Each record with its place. It runs over any number of lines, up to a slash."""
    place, words = name, list[str]()
    for number, line in data_lines(name, data):
        more, ended = split(line)
        if not words:
            place = f"{name}, line {number}"
        elif len(more) > 2 and more[0].isdigit() and _MODEL.fullmatch(more[1]):
            break
        words += more
        if ended:
            yield place, words
            words = []
    if len(words) > 1:
        raise file_error(place, "this record has no closing slash")
