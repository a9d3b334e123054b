"""What a reader should know about the settings that made a result."""

from __future__ import annotations

from collections.abc import Iterator

from engine.model import chance
from engine.study import Study


def notes_on(study: Study) -> Iterator[str]:
    """Plain sentences on settings that do not do what one might expect."""
    settings = study.settings
    wants_waivers = settings.frequency_security and (study.confidence < 1).any()
    if wants_waivers and not chance.waivable(study).any():
        yield (
            f"A confidence of {study.confidence.min():g} acts as 1 here: the least likely scenario "
            f"has probability {study.probability.min():.3g}, so none can be waived."
        )
    if settings.waiver == "scenario" and chance.waivable(study).any():
        yield (
            "With waiver = scenario a waived scenario costs nothing at all, so a lower confidence "
            "looks cheaper than it is."
        )
