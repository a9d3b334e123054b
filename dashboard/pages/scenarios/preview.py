"""What the form would give, before anything is saved or solved."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, html, no_update

from dashboard.components import charts
from dashboard.components.banner import banner
from dashboard.components.notices import notice
from dashboard.figures import theme
from dashboard.figures.scenario_fan import scenario_weights, wind_fan
from dashboard.pages.scenarios import form
from dashboard.pages.scenarios.proposal import Proposal, proposal_of
from dashboard.services import Services
from engine.case import Case, CaseError
from engine.case.edits import Version
from engine.case.schema import TOTAL
from engine.scenarios.tables import capacity_of, wind_of

_ALL_FARMS = "All farms"


def layout() -> list[Any]:
    """The account, the initial state if it is handed over, and the charts."""
    farm = charts.picker("scenarios-farm", "Farm to show", _ALL_FARMS)
    fan = [html.Header([html.H2("Available wind"), farm]), charts.plot("scenarios-fan")]
    weights = [html.Header(html.H2("Probabilities")), charts.plot("scenarios-weights")]
    panels = [html.Section(parts, className="panel chart") for parts in (fan, weights)]
    return [
        html.Div(id="scenarios-summary", role="status"),
        html.Div(id="scenarios-state"),
        html.Div(panels, className="scenarios-charts"),
    ]


def register(app: Dash, services: Services) -> None:
    """Add the callback that draws."""

    @app.callback(
        output=[
            Output("scenarios-summary", "children"),
            Output("scenarios-state", "children"),
            Output("scenarios-fan", "figure"),
            Output("scenarios-weights", "figure"),
            Output("scenarios-farm", "options"),
        ],
        inputs={"asked": form.values(Input), "farm": Input("scenarios-farm", "value")},
    )
    def preview(asked: dict[str, Any], farm: str) -> tuple[Any, ...]:
        try:
            proposal = proposal_of(services, asked)
        except CaseError as error:
            alarm = notice("alarm", "This cannot be made yet.", error.faults)
            return alarm, None, theme.blank(), theme.blank(), no_update
        case = proposal.version.case
        farms = list(case.wind.columns) if case.wind_basis == "farm" else []
        choices = [{"label": _ALL_FARMS, "value": charts.AUTOMATIC}]
        choices += [{"label": name, "value": str(n)} for n, name in enumerate(farms)]
        figures = [theme.blank("The case has no wind farms")] * 2
        if not case.wind.empty:
            chosen = int(farm) if farm.isdecimal() and int(farm) < len(farms) else None
            figures = [_fan(proposal, chosen), scenario_weights(case)]
        state = _initial_state(case) if proposal.handed_over else None
        return _account(proposal.version), state, *figures, choices


def _fan(proposal: Proposal, farm: int | None) -> theme.Figure:
    case = proposal.version.case
    columns = slice(None) if farm is None else slice(farm, farm + 1)
    capacity = capacity_of(case, [TOTAL] if farm is None else list(case.wind.columns[columns]))
    wind, forecast = wind_of(case)[..., columns], proposal.forecast_mw.to_numpy()[:, columns]
    return wind_fan(case, wind.sum(axis=2), float(capacity[0]), forecast.sum(axis=1))


def _account(version: Version) -> html.Div:
    if not version.changes:
        how = "Reduce them, or draw new ones, to make a new version."
        return banner("idle", "These are the case's own scenarios.", how, shape="wind")
    headline = f"Ready to save: {' · '.join(version.changes)}"
    notes = html.Ul([*map(html.Li, version.consequences)])
    return banner("normal", headline, [notes], shape="wind")


def _initial_state(case: Case) -> html.Section:
    def told(hours: float, mw: float) -> str:
        if hours > 0:
            return f"on for {hours:g} h" + (f", at {mw:,.0f} MW" if mw >= 0 else "")
        return f"off for {-hours:g} h" if hours < 0 else "unknown"

    rows = [
        html.Div([html.Dt(name), html.Dd(told(hours, mw))], className="on" if hours > 0 else "")
        for name, hours, mw in case.units[["initial_h", "initial_mw"]].itertuples()
    ]
    return html.Section([html.H2("The next day starts with"), html.Dl(rows)], className="panel")
