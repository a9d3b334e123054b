"""A case in which every name looks like markup or a formula."""

import re
from pathlib import Path

from engine.case import read_files

_FOLDER = Path(__file__).parents[1] / "fixtures" / "v1" / "case"
_NAMES = "Coal|Gas|Oil|Cape|Weir|Hill|Town|Bay|North|South|Coast|calm|breeze|gale|Harbour"
_NAMES += "|Cell|Strait|Quick"
_REAL = {
    "storage.csv": "store,bus,discharge_mw,energy_mwh,inertia_mws\nCell,Town,60,80,500",
    "links.csv": "link,to_bus,max_mw,energy_cost\nStrait,Town,90,1",
    "products.csv": "product,delivery_s,market_mw\nQuick,1,400",
    "offers.csv": "provider,product,max_mw\nCell,Quick,30",
}


def named(prefix, *, real=False):
    """Every name gets the prefix. If `real`, the case has a store, a link and a product too."""
    texts = {file.name: file.read_text(encoding="utf-8") for file in _FOLDER.iterdir()}
    if real:
        secured = "rocof_limit_hz_s,3\nsecure_trips,true\nsecure_line_outages,true\n"
        texts |= _REAL | {"settings.csv": texts["settings.csv"] + secured}
    renamed = {name: re.sub(_NAMES, rf"{prefix}\g<0>", text) for name, text in texts.items()}
    return read_files({name: text.encode() for name, text in renamed.items()})
