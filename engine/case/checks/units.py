"""A thermal unit's limits and initial state agree with each other."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.case.checks.status import hourly_range
from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault


def minimum_is_within_maximum(draft: Draft) -> Iterator[Fault]:
    """Pmin is at most Pmax."""
    units = draft["units"]
    return draft.where(
        "units",
        "p_min_mw",
        units.p_min_mw > units.p_max_mw,
        lambda row: (
            f"{row.unit} has a minimum of {row.p_min_mw:g} MW, "
            f"above its p_max_mw of {row.p_max_mw:g}; lower the one or raise the other"
        ),
    )


def minimum_is_reachable(column: str, action: str, draft: Draft) -> Iterator[Fault]:
    """The cap at a start or a stop leaves room for Pmin."""
    units = draft["units"]
    return draft.where(
        "units",
        column,
        (units[column] < units.p_min_mw) & (units.p_min_mw <= units.p_max_mw),
        lambda row: (
            f"{row[column]:g} MW is below p_min_mw ({row.p_min_mw:g}), "
            f"so {row.unit} could never {action}; "
            f"write at least {row.p_min_mw:g}, or leave it blank"
        ),
    )


def initial_state_has_a_sign(draft: Draft) -> Iterator[Fault]:
    """Zero hours says neither on nor off."""
    return draft.where(
        "units",
        "initial_h",
        draft["units"].initial_h == 0,
        lambda _: "0 is neither on nor off; write +n for on, -n for off, or leave it blank",
    )


def initial_output_fits_the_state(draft: Draft) -> Iterator[Fault]:
    """A running unit starts within its limits, and one that is off starts at zero."""
    units = draft["units"]
    outside = (units.initial_mw < units.p_min_mw) | (units.initial_mw > units.p_max_mw)
    yield from draft.where(
        "units",
        "initial_mw",
        (units.initial_h > 0) & outside & (units.p_min_mw <= units.p_max_mw),
        lambda row: (
            f"{row.unit} is running, so {row.initial_mw:g} MW must lie "
            f"between {row.p_min_mw:g} and {row.p_max_mw:g}; "
            "correct it, or make initial_h negative if the unit is off"
        ),
    )
    yield from draft.where(
        "units",
        "initial_mw",
        (units.initial_h < 0) & (units.initial_mw > 0),
        lambda row: (
            f"{row.unit} is off, so it cannot be giving {row.initial_mw:g} MW; "
            "write 0, or make initial_h positive if the unit is running"
        ),
    )
    blank = units.initial_h.isna() & ~units.index.isin(draft.faulty_rows("units", "initial_h"))
    yield from draft.where(
        "units",
        "initial_mw",
        blank & (units.initial_mw > 0),
        lambda row: f"{row.unit} has an initial output but no initial_h; give both or neither",
    )


def condensers_have_a_rating(draft: Draft) -> Iterator[Fault]:
    """With no output and no rating, a unit would store nothing."""
    units = draft["units"]
    blank = units.rating_mva.isna() & ~units.index.isin(draft.faulty_rows("units", "rating_mva"))
    return draft.where(
        "units",
        "p_max_mw",
        (units.p_max_mw == 0) & blank,
        lambda row: (
            f"{row.unit} has no output; it must be above 0, "
            "or for a synchronous condenser give its rating_mva"
        ),
    )


def hours_let_it_run(draft: Draft) -> Iterator[Fault]:
    """An hour's range does not take out a unit that is forced on in it."""
    hours = draft.filled("unit_hours")
    least, most = hourly_range(draft["units"], hours)
    status = draft["unit_status"]
    forced = {*zip(status.unit[status.on], status.hour[status.on], strict=True)}
    fixed = [at in forced for at in zip(hours.unit, hours.hour, strict=True)]
    return draft.where(
        "unit_hours",
        "p_max_mw",
        (most < least) & np.array(fixed),
        lambda row: (
            f"{most[row.name]:g} MW is below the least output of {least[row.name]:g}, so "
            f"{row.unit} is off in hour {row.hour:.0f}, where it must run; lower p_min_mw here too"
        ),
    )


def groups_have_enough_units(draft: Draft) -> Iterator[Fault]:
    """A group has at least as many units as must run."""
    groups = draft.filled("groups")
    size = groups["group"].map(draft["units"]["group"].value_counts()).fillna(0)
    return draft.where(
        "groups",
        "min_running",
        groups.min_running > size,
        lambda row: (
            f"{row.min_running:g} must run, but the units table puts {size[row.name]:g} in "
            f"'{row['group']}'; name it in the group column of more units"
        ),
    )


def groups_have_a_range(draft: Draft) -> Iterator[Fault]:
    """No more must run than may."""
    groups = draft.filled("groups")
    return draft.where(
        "groups",
        "max_running",
        groups.max_running < groups.min_running,
        lambda row: f"{row.max_running:g} is below the min_running of {row.min_running:g}",
    )


CHECKS: tuple[DraftCheck, ...] = (
    minimum_is_within_maximum,
    partial(minimum_is_reachable, "startup_mw", "start"),
    partial(minimum_is_reachable, "shutdown_mw", "stop"),
    initial_state_has_a_sign,
    initial_output_fits_the_state,
    condensers_have_a_rating,
    hours_let_it_run,
    groups_have_enough_units,
    groups_have_a_range,
)
