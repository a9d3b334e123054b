"""The checked, immutable case that the rest of the engine works from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from engine.case.areas import never_pooled, synchronous_areas
from engine.case.checks.status import UnitStatus
from engine.case.draft import LoadBasis
from engine.case.faults import CaseError, Fault
from engine.case.operators import OPERATORS
from engine.case.products import as_setting, names_in, unknown_off, with_preset, wrong_triggers
from engine.case.schema import DEVICE_TABLES, TOTAL
from engine.case.settings import Settings, parse_settings


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """A power system, its day and its settings. Get one from `read_case` or `case_from_frames`.

    Each table is returned as a copy, with every column present and its defaults filled in.
    The tables hold all scenarios, whatever `settings.scenarios` says. `notes` tells, in plain
    sentences, how the files were interpreted wherever they left the plain form.
    """

    _tables: Mapping[str, pd.DataFrame]
    load_basis: LoadBasis
    settings: Settings
    notes: tuple[str, ...] = ()

    def with_settings(self, /, **changes: object) -> "Case":
        """Return this case with other settings, typed or as text; raise CaseError on a fault.

        Another ``operator`` first brings its preset, and switches the case's own products off.
        """
        values = {**self.settings.to_dict(), **changes}
        settings, faults = parse_settings(values, scenario_count=len(self.scenarios))
        if settings.operator != self.settings.operator and settings.operator in OPERATORS:
            return self.with_preset(settings.operator).with_settings(**changes)
        if not faults:
            products = self._tables["products"]
            causes = [*unknown_off(list(products.index), settings)]
            causes += wrong_triggers(products["trigger_hz"], settings).values()
            securing = settings.frequency_security and not self.settings.frequency_security
            if securing and len(areas := list(synchronous_areas(self))) > 1:
                causes.append(f"frequency_security: {never_pooled(areas)}")
            faults = [Fault("settings", None, None, cause) for cause in causes]
        timing = ("step_minutes", "reserve_in_ramps")
        if not faults and any(getattr(settings, n) != getattr(self.settings, n) for n in timing):
            conflicts = UnitStatus.of(self._tables, settings).faults
            faults = [replace(fault, row=None) for fault in conflicts]
        if faults:
            raise CaseError(faults)
        return replace(self, settings=settings)

    def with_preset(self, name: str) -> "Case":
        """This case with an operator's limits and products, even if it names them already."""
        from engine.case.frames import replace_tables  # noqa: PLC0415 - which imports this module

        operator, tables = OPERATORS[name], map(self.table, ("products", "offers", "storage"))
        own = [
            product for product in self.table("products").index if product not in operator.products
        ]
        values = {**operator.settings, "operator": name, "products_off": as_setting(own)}
        limited = replace(self, settings=Settings.from_dict(self.settings.to_dict() | values))
        return replace(replace_tables(limited, **with_preset(operator, *tables)), notes=self.notes)

    def has_tables_of(self, other: "Case") -> bool:
        """Whether the two differ in their settings at most."""
        return all(
            frame is other._tables[name] or frame.equals(other._tables[name])
            for name, frame in self._tables.items()
        )

    def in_force(self) -> "Case":
        """This case without the products that are switched off, or their offers."""
        if not (off := names_in(self.settings.products_off)):
            return self
        offers = self._tables["offers"]
        kept = {
            "products": self._tables["products"].drop(off, errors="ignore"),
            "offers": offers[~offers.index.isin(off, level="product")],
        }
        return replace(self, _tables={**self._tables, **kept})

    @cached_property
    def trips(self) -> list[tuple[str, int]]:
        """Each outage that overrides its unit's other rules: the unit, and its first hour off."""
        return UnitStatus.of(self._tables, self.settings).trips

    @property
    def name(self) -> str:
        """What the case is called."""
        return self.settings.name

    @property
    def units(self) -> pd.DataFrame:
        """Thermal units by name. An unknown initial state is NaN."""
        return self.table("units")

    @property
    def unit_status(self) -> pd.DataFrame:
        """Whether a unit is `on`, by unit and hour, for the hours in which that is fixed."""
        return self.table("unit_status")

    @property
    def cost_curves(self) -> pd.DataFrame:
        """The hourly cost of running, by unit and rising output, for units that have a curve."""
        return self.table("cost_curves")

    @property
    def start_costs(self) -> pd.DataFrame:
        """The cost of a start, by unit and rising time off, for the units that have several."""
        return self.table("start_costs")

    @property
    def wind_farms(self) -> pd.DataFrame:
        """Wind farms by name."""
        return self.table("wind_farms")

    @property
    def renewables(self) -> pd.DataFrame:
        """Other renewable plants by name."""
        return self.table("renewables")

    @property
    def buses(self) -> pd.DataFrame:
        """Buses by name; empty when the system is one node."""
        return self.table("buses")

    @property
    def lines(self) -> pd.DataFrame:
        """Lines by name. `limit_mw` is infinite where there is no limit."""
        return self.table("lines")

    @property
    def scenarios(self) -> pd.DataFrame:
        """Each scenario's probability, as given: the sum may miss 1 by a rounding error."""
        return self.table("scenarios")

    @property
    def load(self) -> pd.DataFrame:
        """Demand in MW by hour, or by scenario and hour. `load_basis` says what a column is."""
        return self.table("load")

    @property
    def wind(self) -> pd.DataFrame:
        """Available wind in MW by scenario and hour. `wind_basis` says what a column is."""
        return self.table("wind")

    @property
    def wind_basis(self) -> Literal["farm", "total"]:
        """Whether `wind` has a column for each farm, or one total."""
        return "total" if TOTAL in self._tables["wind"] else "farm"

    @property
    def renewable_output(self) -> pd.DataFrame:
        """Available output in MW by hour, a column for each plant."""
        return self.table("renewable_output")

    @property
    def renewable_minimum(self) -> pd.DataFrame:
        """Output that must be taken, in MW by hour, a column for each plant that has any."""
        return self.table("renewable_minimum")

    @property
    def hours(self) -> pd.DataFrame:
        """A row for every hour, with NaN wherever the setting applies."""
        return self.table("hours")

    @property
    def operating_steps(self) -> int:
        """The steps that are to be run: all but those of the look-ahead."""
        return max(len(self._tables["hours"]) - self.settings.look_ahead_steps, 1)

    def table(self, name: str) -> pd.DataFrame:
        """Any table but the settings, by its name."""
        return self._tables[name].copy(deep=False)  # pandas copies the data on the first write

    def device_counts(self) -> dict[str, int]:
        """How many devices there are of each kind that the case has, by the word for one."""
        return {
            table.noun or table.key: count
            for name, table in DEVICE_TABLES.items()
            if (count := len(self._tables[name]))
        }

    def __repr__(self) -> str:
        sizes = (
            f"{name}={len(self._tables[name])}"
            for name in ("units", "wind_farms", "buses", "hours", "scenarios")
        )
        return f"Case({self.name!r}, {', '.join(sizes)})"
