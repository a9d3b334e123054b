"""Find the browser that the benchmarks and the browser tests drive."""

import shutil

from playwright.sync_api import Playwright

_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def chromium(playwright: Playwright) -> str | None:
    """The path of one that is installed, or else of Playwright's own."""
    paths = map(shutil.which, (*_NAMES, playwright.chromium.executable_path))
    return next(filter(None, paths), None)
