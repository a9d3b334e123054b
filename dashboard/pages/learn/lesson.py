"""The lesson's steps. A test holds `docs/guides/lesson.md` to the same words and numbers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, ctx, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.pages.learn.frequency import LEVERS, move_levers


@dataclass(frozen=True)
class Experiment:
    """A question, the sliders that answer it, and what to take from that."""

    ask: str
    moved: dict[str, float]
    point: str


STEPS = {
    "Read the curve": (
        "The page opens on a loss of 100 MW, met by 8 GW·s of stored energy and 95 MW of reserve. "
        "The spinning masses pay first, and slow down at 100 × 50 / (2 × 8,000) = 0.312 Hz/s. The "
        "reserve takes 5 s to arrive, and the fall stops 0.689 Hz down. The missing 5 MW come "
        "from load that falls away at 20 MW/Hz, so the frequency settles 0.250 Hz low."
    ),
    "One thing at a time": "Predict each answer, then press the question to move the sliders.",
    "The secure region": (
        "Reset, and look at the secure region. RoCoF is a wall at 5 GW·s, QSS a floor at 90 MW, "
        "and the nadir a hyperbola that cuts off the corner. Move the size of the trip to 150 MW: "
        "the wall moves to 7.5 GW·s and the floor to 140 MW, but the reserve that the nadir needs "
        "at 8 GW·s goes from 79 to 192 MW. Find a secure point. A schedule must put every hour "
        "inside its region, at least cost, before the wind is known."
    ),
    "Let wind farms help": (
        "On Day ahead, choose the teaching case and press Solve. The inertia chart shows the "
        "farms giving virtual inertia in the early hours, when few units run. Open Replay and "
        "switch Virtual inertia off. RoCoF and nadir break their limits and QSS does not move: it "
        "is the first question of step 2, on a whole day."
    ),
    "How the schedule is found": (
        "At the foot of Learn, press Compare. Four methods solve the teaching case with five "
        "scenarios, as many at once as there are cores. In the three Benders methods, a master "
        "problem proposes a schedule, and each scenario answers with its true cost and a cut that "
        "corrects the master's estimate. The cuts push the lower bound up, and better schedules "
        "pull the cost down."
    ),
}
EXPERIMENTS = (
    Experiment(
        "Wind replaces half the machines. What changes?",
        {"inertia": 4},
        "Inertia buys time. It has no say in where the frequency settles.",
    ),
    Experiment(
        "Can reserve make up for it?",
        {"inertia": 4, "reserve": 300},
        "Not for RoCoF: reserve comes too late for the first instant.",
    ),
    Experiment("Can inertia make up for reserve?", {"inertia": 20, "reserve": 85}, "Not for QSS."),
    Experiment(
        "The governors are twice as slow.",
        {"delivery": 10},
        "For the nadir, that is the same as half the inertia.",
    ),
    Experiment(
        "What restores the first nadir?",
        {"delivery": 10, "reserve": 190},
        "The nadir depends on inertia × reserve / delivery time.",
    ),
    Experiment("The load ignores frequency.", {"damping": 0}, "Nothing else covers the last 5 MW."),
    Experiment(
        "A battery adds a little fast response.",
        {"inertia": 4, "fast": 40},
        "Speed stands in for inertia at the nadir, but not for RoCoF.",
    ),
    Experiment("The loss is a large machine.", {"own": 8}, "Its inertia goes with it."),
)


def layout() -> html.Section:
    """The steps' names, over the one that is chosen."""
    names = {str(step): f"{step + 1}. {name}" for step, name in enumerate(STEPS)}
    choice = dbc.RadioItems(
        names, "0", id="lesson-step", inline=True, persistence=True, persistence_type="session"
    )
    steps = html.Fieldset([html.Legend("Step", className="visually-hidden"), choice])
    parts = [html.Header([html.H2("Lesson"), steps]), html.Div(id="lesson-text")]
    return html.Section(parts, className="panel lesson")


def register(app: Dash) -> None:
    """Add the callbacks that show a step, and try an experiment."""

    @app.callback(Output("lesson-text", "children"), Input("lesson-step", "value"))
    def show(step: str) -> list[Any]:
        text = [*STEPS.values()][int(step)]
        if step == "1":
            asks = [
                dbc.Button(each.ask, id={"experiment": place}, color="light")
                for place, each in enumerate(EXPERIMENTS)
            ]
            return [
                html.Div(asks, className="asks"),
                html.P(text, id="lesson-point", role="status"),
            ]
        onward = {
            "3": dcc.Link("Open the teaching case", href="/?case=teaching"),
            "4": html.A("Go to the four methods", href="#race-start"),
        }
        return [html.P([text, " ", onward.get(step)])]

    @app.callback(
        Output("lesson-point", "children"),
        Input({"experiment": ALL}, "n_clicks"),
        prevent_initial_call=True,
    )
    def attempt(clicks: list[int | None]) -> list[Any]:
        if not (any(clicks) and ctx.triggered_id):
            raise PreventUpdate
        experiment = EXPERIMENTS[ctx.triggered_id["experiment"]]
        move_levers(experiment.moved)
        moved = (f"{LEVERS[n].label} {to:g} {LEVERS[n].unit}" for n, to in experiment.moved.items())
        return [f"{', '.join(moved)}. ", html.Strong(experiment.point)]
