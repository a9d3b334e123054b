"""Where a result is stored, and who has signed it."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Approval:
    """A name as it was typed, and a time with its offset."""

    by: str
    at: datetime

    def __str__(self) -> str:
        return f"approved by {self.by} on {self.at:%Y-%m-%d at %H:%M %Z}".strip()


@dataclass(frozen=True)
class Provenance:
    """A result that was solved outside the data folder has neither."""

    run_id: str | None = None
    approval: Approval | None = None
