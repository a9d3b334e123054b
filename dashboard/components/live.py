"""The bounds of a solve that is under way."""

from __future__ import annotations

from dash import html

from engine.progress import Progress


def live_bounds(
    progress: Progress | None, elapsed_s: float, target_gap: float, *, stopping: bool
) -> html.Div:
    """What the solver is doing, its two bounds, the gap between them and the time so far."""
    now = progress or Progress(0, 0.0, "starting the solver", None, None)
    stage = "stopping; the best schedule is kept" if stopping else now.stage
    figures = {
        "Lower bound": _shown(now.lower_bound, ",.0f"),
        "Best cost": _shown(now.upper_bound, ",.0f"),
        "Gap": _shown(now.gap, ".2%"),
        "Target": f"{target_gap:.2%}",
        "Elapsed": f"{elapsed_s:.0f} s",
    }
    cells = [html.Div([html.Dt(k, className="eyebrow"), html.Dd(v)]) for k, v in figures.items()]
    return html.Div(
        [
            html.Span(className="spinner-border spinner-border-sm"),
            html.Span(stage[:1].upper() + stage[1:], className="stage"),
            html.Dl(cells),
        ],
        className="panel live",
    )


def _shown(value: float | None, style: str) -> str:
    return "–" if value is None else format(value, style)
