"""PyPSA itself opens a netCDF file or a folder of CSV files."""

import logging
import re
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from engine.case.faults import file_error
from engine.case.files import file_path

_ONE_READER = threading.Lock()  # neither HDF5 nor PyPSA's options are safe across threads
_NETWORK_FILES = {"network", "snapshots", "investment_periods", "scenarios"}


def read_network(source: str, files: Mapping[str, bytes]) -> Any:
    """The network, with its types applied and its per-unit values worked out."""
    try:
        import pypsa  # noqa: PLC0415 - an optional extra, and slow to import
    except ImportError as error:
        cause = "is a PyPSA network; to read it, install the extra: pip install '.[pypsa]'"
        raise file_error(source, cause) from error
    if not (log := logging.getLogger("pypsa")).level:  # importing it makes it talk of every step
        log.setLevel(logging.WARNING)
    options = pypsa.option_context(
        "general.allow_network_requests", False, "api.legacy_string_dtype", True
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, _ONE_READER, options:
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


def unread_files(network: Any, files: Mapping[str, bytes]) -> list[str]:
    """The CSV files that are named after nothing that PyPSA knows."""
    known = {*network.components.keys(), *_NETWORK_FILES}
    paths = map(file_path, files if len(files) > 1 else ())
    return [path.name for path in paths if path.stem.partition("-")[0] not in known]
