"""What a reader should know about the settings that made a result."""

from __future__ import annotations

from collections.abc import Iterator

from engine.model import chance
from engine.system import System


def notes_on(system: System) -> Iterator[str]:
    """Plain sentences on settings that do not do what one might expect."""
    settings = system.settings
    wants_waivers = settings.frequency_security and (system.confidence < 1).any()
    if wants_waivers and not chance.waivable(system).any():
        yield (
            f"A confidence of {system.confidence.min():g} acts as 1 here: the least likely "
            f"scenario has probability {system.probability.min():.3g}, so none can be waived."
        )
    if settings.waiver == "scenario" and chance.waivable(system).any():
        yield (
            "With waiver = scenario a waived scenario costs nothing at all, so a lower confidence "
            "looks cheaper than it is."
        )
