"""The tables of a case: the one source for reading, checks, writing, editing and the docs."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from engine.case.values import ANY, NON_NEGATIVE, POSITIVE, PROBABILITY, Range


@dataclass(frozen=True)
class Column:
    """One column. A blank cell takes `default`, or the cell in column `default_from`."""

    name: str
    help: str
    unit: str = ""
    range: Range = NON_NEGATIVE
    default: float | str | None = None
    default_from: str | None = None
    kind: Literal["text", "number", "integer", "flag"] = "number"
    axis: bool = False
    """Whether it helps the first column to tell one row from another."""
    refers_to: tuple[str, ...] = ()
    """The tables, in one of which each cell must name a row. For `series`, each heading must."""
    network_needs: bool = False
    """Whether a blank is a fault in a case that has buses."""

    @property
    def required(self) -> bool:
        """Whether every row must fill this column."""
        return self.default is None and self.default_from is None


@dataclass(frozen=True)
class Table:
    """One table. Its first column names a row, unless `series` columns follow the fixed ones."""

    name: str
    help: str
    columns: tuple[Column, ...]
    required: bool = False
    series: Column | None = None
    device: bool = False
    """Whether each row is a device on a bus. The first column's name is then the word for one."""
    noun: str = ""
    """What a count calls one row, if not by the first column's name."""
    most: int = 5_000
    """The limit on the rows of a table in COUNTED_TABLES."""
    every_hour: bool = False
    """Whether a table with `series` must be complete. If not, what it leaves out is zero."""

    @property
    def key(self) -> str:
        """The name of the first column."""
        return self.columns[0].name

    @property
    def keys(self) -> list[str]:
        """The columns that together tell one row from another: the first, and any axis."""
        return [self.key, *(column.name for column in self.columns[1:] if column.axis)]

    @property
    def owner(self) -> str | None:
        """The table whose rows give their names to the `series` columns."""
        return self.series.refers_to[0] if self.series and self.series.refers_to else None


def _name(name: str, description: str, *refers_to: str, default: str | None = None) -> Column:
    return Column(name, description, default=default, kind="text", refers_to=refers_to)


ROUNDING_MW = 0.05
"""So far may an available output lie below zero, or above the capacity."""
_METERED = Range(0, slack=ROUNDING_MW)
_UNKNOWN = math.nan
_BUS = replace(
    _name("bus", "Where it connects. Needed only with a network.", "buses", default=""),
    network_needs=True,
)
_UNIT = _name("unit", "The unit's name.", "units")
_HOUR = Column(
    "hour", "The step of the day, counted from 1.", range=Range(1), kind="integer", axis=True
)
_RESERVE_COST = Column("reserve_cost", "Price of holding reserve.", "per MW and hour", default=0)
_ASSUMED = Column(
    "inertia_assumed",
    "Marks the inertia as an assumption. A result that rests on it says so.",
    default=False,
    kind="flag",
)

_OUTPUT_COST = Column("energy_cost", "Price of output; negative for a subsidy.", "per MWh", ANY, 0)

