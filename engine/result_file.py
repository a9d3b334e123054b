"""A result as strict JSON, and back."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from itertools import islice
from typing import Any

import numpy as np
import orjson

from engine.arrays import Floats
from engine.case import Settings
from engine.case.schema import PRIMARY, TABLES
from engine.devices import KINDS
from engine.devices.device import Device
from engine.results.cost import COST_PARTS, Cost
from engine.results.diagnosis import Cause, Diagnosis, Remedy
from engine.results.dispatch import OUTAGE_SLACK, SLACKS, Dispatch
from engine.results.prices import INTACT, Prices
from engine.results.progress import Progress
from engine.results.result import Frequency, Result, Schedule, Trips, hourly_table
from engine.verification import parse

FORMAT_VERSION = 1
_DISPATCH_DECIMALS = 7
_ALWAYS_WRITTEN = ("units", "wind_farms", "renewables")


def to_json(result: Result) -> str:
    """The text of a result file."""
    texts = {key: _text(value) for key, value in _entries(result).items()}
    if result.schedule:
        texts["dispatch"] = _write_dispatch(result.schedule)
    return _object(map(_text, texts), texts.values())


def from_json(text: str | bytes) -> Result:
    """The result in a result file. Raises ValueError, with the cause, for any other text."""
    content = parse(text)
    try:
        version = content["format_version"]
        if version > FORMAT_VERSION:
            raise ValueError(
                f"the result is in format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}: upgrade Inertia Desk"
            )
        return _read_result(content)
    except KeyError as error:
        raise ValueError(f"the result has no entry {error}") from error
    except (TypeError, AttributeError, IndexError) as error:
        raise ValueError(f"the result is not laid out as a result file: {error}") from error


def _text(value: object) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def _object(keys: Iterable[str], values: Iterable[str]) -> str:
    """From the texts of its keys and its values."""
    return "{" + ",".join(map(":".join, zip(keys, values, strict=True))) + "}"


def _entries(result: Result) -> dict[str, Any]:
    """The content of a result file, but for the dispatch."""
    schedule, cost = result.schedule, result.cost
    return {
        "format_version": FORMAT_VERSION,
        "status": result.status,
        "method": result.method,
        "settings": result.settings.to_dict(),
        "seconds": result.seconds,
        "cost": {"total": cost.total, **asdict(cost)} if cost else None,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "notes": list(result.notes),
        "diagnosis": asdict(result.diagnosis) if result.diagnosis else None,
        **{
            entry: schedule.status[entry].T.to_dict("list") if schedule else {}
            for entry in (kind.switch.entry for kind in _written(schedule) if kind.switch)
        },
        "waived": result.waived,
        "inertia_mws": result.inertia_mws,
        "frequency": _by_scenario(schedule, schedule.frequency) if schedule else {},
        **(
            {"trips": _by_scenario(schedule, schedule.trips)} if schedule and schedule.trips else {}
        ),
        "dispatch": {},
        "history": [asdict(step) for step in result.history],
        "warm_start": [_write_prices(prices) for prices in result.prices],
    }


def _written(schedule: Schedule | None) -> list[type[Device]]:
    """The first three kinds of device always have entries, and any other if it has members."""
    return [
        kind
        for kind in KINDS
        if kind.table in _ALWAYS_WRITTEN or (schedule and schedule.members[kind.table])
    ]


def _by_scenario(schedule: Schedule, figures: Frequency | Trips) -> dict[str, Any]:
    def finite(row: Floats) -> list[float | None]:
        return [value if math.isfinite(value) else None for value in row.tolist()]

    series = vars(figures)
    return {
        name: {key: finite(values[s]) for key, values in series.items()}
        for s, name in enumerate(schedule.scenario_names)
    }


def _write_dispatch(schedule: Schedule) -> str:
    dispatch, kinds = schedule.dispatch, _written(schedule)
    tree: dict[str, Any] = {
        key: dict(
            zip(schedule.members[kind.table], np.moveaxis(dispatch.series[key], 2, 0), strict=True)
        )
        for kind in kinds
        for key in kind.series
    }
    tree |= {key: dispatch.series[key] for kind in kinds for key in kind.totals} | dispatch.slacks
    if len(dispatch.holding_mw) > 1:
        tree |= {"holding_mw": dispatch.holding_mw, "response_mw": dispatch.response_mw}

    count, rows = len(schedule.waived), _row_texts(np.concatenate([*_leaves(tree)]))

    def split(branch: Any) -> list[str]:
        """From arrays by scenario in a tree, to the text of a tree for each scenario."""
        if isinstance(branch, np.ndarray):
            return [*islice(rows, count)]
        keys, parts = [*map(_text, branch)], [*map(split, branch.values())]
        return [_object(keys, [part[s] for part in parts]) for s in range(count)]

    return _object(map(_text, schedule.scenario_names), split(tree))


def _leaves(tree: dict[str, Any]) -> Iterator[Floats]:
    for branch in tree.values():
        yield from [branch] if isinstance(branch, np.ndarray) else _leaves(branch)


def _row_texts(values: Floats) -> Iterator[str]:
    """These are nearly all of the file, and `json` would take ten times as long."""
    if not np.isfinite(values).all():
        raise ValueError("the dispatch holds a number that is not finite")
    table = np.ascontiguousarray(values.round(_DISPATCH_DECIMALS) + 0.0)
    text = orjson.dumps(table, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return (f"[{row}]" for row in text[2:-2].split("],["))


def _write_prices(prices: Prices) -> dict[str, Any]:
    stored = {key: getattr(prices, key) for key in ("energy", "reserve", "limits", "congestion")}
    stored["limits"] = prices.limits[:, :3]
    return {key: (values.round(4) + 0).tolist() for key, values in stored.items()}


def _read_prices(content: dict[str, Any]) -> Prices:
    return Prices(
        energy=np.array(content["energy"], dtype=float),
        reserve=np.maximum(content["reserve"], 0.0),
        limits=np.array([[*at, INTACT] for at in content["limits"]], dtype=np.intp).reshape(-1, 4),
        congestion=np.maximum(content["congestion"], 0.0),
    )


def _read_result(content: dict[str, Any]) -> Result:
    return Result(
        status=content["status"],
        method=content["method"],
        settings=Settings.from_dict(content["settings"]),
        seconds=content["seconds"],
        lower_bound=content["lower_bound"],
        schedule=_read_schedule(content) if content["cost"] else None,
        notes=tuple(content["notes"]),
        history=tuple(Progress(**step) for step in content["history"]),
        prices=tuple(_read_prices(prices) for prices in content.get("warm_start", [])),
        diagnosis=_read_diagnosis(content["diagnosis"]) if content.get("diagnosis") else None,
    )


def _read_diagnosis(content: dict[str, Any]) -> Diagnosis:
    causes = (
        Cause(
            c["limit"],
            c["text"],
            tuple(c["hours"]),
            tuple(c["scenarios"]),
            c["shortfall"],
            c["unit"],
        )
        for c in content["causes"]
    )
    remedies = (Remedy(r["text"], dict(r["settings"])) for r in content["remedies"])
    return Diagnosis(tuple(causes), tuple(remedies), content["complete"])


def _read_schedule(content: dict[str, Any]) -> Schedule:
    """A file from before a kind of device existed has no entry for it, and so no members."""
    scenarios, hours = list(content["frequency"]), len(content["inertia_mws"])
    dispatches = [content["dispatch"][name] for name in scenarios]
    members, status = {}, {}
    series: dict[str, Floats] = {}

    def total(key: str) -> Floats:
        return np.array([entry[key] for entry in dispatches], dtype=float)

    def by_member(key: str, names: list[str]) -> Floats:
        values = np.array([[entry[key][name] for name in names] for entry in dispatches], float)
        return values.reshape(len(scenarios), len(names), hours).transpose(0, 2, 1)

    def figures(entry: str, kind: type) -> Any:
        rows = [content[entry][name] for name in scenarios]
        tables = (np.array([row[part.name] for row in rows], float) for part in fields(kind))
        return kind(*(np.where(np.isnan(values), np.inf, values) for values in tables))

    def joined(branches: list[Any]) -> Any:
        if isinstance(branches[0], list):
            return np.array(branches, dtype=float)
        return {key: joined([each[key] for each in branches]) for key in branches[0]}

    for kind in KINDS:
        listed = content.get(kind.switch.entry) if kind.switch else None
        names = members[kind.table] = list(listed or dispatches[0].get(kind.series[0], ()))
        if switch := kind.switch:
            rows = [content[switch.entry][name] for name in names]
            status[switch.entry] = hourly_table(rows, names, TABLES[kind.table].key, hours)
        series |= {key: by_member(key, names) for key in kind.series}
        for key in kind.totals:
            series[key] = total(key) if names else np.zeros((len(scenarios), hours))
    held = sum(series[kind.reserve_series].sum(axis=2) for kind in KINDS if kind.reserve_series)
    series |= {key: total(key) for key in (*SLACKS, *dispatches[0].keys() & {OUTAGE_SLACK})}
    holding, response = (
        joined([each.get(key, {}) for each in dispatches]) for key in ("holding_mw", "response_mw")
    )
    waived = [np.isin(np.arange(hours) + 1, content["waived"].get(s, [])) for s in scenarios]
    return Schedule(
        cost=Cost(**{part: content["cost"][part] for part in COST_PARTS}),
        members=members,
        status=status,
        scenario_names=scenarios,
        waived=np.array(waived),
        inertia_mws=np.array(content["inertia_mws"], dtype=float),
        frequency=figures("frequency", Frequency),
        dispatch=Dispatch(series, np.asarray(held), holding or {PRIMARY: held}, response),
        trips=figures("trips", Trips) if "trips" in content else None,
    )
