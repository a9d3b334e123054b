"""A PyPSA network, read by PyPSA itself from netCDF or from its CSV files."""

import re
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from engine.case.faults import file_error
from engine.case.files import file_path
from engine.case.limits import check_counts
from engine.case.schema import DEVICE_TABLES, TOTAL
from engine.importers.conversion import ASSUMED_INERTIA, ASSUMED_RESERVE, Conversion, stem
from engine.importers.pypsa_generators import add_generators
from engine.importers.request import Extras

_BASE_MVA = 100  # PyPSA's per-unit values are on 1 MVA
_LEFT_OUT = {
    "links": "Links",
    "storage_units": "Storage units",
    "stores": "Stores",
    "shunt_impedances": "Shunts",
    "global_constraints": "Global constraints",
}
_ONE_READER = threading.Lock()  # neither HDF5 nor PyPSA's options are safe across threads


def convert(source: str, files: Mapping[str, bytes], _extras: Extras) -> Conversion:
    """Map the AC part of the network, with the settings that give PyPSA's own optimum."""
    network = _read(source, files)
    if network.has_investment_periods or network.has_scenarios:
        raise file_error(source, "has investment periods or scenarios; export one of them alone")
    check_counts(steps=len(network.snapshots))
    weights = network.snapshot_weightings["objective"]
    if weights.nunique() != 1:
        raise file_error(source, "its snapshot weightings differ; a case needs steps of one length")
    step_h = float(weights.iloc[0])
    conversion = Conversion(
        source,
        name=stem(source) if network.name in {"", "Unnamed Network"} else network.name,
        step_minutes=round(60 * step_h, 6),
        frequency_security=False,
        shed_cost="forbidden",
    )
    carrier = network.buses["carrier"]
    others = carrier.index[carrier != "AC"] if (carrier == "AC").any() else carrier.index[:0]
    conversion.note_of("Left out with all that is on them, as buses that are not AC", *others)
    meshed = _add_network(conversion, network, others)
    _add_load(conversion, network, others, meshed=meshed)
    add_generators(conversion, network, _active(conversion, network.generators, others), step_h)
    if not meshed:
        for table in DEVICE_TABLES:
            conversion.rows[table] = [row | {"bus": None} for row in conversion.rows.get(table, [])]
    for table, noun in _LEFT_OUT.items():
        conversion.note_of(f"{noun} are left out", *getattr(network, table).index)
    conversion.notes += [
        "As in PyPSA: one scenario, no shedding, no overload, and frequency security off.",
        ASSUMED_INERTIA,
        f"{ASSUMED_RESERVE}, at no cost.",
    ]
    conversion.settings["overload_cost"] = "forbidden"
    return conversion


def _read(source: str, files: Mapping[str, bytes]) -> Any:
    try:
        import pypsa  # noqa: PLC0415 - an optional extra, and slow to import
    except ImportError as error:
        cause = "is a PyPSA network; to read it, install the extra: pip install '.[pypsa]'"
        raise file_error(source, cause) from error
    offline = pypsa.option_context("general.allow_network_requests", False)
    with tempfile.TemporaryDirectory() as scratch, _ONE_READER, offline:
        path = Path(scratch)
        if len(files) == 1:
            path /= "network.nc"
            path.write_bytes(*files.values())
        else:
            for name, data in files.items():
                if re.fullmatch(r"[\w-]{1,100}\.csv", base := file_path(name).name):
                    (path / base).write_bytes(data)
        try:
            network = pypsa.Network(path)
            network.calculate_dependent_values()
        except Exception as error:  # a damaged network surfaces as almost any type of error
            said = str(error).replace(str(path), source)
            raise file_error(source, f"PyPSA cannot read it ({said})") from error
    return network


def _active(conversion: Conversion, table: Any, other_buses: Any) -> Any:
    conversion.note_of("Left out, as they are not active", *table.index[~table["active"]])
    ends = table[[column for column in ("bus", "bus0", "bus1") if column in table]]
    return table[table["active"] & ~ends.isin(list(other_buses)).any(axis=1)]


def _add_network(conversion: Conversion, network: Any, other_buses: Any) -> bool:
    """Add the buses and branches, and tell whether there are any branches."""
    for kind, table in (("Line", network.lines), ("Transformer", network.transformers)):
        share = network.get_switchable_as_dense(kind, "s_max_pu")
        for name, branch in _active(conversion, table, other_buses).iterrows():
            rating = branch.s_nom
            if branch.s_nom_extendable:
                rating = branch.s_nom_opt or rating
                conversion.note_of("Extendable branches keep their optimised or given size", name)
            if share[name].nunique() > 1:
                conversion.note_of("A rating that varies is held at its least", name)
            if branch.get("phase_shift", 0):
                conversion.note_of("Phase shifts are taken as zero, which changes the flows", name)
            conversion.add(
                "lines",
                line=f"{kind} {name}" if kind != "Line" and name in network.lines.index else name,
                from_bus=branch.bus0,
                to_bus=branch.bus1,
                reactance_pu=_BASE_MVA * branch.x_pu_eff,
                limit_mw=rating * share[name].min(),
            )
    buses = network.buses.drop(other_buses)
    if "lines" not in conversion.rows:
        if len(buses) > 1:
            conversion.notes.append("No line joins the buses, so they are merged into one node.")
        return False
    placed = buses[["x", "y"]].to_numpy().any()
    for name, bus in buses.iterrows():
        conversion.add("buses", bus=name, **({"x": bus.x, "y": bus.y} if placed else {}))
    return True


def _add_load(conversion: Conversion, network: Any, other_buses: Any, *, meshed: bool) -> None:
    loads = _active(conversion, network.loads, other_buses)
    demand = -network.get_switchable_as_dense("Load", "p_set")[loads.index] * loads["sign"]
    by_bus = demand.T.groupby(loads["bus"]).sum().T
    if meshed and not loads.empty:
        conversion.hourly("load", {bus: by_bus[bus] for bus in by_bus})
    elif not loads.empty:
        conversion.hourly("load", {TOTAL: np.sum(by_bus, axis=1)})
    else:
        raise file_error(conversion.source, "has no loads")
