"""A store's levels fit in it."""

from collections.abc import Iterator
from functools import partial

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault


def level_fits(column: str, draft: Draft) -> Iterator[Fault]:
    """No level is above full."""
    stores = draft.filled("storage")
    return draft.where(
        "storage",
        column,
        stores[column] > stores.energy_mwh,
        lambda row: (
            f"{row[column]:g} MWh is more than {row.store} holds when full "
            f"(energy_mwh, {row.energy_mwh:g})"
        ),
    )


CHECKS: tuple[DraftCheck, ...] = (
    partial(level_fits, "initial_mwh"),
    partial(level_fits, "final_mwh"),
)
