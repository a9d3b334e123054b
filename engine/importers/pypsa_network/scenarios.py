"""A stochastic network, as far as its scenarios differ only in wind and load."""

from collections.abc import Mapping

import pandas as pd

from engine.case.faults import file_error, listed
from engine.importers.conversion import Conversion

_BY_SCENARIO = ("load", "wind")


def join_scenarios(each: Mapping[str, Conversion], weights: Mapping[str, float]) -> Conversion:
    """One conversion from that of each scenario."""
    first, *others = each.values()
    differing = {table for other in others for table in _differing(first, other)}
    if differing:
        raise file_error(
            first.source,
            f"its scenarios differ in what becomes {listed(sorted(differing))}, and a case's "
            "only in load and in wind farms' output; export one alone, with get_scenario",
        )
    for table in _BY_SCENARIO:
        frames = [own.frames[table].assign(scenario=name) for name, own in each.items()]
        first.frames[table] = pd.concat(frames, ignore_index=True)
    for name in each:
        first.add("scenarios", scenario=name, probability=float(weights[name]))
    said = first.all_notes()
    first.notes += dict.fromkeys(n for other in others for n in other.all_notes() if n not in said)
    first.notes.append("One commitment serves all scenarios. In PyPSA each has its own.")
    return first


def _differing(one: Conversion, other: Conversion) -> set[str]:
    ones, others, none = _tables(one), _tables(other), pd.DataFrame()
    names = {*ones, *others}.difference(_BY_SCENARIO)
    return {name for name in names if not ones.get(name, none).equals(others.get(name, none))}


def _tables(conversion: Conversion) -> dict[str, pd.DataFrame]:
    rows = conversion.rows | {"settings": [conversion.settings]}
    return {name: pd.DataFrame(rows[name]) for name in rows} | conversion.frames
