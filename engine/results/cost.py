"""The parts of the cost: the one list of them."""

from __future__ import annotations

from dataclasses import astuple, dataclass, field, fields


@dataclass(frozen=True)
class Cost:
    """The expected cost of a schedule, by part."""

    start_stop: float = field(metadata={"label": "Start and stop"})
    generation: float = field(metadata={"label": "Generation"})
    """Energy and no-load."""
    reserve: float = field(metadata={"label": "Reserve"})
    virtual_inertia: float = field(metadata={"label": "Virtual inertia"})
    curtailment: float = field(metadata={"label": "Curtailment", "penalty": True})
    shedding: float = field(metadata={"label": "Shedding", "penalty": True, "harm": True})
    """Shed load and surplus."""
    overload: float = field(metadata={"label": "Overload", "penalty": True, "harm": True})

    @property
    def total(self) -> float:
        """The sum of the parts."""
        return float(sum(astuple(self)))


COST_PARTS: dict[str, str] = {part.name: part.metadata["label"] for part in fields(Cost)}
"""Each part's name in files, and its name for a reader."""
PENALTIES = [part.name for part in fields(Cost) if "penalty" in part.metadata]
HARMS = [part.name for part in fields(Cost) if "harm" in part.metadata]
"""The penalties that an operator would raise an alarm for."""
