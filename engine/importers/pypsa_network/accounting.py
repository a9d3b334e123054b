"""Name all that differs from PyPSA's defaults and was not read.

The components and attributes come from PyPSA's own lists, so one that is new to this module is
named too. Only PyPSA's outputs and what is listed here are passed over.
"""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from engine.case.faults import listed
from engine.importers.pypsa_network.parts import Form, Part, Parts

_LABELS = "name type carrier unit location color nice_name length terrain_factor weight"
_REACTIVE = "control q_set v_nom v_mag_pu_set v_mag_pu_min v_mag_pu_max"
_INVESTMENT = (
    "capital_cost overnight_cost discount_rate fom_cost build_year lifetime max_growth "
    "max_relative_growth s_nom_mod e_nom_mod state_of_charge_initial_per_period "
    "cyclic_state_of_charge_per_period e_initial_per_period e_cyclic_per_period"
)
_PASSED = {*_LABELS.split(), *_REACTIVE.split(), *_INVESTMENT.split()}
"""These cannot bear on the linear dispatch of one period."""
_IMPEDANCE = {"x", "r", "g", "b", "num_parallel"}
_PASSED_FOR = {
    "Line": _IMPEDANCE,  # PyPSA works these into the effective reactance
    "Transformer": {*_IMPEDANCE, "model", "tap_ratio", "tap_side", "tap_position"},
    "Generator": {"efficiency"},  # only global constraints use these two, and those are named
    "Carrier": {"co2_emissions"},
    "StorageUnit": {"p_nom_mod"},
}
_PASSED_KINDS = {"LineType", "TransformerType", "SubNetwork", "Shape"}
_NETWORK_FIELDS = {
    *("name", "snapshots_data", "investment_periods_data", "scenarios_data", "components"),
    *("pypsa_version", "meta", "crs", "now", "multi_invest", "committable_big_m"),
    *("objective", "objective_constant", "optimize", "cluster", "statistics", "plot"),
}
"""Those that are mapped or refused; labels and options; and results and methods."""
_WEIGHTINGS = {"objective", "stores", "generators"}


def name_the_unread(parts: Parts) -> None:
    """Add a note for each kind of thing that is left out."""
    conversion, foreign, strays = parts.conversion, set[str](), set[str]()
    for kind in parts.by_kind:
        if kind in _PASSED_KINDS or not (own := parts.of(kind)):
            continue
        foreign |= _foreign_columns(own[0].component)
        strays |= _strays(own[0].component)
        noun = own[0].component.list_name.replace("_", " ")
        if kind != "Carrier" and not any(part.read - {("active", "static")} for part in own):
            conversion.leave_out(f"{noun.capitalize()} are left out", *(p.name for p in own))
            continue
        alike: dict[tuple[str, ...], list[str]] = {}
        for attribute, names in _unread(own):
            alike.setdefault(names, []).append(attribute)
        for names, attributes in alike.items():
            conversion.leave_out(f"Left out of {noun} ({', '.join(attributes)})", *names)
    conversion.leave_out("Fields of the network are left out", *_unread_fields(parts.network))
    conversion.leave_out("Series that belong to no component are left out", *sorted(strays))
    if foreign:
        columns = listed(sorted(foreign))
        conversion.notes.append(f"Columns that PyPSA does not define are not read: {columns}.")


def _unread(own: list[Part]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each input, with the parts that set it and from which it was not read."""
    component = own[0].component
    passed = _PASSED | _PASSED_FOR.get(component.name, set())
    for attribute, about in component.defaults.iterrows():
        if attribute in passed or about["status"].strip() == "Output":
            continue
        given = dict(_given(component, attribute, about["default"], own[0].parts.day.rows))
        names = tuple(
            part.name
            for part in own
            if any(part.name in given[f] and (attribute, f) not in part.read for f in given)
        )
        if names:
            yield attribute, names


def _given(component: Any, attribute: str, default: Any, rows: Any) -> Iterator[tuple[Form, Any]]:
    """For each form of an attribute, the names of the parts where it is not the default."""

    def differs(values: Any) -> Any:
        return values.notna() & (values != default)

    if attribute in component.static:
        yield "static", {*component.static.index[differs(component.static[attribute])]}
    if not (series := component.dynamic.get(attribute, pd.DataFrame())).empty:
        yield "series", {*series.columns[differs(series.iloc[rows]).any()]}
    if not (curves := component.piecewise.get(attribute, pd.DataFrame())).empty:
        yield "piecewise", {*curves.dropna(how="all", axis=1).columns.get_level_values(0)}


def _foreign_columns(component: Any) -> set[str]:
    frames = {**component.dynamic, **component.piecewise}
    given = {*component.static, *(key for key, frame in frames.items() if not frame.empty)}
    return given - {*component.defaults.index, "v_nom"}  # which PyPSA copies from the buses


def _strays(component: Any) -> set[str]:
    names = {name for frame in component.dynamic.values() for name in frame.columns.tolist()}
    return names.difference(component.static.index)


def _unread_fields(network: Any) -> list[str]:
    fields = {key.lstrip("_"): value for key, value in vars(network).items()}
    unknown = [key for key in fields if key not in _NETWORK_FIELDS and _is_set(fields[key])]
    return unknown + [f"{k} weighting" for k in network.snapshot_weightings if k not in _WEIGHTINGS]


def _is_set(value: Any) -> bool:
    return value is not None and not (pd.api.types.is_scalar(value) and not value)
