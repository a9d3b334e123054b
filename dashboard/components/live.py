"""The bounds of a solve that is under way."""

from __future__ import annotations

from dash import html

from dashboard.components.notices import icon
from engine.results.progress import Progress


def live_bounds(
    progress: Progress | None, elapsed_s: float, target_gap: float, currency: str, *, stopping: bool
) -> html.Div:
    """What the solver is doing, its two bounds, the gap between them and the time so far."""
    now = progress or Progress(0, 0.0, "starting the solver", None, None)
    stage = "stopping; the best schedule is kept" if stopping else now.stage
    unit = f" ({currency})" if currency else ""
    figures = {
        f"Lower bound{unit}": _shown(now.lower_bound, ",.0f"),
        f"Best cost{unit}": _shown(now.upper_bound, ",.0f"),
        "Gap": _shown(now.gap, ".2%"),
        "Target": f"{target_gap:.2%}",
        "Elapsed": f"{elapsed_s:.0f} s",
    }
    spinner = html.Span(className="spinner-border spinner-border-sm")
    return _strip(spinner, stage[:1].upper() + stage[1:], figures)


def queue_place(place: int, waited_s: float) -> html.Div:
    """Where a job stands in the queue."""
    stage = "Queued: every core is busy. It starts by itself, even if you leave."
    figures = {"Place in queue": str(place), "Waited": f"{waited_s:.0f} s"}
    return _strip(icon("hourglass-split"), stage, figures)


def _strip(sign: html.Span | html.I, stage: str, figures: dict[str, str]) -> html.Div:
    cells = [html.Div([html.Dt(k, className="eyebrow"), html.Dd(v)]) for k, v in figures.items()]
    parts = [sign, html.Span(stage, className="stage"), html.Dl(cells)]
    return html.Div(parts, className="panel live")


def _shown(value: float | None, style: str) -> str:
    return "–" if value is None else format(value, style)
