"""A result as strict JSON, and back."""

from __future__ import annotations

import json
import math
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.case import Settings
from engine.results.diagnosis import Cause, Diagnosis, Remedy
from engine.results.dispatch import Dispatch
from engine.results.prices import Prices
from engine.results.progress import Progress
from engine.results.result import Cost, Frequency, Result, Schedule, hourly_table

FORMAT_VERSION = 1
_DISPATCH_DECIMALS = 7


def to_json(result: Result) -> str:
    """The text of a result file."""
    return json.dumps(to_dict(result), allow_nan=False, separators=(",", ":"))


def from_json(text: str | bytes) -> Result:
    """The result in a result file. Raises ValueError, with the cause, for any other text."""
    try:
        content = json.loads(text)
        version = content["format_version"]
        if version > FORMAT_VERSION:
            raise ValueError(
                f"the result is in format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}: upgrade Inertia Desk"
            )
        return _read_result(content)
    except json.JSONDecodeError as error:
        raise ValueError(f"the result is not JSON: {error}") from error
    except KeyError as error:
        raise ValueError(f"the result has no entry {error}") from error
    except (TypeError, AttributeError, IndexError) as error:
        raise ValueError(f"the result is not laid out as a result file: {error}") from error


def to_dict(result: Result) -> dict[str, Any]:
    """The content of a result file."""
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
        "commitment": result.commitment.T.to_dict("list"),
        "virtual_inertia": result.virtual_inertia.T.to_dict("list"),
        "waived": result.waived,
        "inertia_mws": result.inertia_mws,
        "frequency": _write_frequency(schedule) if schedule else {},
        "dispatch": _write_dispatch(schedule) if schedule else {},
        "history": [asdict(step) for step in result.history],
        "warm_start": [_write_prices(prices) for prices in result.prices],
    }


def _write_frequency(schedule: Schedule) -> dict[str, Any]:
    def finite(row: Floats) -> list[float | None]:
        return [value if math.isfinite(value) else None for value in row.tolist()]

    series = vars(schedule.frequency)
    return {
        name: {key: finite(values[s]) for key, values in series.items()}
        for s, name in enumerate(schedule.scenario_names)
    }


def _owners(units: list[str], farms: list[str], plants: list[str]) -> dict[str, list[str]]:
    """The names along the last axis of each dispatch series that has one."""
    return {
        "output_mw": units,
        "reserve_mw": units,
        "wind_mw": farms,
        "wind_reserve_mw": farms,
        "renewable_mw": plants,
    }


def _write_dispatch(schedule: Schedule) -> dict[str, Any]:
    owners = _owners(
        list(schedule.commitment.index), list(schedule.virtual_inertia.index), schedule.plant_names
    )
    written: dict[str, Any] = {name: {} for name in schedule.scenario_names}
    for key, values in vars(schedule.dispatch).items():
        for entry, series in zip(written.values(), values, strict=True):
            lists = (series.T.round(_DISPATCH_DECIMALS) + 0.0).tolist()
            entry[key] = dict(zip(owners[key], lists, strict=True)) if key in owners else lists
    return written


def _write_prices(prices: Prices) -> dict[str, Any]:
    return {key: (values.round(4) + 0).tolist() for key, values in vars(prices).items()}


def _read_prices(content: dict[str, Any]) -> Prices:
    return Prices(
        energy=np.array(content["energy"], dtype=float),
        reserve=np.maximum(content["reserve"], 0.0),
        limits=np.array(content["limits"], dtype=np.intp).reshape(-1, 3),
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
    units, farms = content["commitment"], content["virtual_inertia"]
    scenarios, hours = list(content["frequency"]), len(content["inertia_mws"])
    dispatches = [content["dispatch"][name] for name in scenarios]
    plants = list(dispatches[0]["renewable_mw"])
    owners = _owners(list(units), list(farms), plants)

    def dispatch(key: str) -> Floats:
        if key not in owners:
            return np.array([entry[key] for entry in dispatches], dtype=float)
        values = np.array([[entry[key][name] for name in owners[key]] for entry in dispatches])
        return values.reshape(len(scenarios), len(owners[key]), hours).transpose(0, 2, 1) * 1.0

    def frequency(key: str) -> Floats:
        values = np.array([entry[key] for entry in content["frequency"].values()], dtype=float)
        return np.where(np.isnan(values), np.inf, values)

    waived = [np.isin(np.arange(hours) + 1, content["waived"].get(s, [])) for s in scenarios]
    return Schedule(
        cost=Cost(**{part.name: content["cost"][part.name] for part in fields(Cost)}),
        commitment=hourly_table(list(units.values()), list(units), "unit", hours),
        virtual_inertia=hourly_table(list(farms.values()), list(farms), "farm", hours),
        scenario_names=scenarios,
        plant_names=plants,
        waived=np.array(waived),
        inertia_mws=np.array(content["inertia_mws"], dtype=float),
        frequency=Frequency(**{part.name: frequency(part.name) for part in fields(Frequency)}),
        dispatch=Dispatch(**{part.name: dispatch(part.name) for part in fields(Dispatch)}),
    )
