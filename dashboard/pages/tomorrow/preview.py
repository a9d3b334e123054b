"""What the form would give, and Solve."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html, no_update

from dashboard.components.banner import banner
from dashboard.components.notices import finding_list, notice
from dashboard.figures.day_forecast import day_forecast
from dashboard.pages.tomorrow import form
from dashboard.pages.tomorrow.plan import Form, Plan, dated_name
from dashboard.services import Services
from engine.case import Case, CaseError
from engine.case.assumptions import assumptions_of
from engine.review.finding import Finding
from engine.review.wording import conditions, counted
from engine.runs import RunError, days
from engine.scenarios.tables import load_of

_LARGE_LOSS = 0.5
"""Of the peak load."""


def register(app: Dash, services: Services) -> None:
    """Add the callbacks that show the day, and that solve it and leave for Day ahead."""

    @app.callback(
        output=[
            Output("tomorrow-date", "value"),
            Output("tomorrow-summary", "children"),
            Output("tomorrow-chart", "figure"),
            Output("tomorrow-notes", "children"),
            Output("tomorrow-day", "hidden"),
            Output("tomorrow-solve", "disabled"),
        ],
        inputs={"values": form.values(Input)},
    )
    def preview(values: dict[str, Any]) -> tuple[Any, ...]:
        asked = Form(services, values)
        day: Any = no_update
        if any(name.endswith("-read.data") for name in ctx.triggered_prop_ids):
            likely = str(asked.likely_date())
            day, values["date"] = (likely if likely != values["date"] else no_update), likely
        if lacking := asked.lacking():
            headline = f"Add {' and '.join(filter(None, [', '.join(lacking[:-1]), lacking[-1]]))}."
            how = "Any file name and any headings will do. Nothing is kept until you solve."
            return day, banner("idle", headline, how, shape="upload"), no_update, None, True, True
        try:
            plan = asked.plan()
        except (CaseError, RunError) as error:
            return day, _refusal("This day cannot be made yet.", error), no_update, None, True, True
        case = plan.version.case
        return day, _summary(plan), day_forecast(case), _notes(plan), False, False

    @app.callback(
        output=[
            Output("tomorrow-go", "data"),
            Output("tomorrow-summary", "children", allow_duplicate=True),
        ],
        inputs={"_clicks": Input("tomorrow-solve", "n_clicks")},
        state={"values": form.values(State)},
        prevent_initial_call=True,
    )
    def solve(_clicks: int, values: dict[str, Any]) -> tuple[Any, Any]:
        if (asked := Form(services, values)).lacking():
            return no_update, no_update
        try:
            plan = asked.plan()
            case, parent_id = plan.version.case, plan.parent_id
            if plan.system:
                parent_id = services.cases.add(plan.system, parent_id=parent_id, note="past wind")
            case_id = days.add_day(services.cases, case, parent_id)
            run = services.runs.submit(case, plan.options, case_id=case_id)
        except (CaseError, RunError) as error:
            return no_update, _refusal("The solve was not started. Your entries are kept.", error)
        return f"/?run={run.id}", no_update

    app.clientside_callback(
        ClientsideFunction("address", "go"),
        Input("tomorrow-go", "data"),
        prevent_initial_call=True,
    )


def _refusal(headline: str, error: Exception) -> html.Div:
    return notice("caution", headline, getattr(error, "faults", [error]))


def _summary(plan: Plan) -> html.Div:
    case = plan.version.case
    sizes = [counted(count, noun) for noun, count in case.device_counts().items()]
    lines = [
        " · ".join([plan.version.changes[0], *sizes]),
        conditions(case.settings, len(case.scenarios)),
    ]
    detail = [html.P(line, className="muted") for line in lines]
    return banner("normal", f"Ready: {dated_name(case)}", detail, shape="calendar-check")


def _notes(plan: Plan) -> list[Any]:
    case = plan.version.case
    assumed = [*assumptions_of(case).values()]
    if marked := int(case.units["inertia_assumed"].sum()):
        assumed.append(f"The inertia of {counted(marked, 'unit')} is assumed.")
    groups = {
        "Assumed or reused, and repeated with the result": assumed,
        "How it was read": plan.version.consequences,
    }
    notes: list[Any] = [finding_list([Finding("caution", text) for text in _doubts(case)])]
    for title, texts in groups.items():
        if texts:
            notes += [html.H3(title, className="eyebrow"), html.Ul([*map(html.Li, texts)])]
    return notes


def _doubts(case: Case) -> Iterator[str]:
    """What suggests a wrong column, unit or preset."""
    peak_mw, loss_mw = load_of(case).sum(axis=2).max(), case.settings.disturbance_mw
    others = set(case.device_counts()) - {"unit", "wind farm"}
    most_mw = case.units["p_max_mw"].sum() + case.wind_farms["capacity_mw"].sum()
    if peak_mw > most_mw and not others:
        yield (
            f"The load peaks at {peak_mw:,.0f} MW, above the {most_mw:,.0f} MW of all the plant. "
            "Check its column and its unit."
        )
    elif 50 * peak_mw < most_mw:
        yield f"The load peaks at only {peak_mw:,.3g} MW. Check its column and its unit."
    if not (case.settings.secure_trips or loss_mw):
        yield (
            "Only a loss of wind is secured, and no unit's trip. A preset secures trips, as does "
            "the switch on Day ahead."
        )
    if loss_mw > _LARGE_LOSS * peak_mw:
        yield (
            f"The loss to secure is {loss_mw:,.0f} MW, on a peak load of {peak_mw:,.0f} MW. A "
            "preset's loss is that of its whole grid, so there may be no schedule."
        )