_UNITS = (
    _name("unit", "The unit's name."),
    _BUS,
    Column("p_min_mw", "Least output while running.", "MW", default=0),
    Column("p_max_mw", "Greatest output; 0 for a synchronous condenser.", "MW"),
    Column("rating_mva", "The machine's rating. Blank: p_max_mw.", "MVA", POSITIVE, _UNKNOWN),
    Column("inertia_s", "Inertia constant, on the rating.", "s"),
    _ASSUMED,
    Column("energy_cost", "Price of output.", "per MWh", ANY),
    Column("no_load_cost", "Cost of running, whatever the output.", "per hour", ANY, default=0),
    Column("startup_cost", "Cost of a start.", "per start", default=0),
    Column("shutdown_cost", "Cost of a stop.", "per stop", default=0),
    Column("ramp_up_mw_h", "Fastest rise in output. Blank: no limit.", "MW/h", default=math.inf),
    Column("ramp_down_mw_h", "Fastest fall in output. Blank: no limit.", "MW/h", default=math.inf),
    Column("startup_mw", "Most output in the step of a start.", "MW", default_from="p_max_mw"),
    Column("shutdown_mw", "Most output in the step before a stop.", "MW", default_from="p_max_mw"),
    Column("min_up_h", "Shortest run, rounded up to whole steps.", "h", default=1),
    Column("min_down_h", "Shortest rest, rounded up to whole steps.", "h", default=1),
    Column(
        "initial_h", "Time on (+) or off (-) before the day. Blank: unknown.", "h", ANY, _UNKNOWN
    ),
    Column("initial_mw", "Output just before the day. Blank: unknown.", "MW", default=_UNKNOWN),
    Column("reserve_max_mw", "Most primary reserve that it can hold.", "MW"),
    _RESERVE_COST,
    Column("must_run", "Keeps the unit on, but for its outages.", default=False, kind="flag"),
    Column("can_trip", "Whether secure_trips covers its trip.", default=True, kind="flag"),
    _name("group", "The group that it counts towards.", "groups", default=""),
)
_WIND_FARMS = (
    _name("farm", "The farm's name."),
    _BUS,
    Column("capacity_mw", "Installed capacity.", "MW", POSITIVE),
    Column("inertia_s", "Virtual inertia constant (Hw), on capacity_mw.", "s", default=0),
    _ASSUMED,
    Column("reserve_max_mw", "Most reserve while it provides inertia.", "MW", default=0),
    _RESERVE_COST,
    Column("inertia_cost", "Cost of providing virtual inertia.", "per hour", default=0),
    _OUTPUT_COST,
    Column(
        "storage_mw",
        "Storage power for virtual inertia, which caps the Hw credited. Blank: no cap.",
        "MW",
        default=_UNKNOWN,
    ),
)
_BUSES = (
    _name("bus", "The bus's name."),
    _name("area", "Its area. A line between two areas is a tie line.", default=""),
    Column("load_mw", "Its weight when a total or an area's load is spread.", "MW", ANY, 0),
    Column("x", "Position on a diagram, left to right.", range=ANY, default=_UNKNOWN),
    Column("y", "Position on a diagram, bottom to top.", range=ANY, default=_UNKNOWN),
)
_SHIFT = Column(
    "shift_deg",
    "A fixed phase shift; positive holds the flow back.",
    "degrees",
    Range(-180, 180),
    0,
)
_LINES = (
    _name("line", "The line's name."),
    _name("from_bus", "The bus that a positive flow leaves.", "buses"),
    _name("to_bus", "The bus that a positive flow reaches.", "buses"),
    Column("reactance_pu", "Series reactance; not zero.", "p.u.", ANY),
    Column("limit_mw", "Greatest flow either way. Blank: no limit.", "MW", default=math.inf),
    Column(
        "emergency_mw",
        "The same after an outage. Blank: that hour's limit.",
        "MW",
        POSITIVE,
        _UNKNOWN,
    ),
    Column("can_trip", "Whether secure_line_outages covers its loss.", default=True, kind="flag"),
    _SHIFT,
)
_STORAGE = (
    _name("store", "The store's name."),
    _BUS,
    Column("discharge_mw", "Greatest discharge.", "MW", POSITIVE),
    Column("charge_mw", "Greatest charge. Blank: discharge_mw.", "MW", default=_UNKNOWN),
    Column("energy_mwh", "What it holds when full.", "MWh", POSITIVE),
    Column("charge_efficiency", "The share of a charge that is stored.", "", PROBABILITY, 1),
    Column("discharge_efficiency", "The share of what is drawn that is given.", "", PROBABILITY, 1),
    Column("initial_mwh", "Level before the day. Blank: half full.", "MWh", default=_UNKNOWN),
    Column("final_mwh", "Least level after the day. Blank: initial_mwh.", "MWh", default=_UNKNOWN),
    Column("energy_cost", "Price of discharge.", "per MWh", default=0),
    Column("inertia_mws", "Virtual inertia that it can provide.", "MW·s", default=0),
    Column("inertia_cost", "Cost of providing it.", "per hour", default=0),
)
_LINKS = (
    _name("link", "The link's name."),
    _name(
        "from_bus", "The bus that a positive flow leaves. Blank: a neighbour.", "buses", default=""
    ),
    replace(_BUS, name="to_bus", help="The bus that it reaches. Needed only with a network."),
    Column("max_mw", "Greatest flow.", "MW", ANY),
    Column("min_mw", "Least flow. Blank: minus max_mw.", "MW", ANY, _UNKNOWN),
    Column("energy_cost", "Price of the flow, which an export earns.", "per MWh", ANY, 0),
    Column("can_trip", "Whether secure_trips covers its import.", default=True, kind="flag"),
)
_PRODUCTS = (
    _name("product", "The product's name."),
    Column("trigger_hz", "The drop that starts it. Blank: the dead band.", "Hz", default=_UNKNOWN),
    Column("delay_s", "From the trigger to the start of its ramp.", "s", default=0),
    Column("delivery_s", "The length of its ramp.", "s", POSITIVE),
    Column("duration_min", "For how long a store must be able to give it.", "min", default=15),
    Column("max_mw", "The most that is held. Blank: no cap.", "MW", default=math.inf),
    Column("market_mw", "What can be bought from providers outside the case.", "MW", default=0),
    Column("market_cost", "Price of that.", "per MW and hour", default=0),
)
_OFFERS = (
    _name("provider", "A unit, farm, store or link.", "units", "wind_farms", "storage", "links"),
    replace(_name("product", "A row of products; for a store or a link, also primary."), axis=True),
    Column("max_mw", "The most that it can hold.", "MW"),
    Column("cost", "Price of holding it.", "per MW and hour", default=0),
)
_HOURLY_PRICE = Column("energy_cost", "Replaces the usual price.", "per MWh", ANY, _UNKNOWN)
_UNIT_HOURS = (
    _UNIT,
    _HOUR,
    Column("p_min_mw", "Replaces the least output.", "MW", default=_UNKNOWN),
    Column(
        "p_max_mw",
        "Replaces the greatest. Below the least, the unit is off.",
        "MW",
        default=_UNKNOWN,
    ),
    _HOURLY_PRICE,
)
_LINK_HOURS = (
    _name("link", "The link's name.", "links"),
    _HOUR,
    Column("min_mw", "Replaces the least flow.", "MW", ANY, _UNKNOWN),
    Column("max_mw", "Replaces the greatest flow.", "MW", ANY, _UNKNOWN),
    _HOURLY_PRICE,
)
_LINE_HOURS = (
    _name("line", "The line's name.", "lines"),
    _HOUR,
    Column("limit_mw", "Replaces the usual limit.", "MW", default=_UNKNOWN),
    replace(_SHIFT, help="Replaces the usual phase shift.", default=_UNKNOWN),
)
_RENEWABLES = (
    _name("plant", "The plant's name."),
    _BUS,
    Column(
        "inertia_mws", "Stored energy, counted in the hours when it has output.", "MW·s", default=0
    ),
    _ASSUMED,
    _OUTPUT_COST,
)
_HOURS = (
    _HOUR,
    Column(
        "base_reserve_mw",
        "Replaces the reserve from base_reserve_fraction.",
        "MW",
        default=_UNKNOWN,
    ),
    Column("disturbance_mw", "Replaces the setting.", "MW", default=_UNKNOWN),
    Column(
        "confidence", "Replaces the setting when risk_scope is hour.", "", PROBABILITY, _UNKNOWN
    ),
    Column(
        "wind_forecast_mw",
        "The total's forecast, for wind_history. Blank: from the scenarios.",
        "MW",
        default=_UNKNOWN,
    ),
)
_UNIT_STATUS = (
    _UNIT,
    _HOUR,
    Column("on", "True forces the unit on; false takes it out.", kind="flag"),
)

