"""A case with the user's load, wind or past wind in place of its own."""

import pandas as pd

from engine.case import Case, assumptions, replace_tables
from engine.case.carrying import carried_onto, expected_load, spread
from engine.case.schema import COMPLETE_TABLES, TOTAL
from engine.importers.horizon import Horizon
from engine.importers.request import Extras
from engine.importers.user_files.history import with_history
from engine.importers.user_files.plant import with_room_for
from engine.importers.user_files.roles import parts_of
from engine.importers.user_tables import UserTables, read_tables


def with_tables(case: Case, extras: Extras) -> tuple[Case, list[str]]:
    """The case and the notes; raise CaseError. Its other hourly tables move to the new steps."""
    if not extras.tables:
        return case, []
    step = case.settings.step_minutes
    own = Horizon(case.settings.clock, len(case.hours), step)
    bound = any(case.table(name).size for name in COMPLETE_TABLES if name not in extras.tables)
    given = read_tables(extras, parts_of(case), step, own if bound else None)
    tables, notes = given.frames, given.notes
    if (history := tables.pop("wind_history", None)) is not None:
        case = with_history(case, history)
    if "wind" in tables and "wind_farms" not in tables:
        before, mw = assumptions.assumptions_of(case).values(), tables["wind"].iloc[:, 2:]
        case = with_room_for(case, extras.tables["wind"][0], mw, None)
        notes += [text for text in assumptions.assumptions_of(case).values() if text not in before]
    case, carried, reused = _moved(case, given, own)
    notes += filter(None, reused.values())
    said = reused | given.assumed
    if "load" in tables:
        tables["load"] = _at_the_buses(case, tables["load"])
    if "wind" in tables:
        said[assumptions.ERRORS] = ""
        hours = carried.get("hours", case.hours)
        tables["hours"] = hours.drop(columns="wind_forecast_mw").dropna(how="all")
        if "scenario" not in tables.get("load", case.load.reset_index()):
            if case.scenarios["probability"].nunique() > 1 or case.settings.scenarios:
                notes.append("All the new wind scenarios are used, and are equally likely.")
            case, tables["scenarios"] = case.with_settings(scenarios=None), pd.DataFrame()
        elif "load" not in tables and tables["wind"]["scenario"].nunique() == 1:
            each = case.scenarios.index.to_frame(index=False)
            tables["wind"] = each.merge(tables["wind"].drop(columns="scenario"), how="cross")
            notes.append("The load has scenarios, so this wind holds in each of them.")
    tables["assumptions"] = assumptions.revised(case, said)
    return replace_tables(case, **(carried | tables)), notes


def _moved(
    case: Case, given: UserTables, own: Horizon
) -> tuple[Case, dict[str, pd.DataFrame], dict[str, str]]:
    """The case on the new clock, its hourly tables on the new steps, and what to say of them."""
    new = given.horizon
    if not new or not new.clock or new == own:
        return case, {}, {}
    carried, said = carried_onto(case, new.clock, new.steps, given.frames)
    settings: dict[str, object] = {**given.clock}
    if new.steps != own.steps:
        settings["look_ahead_steps"], said[assumptions.LOOK_AHEAD] = 0, ""
    return case.with_settings(**settings), carried, said


def _at_the_buses(case: Case, load: pd.DataFrame) -> pd.DataFrame:
    """A total is spread by the buses' `load_mw`, or for lack of those as the case's own load is."""
    own = expected_load(case)
    if list(load.columns) != ["hour", TOTAL] or TOTAL in own or case.buses["load_mw"].any():
        return load
    return spread(load.set_index("hour")[TOTAL], own)
