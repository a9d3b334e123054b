"""The check of each kind of device: a file named after its table, with one `DeviceCheck` in it."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules

from engine.case import DEVICE_TABLES
from engine.verification.device import DeviceCheck


def device_checks() -> dict[str, type[DeviceCheck]]:
    """The checks that there are, by table and in the schema's order."""
    files = {module.name for module in iter_modules(__path__)}
    return {table: _check_in(f"{__name__}.{table}") for table in DEVICE_TABLES if table in files}


def _check_in(module: str) -> type[DeviceCheck]:
    found = [
        value
        for value in vars(import_module(module)).values()
        if isinstance(value, type) and issubclass(value, DeviceCheck) and value.__module__ == module
    ]
    if len(found) != 1:
        raise TypeError(f"{module} must define one DeviceCheck, but has {len(found)}")
    return found[0]
