"""A sentence for the reader, and how grave it is."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

Level = Literal["normal", "caution", "alarm"]


@dataclass(frozen=True)
class Finding:
    """One thing that the reader should know, in a sentence."""

    level: Level
    text: str


def gravest(levels: Iterable[Level]) -> Level:
    """Of some levels."""
    return max(levels, key=get_args(Level).index, default="normal")
