"""What a case says was assumed or reused in making it: one sentence or two on each subject."""

from collections.abc import Mapping

import pandas as pd

from engine.case.case import Case

STATE, LOAD, WIND, ERRORS = "initial state", "load", "wind", "forecast errors"
HOURLY, LOOK_AHEAD = "hourly tables", "look-ahead"
OF_THE_DAY = (LOOK_AHEAD, STATE, LOAD, WIND, ERRORS, HOURLY)
"""The subjects that each new day settles afresh. Any other belongs to the system."""


def assumptions_of(case: Case) -> dict[str, str]:
    """The texts by subject."""
    return {str(subject): text for subject, text in case.table("assumptions")["text"].items()}


def revised(case: Case, texts: Mapping[str, str]) -> pd.DataFrame:
    """The case's table with these texts first, in place of its own. An empty one removes a row."""
    kept = {subject: text for subject, text in assumptions_of(case).items() if subject not in texts}
    rows = [(subject, text) for subject, text in {**texts, **kept}.items() if text]
    return pd.DataFrame(rows, columns=["subject", "text"])
