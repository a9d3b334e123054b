"""What sits on a bus. Each kind of device says in one file all that it adds to a day.

The model, the cuts, the diagnosis, the result, the exports and the figures loop over the devices.
docs/development.md shows how to add one.
"""

import pkgutil
from importlib import import_module

from engine.case.schema import DEVICE_TABLES
from engine.devices.device import Device


def _kinds() -> tuple[type[Device], ...]:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    found = {kind.table: kind for kind in Device.__subclasses__()}
    if unmatched := found.keys() ^ DEVICE_TABLES.keys():
        raise ImportError(f"{min(unmatched)} needs both a device table and a file in {__name__}")
    return tuple(found[table] for table in DEVICE_TABLES)


KINDS = _kinds()
"""One for each table of devices, in the schema's order."""
