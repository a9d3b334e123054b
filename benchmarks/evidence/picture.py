"""Photograph a figure into docs/images."""

from __future__ import annotations

from pathlib import Path

from playwright.sync_api import sync_playwright
from plotly.io import to_html

from benchmarks.chromium import chromium
from dashboard.figures.theme import Figure

_IMAGES = Path(__file__).parents[2] / "docs" / "images"
_WIDTH = 820


def photograph(figure: Figure, name: str, height: int) -> None:
    """Replace the picture of that name. Without Chromium, leave it as it is."""
    figure["layout"] |= {"width": _WIDTH, "height": height}
    figure["layout"]["font"]["size"] = 12
    with sync_playwright() as playwright:
        if not (path := chromium(playwright)):
            print(f"\n{name} is not drawn again: there is no chromium on the path")
            return
        tab = playwright.chromium.launch(executable_path=path).new_page(device_scale_factor=1.5)
        tab.set_content(to_html(figure, config={"staticPlot": True}))
        tab.locator(".svg-container").screenshot(path=_IMAGES / name)
    print(f"\nDrew docs/images/{name}")
