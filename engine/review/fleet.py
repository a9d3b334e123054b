"""What each kind of device does in a schedule, in one form for tables, exports and figures."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.devices.device import Device
from engine.devices.parts import Port
from engine.results.dispatch import Dispatch
from engine.results.result import Schedule
from engine.system import System


@dataclass(frozen=True, eq=False)
class Fleet:
    """One device's members. Powers are by scenario, hour and member."""

    device: Device
    on: Flags
    """Hours by members."""
    dispatch: Dispatch

    @property
    def inertia_mws(self) -> Floats:
        """Hours by members."""
        return self.on * self.device.inertia_mws

    @property
    def output_mw(self) -> Floats:
        """What each delivers, net of what it draws. For a link, that is its flow."""
        return self._through({port.series: port for port in self.device.ports[::-1]}.values())

    @property
    def supply_mw(self) -> Floats:
        """What each adds to the system as a whole."""
        return self._through(self.device.ports)

    @property
    def reserve_mw(self) -> Floats:
        """What each holds, of all products."""
        held = self.device.reserve_series
        return self.dispatch.series[held] if held else self._through([])

    def _through(self, ports: Iterable[Port]) -> Floats:
        none = np.zeros((*self.dispatch.total_reserve_mw.shape, len(self.device)))
        return sum((self.dispatch.series[port.series] * port.sign for port in ports), none)


def shown_status(system: System, schedule: Schedule) -> dict[str, pd.DataFrame]:
    """The on/off tables. A stored one may have virtual inertia on where that gives nothing."""
    status = dict(schedule.status)
    for switch, device in system.switches.items():
        if device.inertia_source == "Virtual":
            gives = pd.Series(device.may_be_on.any(axis=0), device.names)
            status[switch.entry] = status[switch.entry].mul(gives, axis=0)
    return status


def fleets(system: System, schedule: Schedule) -> list[Fleet]:
    """One for each device that has members."""
    decisions = system.decisions(shown_status(system, schedule))
    present = filter(len, system.devices)
    return [Fleet(each, each.status(decisions) > 0, schedule.dispatch) for each in present]
