"""A sweep's points as rows, for other programs and for people."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from engine.case import Settings
from engine.results.cost import COST_PARTS, PENALTIES
from engine.results.diagnosis import Diagnosis
from engine.studies.compare.digest import Digest
from engine.studies.sweep.plans import point_name, point_value
from engine.system.limits import LIMITS

FORMAT_VERSION = 1
_NUMBERS = (
    "cost",
    "lower_bound",
    "gap",
    "secure_probability",
    *(limit.figure for limit in LIMITS),
    *(f"{part}_cost" for part in COST_PARTS),
)


@dataclass(frozen=True, eq=False)
class SweepPoint:
    """One value of a sweep, and what came of it."""

    setting: str
    settings: Settings
    status: str
    """A result's status, or where its run stands if it has not finished."""
    outcome: Digest | None
    diagnosis: Diagnosis | None = None

    @property
    def cause(self) -> str | None:
        """The first reason that no schedule exists."""
        return self.diagnosis.causes[0].text if self.diagnosis else None

    @property
    def name(self) -> str:
        """What the point is called."""
        return point_name(self.setting, self.settings)

    @property
    def value(self) -> float | None:
        """The swept value, if the point has one."""
        return point_value(self.setting, self.settings)


def paid_parts(outcomes: Sequence[Digest]) -> dict[str, str]:
    """The ordinary parts of the cost, and each penalty that any schedule pays."""
    return {
        part: label
        for part, label in COST_PARTS.items()
        if part not in PENALTIES or any(round(getattr(each.cost, part)) for each in outcomes)
    }


def to_csv(points: Sequence[SweepPoint]) -> str:
    """A row a point. A blank is a value that does not exist, and inf a drop without bound."""
    rows, text = [_row(point) for point in points], io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([rows[0], *(row.values() for row in rows)])
    return text.getvalue()


def to_json(points: Sequence[SweepPoint]) -> str:
    """The rows in strict JSON, each with its settings and its hourly series."""
    entries = []
    for point in points:
        found = point.outcome
        secure = found.security if found else None
        row = {key: None if value == math.inf else value for key, value in _row(point).items()}
        hourly = {
            "units_running": found.units_running if found else [],
            "inertia_mws": secure.inertia_mws.tolist() if secure else [],
            "virtual_inertia_mws": secure.virtual_mws.tolist() if secure else [],
            "holding_mw": {k: mw.tolist() for k, mw in found.holding_mw.items()} if found else {},
            "binding_event": [each.name for each in secure.binding] if secure else [],
        }
        entries.append(row | hourly | {"settings": point.settings.to_dict()})
    content = {"format_version": FORMAT_VERSION, "setting": points[0].setting, "points": entries}
    return json.dumps(content, allow_nan=False) + "\n"


def _row(point: SweepPoint) -> dict[str, Any]:
    numbers: list[float | None] = [None] * len(_NUMBERS)
    if found := point.outcome:
        parts = asdict(found.cost)
        figures: Sequence[float | None] = [None] * (1 + len(LIMITS))
        if secure := found.security:
            figures = [secure.probability, *(margin.worst for margin in secure.margins)]
        numbers = [
            found.cost.total,
            found.lower_bound,
            found.gap,
            *figures,
            *(parts[part] for part in COST_PARTS),
        ]
    return {
        point.setting: point.value,
        "frequency_security": point.settings.frequency_security,
        "status": point.status,
        **dict(zip(_NUMBERS, numbers, strict=True)),
        "cause": point.cause,
    }