_TABLES = (
    Table("units", "Thermal units, one a row.", _UNITS, required=True, device=True),
    Table(
        "unit_status",
        "Hours in which a unit is out or forced on. The solver chooses in all others.",
        _UNIT_STATUS,
    ),
    Table(
        "cost_curves",
        "Points of a convex cost curve, which replaces the unit's energy_cost and no_load_cost.",
        (
            _UNIT,
            Column(
                "output_mw", "Output. The points must span p_min_mw to p_max_mw.", "MW", axis=True
            ),
            Column("cost_per_h", "The whole cost of running at that output.", "per hour", ANY),
        ),
    ),
    Table(
        "start_costs",
        "The cost of a start by time off, which replaces the unit's startup_cost.",
        (
            _UNIT,
            Column(
                "off_h",
                "The row holds from this time off. The first also holds below.",
                "h",
                axis=True,
            ),
            Column("cost", "Cost of the start; no less than after a shorter time.", "per start"),
        ),
    ),
    Table(
        "wind_farms",
        "Wind farms with storage, one a row.",
        _WIND_FARMS,
        device=True,
        noun="wind farm",
        most=2_000,
    ),
    Table(
        "load",
        "Demand in each hour. This table sets the length of the day.",
        (_name("scenario", "Gives each scenario its own load.", default=""), _HOUR),
        required=True,
        series=Column(
            "total, or each area, or each bus",
            "Demand; negative at a bus that feeds in.",
            "MW",
            ANY,
        ),
        every_hour=True,
    ),
    Table(
        "wind",
        "Available wind in each scenario and hour. Needed when there are wind farms.",
        (_name("scenario", "The scenario's name."), _HOUR),
        series=Column(
            "total, or each farm",
            "Available output. A total is spread by capacity.",
            "MW",
            _METERED,
            refers_to=("wind_farms",),
        ),
        every_hour=True,
    ),
    Table(
        "scenarios",
        "The order and weight of the scenarios. Without it they are equally likely.",
        (
            _name("scenario", "The scenario's name."),
            Column("probability", "Its probability; the column sums to 1.", range=PROBABILITY),
        ),
    ),
    Table(
        "buses",
        "The network's nodes. Without buses and lines the system is one node.",
        _BUSES,
        most=10_000,
    ),
    Table(
        "lines",
        "Lines and transformers, one a row. Parallel lines are allowed.",
        _LINES,
        most=20_000,
    ),
    Table(
        "renewables",
        "Solar, hydro and other plants that need no commitment.",
        _RENEWABLES,
        device=True,
        noun="other plant",
    ),
    Table(
        "renewable_output",
        "What each of those plants can give. Needed when there are such plants.",
        (_HOUR,),
        series=Column("each plant", "Available output.", "MW", _METERED, refers_to=("renewables",)),
        every_hour=True,
    ),
    Table(
        "renewable_minimum",
        "Output that must be taken from those plants. An absent plant or hour has none.",
        (_HOUR,),
        series=Column("any plant", "Least output.", "MW", refers_to=("renewables",)),
    ),
    Table("storage", "Batteries and other stores, one a row.", _STORAGE, device=True),
    Table("links", "Interconnectors and DC lines, whose flow is chosen.", _LINKS, device=True),
    Table(
        "products",
        "Response products besides primary, which the settings describe.",
        _PRODUCTS,
        device=True,
        most=20,
    ),
    Table(
        "offers",
        "Who can hold each product. Units and farms offer primary in their own rows.",
        _OFFERS,
    ),
    Table(
        "groups",
        "Sets of units with a limit on how many run in any hour.",
        (
            _name("group", "The group's name."),
            Column("min_running", "How many of its units must run.", default=0, kind="integer"),
            Column(
                "max_running", "How many may run. Blank: all.", default=math.inf, kind="integer"
            ),
        ),
    ),
    Table(
        "unit_hours",
        "A unit's range and price in single hours. A blank keeps the usual.",
        _UNIT_HOURS,
    ),
    Table(
        "link_hours",
        "A link's range and price in single hours. A blank keeps the usual.",
        _LINK_HOURS,
    ),
    Table(
        "line_hours",
        "A line's limit and shift in single hours. A blank keeps the usual.",
        _LINE_HOURS,
    ),
    Table(
        "wind_history",
        "Past forecasts of the total wind, beside what then blew. Fresh wind takes their errors.",
        (
            _name("time", "When the interval began, such as 2025-03-01 14:00."),
            Column("forecast_mw", "The day-ahead forecast. Blank: unknown.", "MW", ANY, _UNKNOWN),
            Column("actual_mw", "What was available. Blank: unknown.", "MW", ANY, _UNKNOWN),
        ),
    ),
    Table(
        "assumptions",
        "What was assumed or reused in making the case. Every result repeats it.",
        (
            _name("subject", "What it is about, such as load or reserve limits."),
            _name("text", "What a reader should know."),
        ),
    ),
    Table("hours", "Values for single hours. A blank or an absent hour keeps the setting.", _HOURS),
    Table(
        "settings",
        "Settings that differ from their defaults, one a row.",
        (
            _name("setting", "The setting's name."),
            _name("value", "Its value. Blank: the default.", default=""),
        ),
    ),
)
TABLES = {table.name: table for table in _TABLES}
COMPLETE_TABLES = tuple(name for name, table in TABLES.items() if table.every_hour)
DEVICE_TABLES = {table.name: table for table in _TABLES if table.device}
COUNTED_TABLES = DEVICE_TABLES | {name: TABLES[name] for name in ("buses", "lines")}
TOTAL = "total"
PRIMARY = "primary"
"""The product that the settings describe."""
