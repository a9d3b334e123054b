"""Asking the server again and again, however long it takes to answer."""

from __future__ import annotations

from dash import Output


def paused(clock: str) -> list[tuple[Output, int, int]]:
    """The `running` of a callback that a `dcc.Interval` calls: no tick comes before the answer.

    Dash drops an answer once its callback is called again, so on a link slower than the clock
    nothing would ever be drawn. The clock's `disabled` stays free for saying that all is over.
    """
    return [(Output(clock, "max_intervals"), 0, -1)]
