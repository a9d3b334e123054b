"""A case in which every name looks like markup or a formula."""

import re
from pathlib import Path

from engine.case import read_files

_FOLDER = Path(__file__).parents[1] / "fixtures" / "v1" / "case"
_NAMES = "Coal|Gas|Oil|Cape|Weir|Hill|Town|Bay|North|South|Coast|calm|breeze|gale|Harbour"


def named(prefix):
    """Units, the farm, the plant, buses, areas, lines, scenarios and the case get the prefix."""
    texts = {file.name: file.read_text(encoding="utf-8") for file in _FOLDER.iterdir()}
    renamed = {name: re.sub(_NAMES, rf"{prefix}\g<0>", text) for name, text in texts.items()}
    return read_files({name: text.encode() for name, text in renamed.items()})
