"""Cost curves are convex and span their unit, and a start never gets cheaper with time off."""

from collections.abc import Iterator

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault

_ROUNDING_MW = 1e-6
_ROUNDING = 1e-9


def curves_span_their_units(draft: Draft) -> Iterator[Fault]:
    """A curve runs from p_min_mw or below to p_max_mw or above."""
    points = draft.filled("cost_curves").dropna()
    units = draft["units"].drop_duplicates("unit").set_index("unit")
    output = points.groupby("unit").output_mw
    lowest, highest = output.transform("min"), output.transform("max")
    for limit, end, sign in (("p_min_mw", lowest, 1), ("p_max_mw", highest, -1)):
        wanted = points.unit.map(units[limit]).astype(float)
        short = sign * (points.output_mw - wanted) > _ROUNDING_MW
        yield from draft.where(
            "cost_curves",
            "output_mw",
            short & (points.output_mw == end),
            lambda row, limit=limit: (  # type: ignore[misc]
                f"the curve of {row.unit} ends at {row.output_mw:g} MW, "
                f"short of its {limit} of {units[limit][row.unit]:g}; add a point there"
            ),
        )


def curves_are_convex(draft: Draft) -> Iterator[Fault]:
    """Each further MW costs at least as much as the last."""
    points = draft.filled("cost_curves").dropna().drop_duplicates(["unit", "output_mw"])
    points = points.sort_values(["unit", "output_mw"])
    by_unit = points.groupby("unit")
    slope = by_unit.cost_per_h.diff() / by_unit.output_mw.diff()
    before = slope.groupby(points.unit).shift()
    return draft.where(
        "cost_curves",
        "cost_per_h",
        slope < before - _ROUNDING * (1 + before.abs()),
        lambda row: (
            f"the curve of {row.unit} is not convex: its slope falls from "
            f"{before[row.name]:.8g} to {slope[row.name]:.8g} per MWh. Give the whole cost at "
            "each output; or make each convex range a unit, in a group with a max_running of 1"
        ),
    )


def starts_get_dearer(draft: Draft) -> Iterator[Fault]:
    """A start after longer off costs at least as much."""
    steps = draft.filled("start_costs").dropna().sort_values(["unit", "off_h"])
    return draft.where(
        "start_costs",
        "cost",
        steps.groupby("unit").cost.diff() < 0,
        lambda row: f"a start of {row.unit} after {row.off_h:g} h off costs less than a sooner one",
    )


CHECKS: tuple[DraftCheck, ...] = (
    curves_span_their_units,
    curves_are_convex,
    starts_get_dearer,
)
