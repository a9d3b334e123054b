"""The settings of a study: their defaults, their meaning and the values that they may take."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal

from engine.case.faults import CaseError, Fault, likely
from engine.case.operators import NO_OPERATOR, OPERATORS
from engine.case.reading import measures
from engine.case.reading.headings import Match, match, spellings
from engine.case.reading.numbers import respell
from engine.case.times import Clock, read_clock
from engine.case.values import (
    FLAGS,
    NON_NEGATIVE,
    POSITIVE,
    PROBABILITY,
    SHARE,
    Range,
    flag_fault,
    number_fault,
)

FORMAT_VERSION = 1
FORBIDDEN = "forbidden"

Kind = Literal["text", "integer", "number", "price", "flag", "choice"]
Value = str | int | float | bool | None


@dataclass(frozen=True)
class Setting:
    """How one setting is shown and read.

    A `price` is a number or "forbidden". Where `unset` holds a word, that word, a blank and None
    all mean "no value".
    """

    name: str
    default: Value
    label: str
    help: str
    kind: Kind = "number"
    unit: str = ""
    range: Range = NON_NEGATIVE
    choices: tuple[str, ...] = ()
    unset: str | None = None

    @property
    def is_numeric(self) -> bool:
        """Whether the value may be a number."""
        return self.kind in {"integer", "number", "price"}

    @property
    def own_unit(self) -> str:
        """The unit, as `reading.measures` names it."""
        return measures.own_unit(self.unit, self.range.high)

    def scale(self, found: Match) -> float:
        """Return the worth of the unit stated beside the name; raise ValueError if it has none."""
        if not (found.unit and self.own_unit):
            return 1
        scale = measures.factor(found.unit, self.own_unit)
        if scale is None or (scale != 1 and found.named_unit):
            raise ValueError(
                f"is given in '{found.unit}', but must be {measures.described(self.own_unit)}"
            )
        return scale

    def parse(self, value: object, scale: float = 1) -> Value:
        """Return the typed form of a value or its text; raise ValueError with the cause.

        A number may state its unit, as in 95%. If it does not, it is multiplied by `scale`.
        """
        text = "" if value is None else str(value).strip()
        word = text.lower()
        if self.kind == "text":
            return text
        if self.unset and word in {"", self.unset}:
            return None
        if self.kind == "flag":
            if word not in FLAGS:
                raise ValueError(flag_fault(text))
            return FLAGS[word]
        if self.kind == "choice":
            if (word := "_".join(word.replace("-", " ").split())) not in self.choices:
                raise ValueError(f"'{text}' is neither {' nor '.join(self.choices)}")
            return word
        if self.kind == "price" and word in {FORBIDDEN, "inf"}:
            return math.inf
        text, _ = respell(text, None, self.own_unit, scale)
        if cause := number_fault(text, self.range, whole=self.kind == "integer"):
            other = FORBIDDEN if self.kind == "price" else self.unset
            raise ValueError(f"{cause} (or write '{other}')" if other else cause)
        return int(float(text)) if self.kind == "integer" else float(text)


def _setting(default: Value, label: str, description: str, **details: Any) -> Any:
    return field(default=default, metadata={"label": label, "help": description, **details})


@dataclass(frozen=True)
class Settings:
    """Every setting, typed. A forbidden penalty is `math.inf`."""

    name: str = _setting(
        "", "Name", "What the case is called; at first, the file's name.", kind="text"
    )
    format_version: int = _setting(
        FORMAT_VERSION,
        "Format version",
        "The version of the case format.",
        kind="integer",
        range=Range(1),
    )
    step_minutes: float = _setting(
        60.0,
        "Step length",
        "The length of one step; the hour column counts steps.",
        unit="min",
        range=Range(1, 1440),
    )
    start: str = _setting(
        "",
        "Start",
        "When the first step begins, such as 2026-03-29 00:00. Times in the load table set it.",
        kind="text",
    )
    clock_changes: str = _setting(
        "",
        "Clock changes",
        "From which step the clocks change, and by how many minutes: 3:+60. Those times set it.",
        kind="text",
    )
    look_ahead_steps: int = _setting(
        0,
        "Look-ahead",
        "How many of the last steps lie beyond the operating day. The next day starts before them.",
        kind="integer",
    )
    currency: str = _setting(
        "",
        "Currency",
        "That of all costs, such as € or GBP. Units in headings set it.",
        kind="text",
    )
    operator: str = _setting(
        NO_OPERATOR,
        "Preset",
        "Whose limits and response products to take. Any setting that is given overrides it.",
        kind="choice",
        choices=(NO_OPERATOR, *OPERATORS),
    )
    confidence: float = _setting(
        0.95,
        "Confidence (λ)",
        "The least probability that all three frequency limits hold.",
        range=PROBABILITY,
    )
    guarantee: bool = _setting(
        False,
        "Guarantee λ on fresh wind",
        "Whether λ must also hold on wind beyond the scenarios, with 95% confidence.",
        kind="flag",
    )
    risk_scope: str = _setting(
        "day",
        "Risk scope",
        "Whether the confidence applies to the whole day or to each hour.",
        kind="choice",
        choices=("day", "hour"),
    )
    waiver: str = _setting(
        "frequency",
        "Waiver",
        "What a waived scenario drops: its frequency limits, or all its rules and cost.",
        kind="choice",
        choices=("frequency", "scenario"),
    )
    wind_inertia_s: float | None = _setting(
        None,
        "Virtual inertia constant (Hw)",
        "One inertia constant for every wind farm, in place of each farm's own.",
        unit="s",
        unset="own",
    )
    disturbance_fraction: float = _setting(
        0.25,
        "Disturbance, share of wind",
        "The share of the available wind that is suddenly lost.",
        range=SHARE,
    )
    disturbance_mw: float = _setting(
        0.0,
        "Disturbance, at least",
        "The smallest loss to secure, such as the largest infeed.",
        unit="MW",
    )
    frequency_security: bool = _setting(
        True,
        "Frequency security",
        "Whether the schedule must keep the three frequency limits.",
        kind="flag",
    )
    secure_trips: bool = _setting(
        False,
        "Secure trips",
        "Whether the limits must also hold after the trip of any running unit or import.",
        kind="flag",
    )
    secure_line_outages: bool = _setting(
        False,
        "Secure line outages",
        "Whether flows must stay within emergency ratings after the loss of any one line.",
        kind="flag",
    )
    products_off: str = _setting(
        "",
        "Products switched off",
        "Rows of the products table to leave out, with commas between them.",
        kind="text",
    )
    virtual_inertia: bool = _setting(
        True,
        "Virtual inertia",
        "Whether farms and stores may provide inertia, and farms reserve.",
        kind="flag",
    )
    inertia_floor_mws: float = _setting(
        0.0, "Inertia floor", "The least stored energy in every hour.", unit="MW·s"
    )
    snsp_limit: float | None = _setting(
        None,
        "Non-synchronous limit",
        "The largest share of demand that converters and imports may serve.",
        range=SHARE,
        unset="none",
    )
    nominal_hz: float = _setting(
        50.0, "Nominal frequency", "The frequency before the loss.", unit="Hz", range=POSITIVE
    )
    rocof_limit_hz_s: float = _setting(
        0.5, "RoCoF limit", "The fastest that the frequency may fall.", unit="Hz/s", range=POSITIVE
    )
    nadir_limit_hz: float = _setting(
        0.8,
        "Nadir limit",
        "The deepest drop allowed, measured down from nominal.",
        unit="Hz",
        range=POSITIVE,
    )
    qss_limit_hz: float = _setting(
        0.5,
        "Quasi-steady-state limit",
        "The largest lasting drop allowed, measured down from nominal.",
        unit="Hz",
        range=POSITIVE,
    )
    load_shedding_hz: float = _setting(
        1.2,
        "Load-shedding threshold",
        "The drop at which relays shed load; never taken as less than the nadir limit.",
        unit="Hz",
        range=POSITIVE,
    )
    deadband_hz: float = _setting(
        0.015, "Dead band", "The drop at which governors begin to respond.", unit="Hz"
    )
    delivery_s: float = _setting(
        10.0,
        "Reserve delivery time",
        "The time that reserve takes to ramp to its full amount.",
        unit="s",
        range=POSITIVE,
    )
    reserve_duration_min: float = _setting(
        15.0,
        "Reserve duration",
        "For how long a store must be able to give primary reserve.",
        unit="min",
    )
    damping_per_hz: float = _setting(
        0.01,
        "Load damping",
        "The share of load that falls away with each hertz of drop.",
        unit="per Hz",
        range=SHARE,
    )
    base_reserve_fraction: float = _setting(
        0.0,
        "Base reserve",
        "The share of load held as reserve in every scenario and hour.",
        range=SHARE,
    )
    reserve_in_ramps: bool = _setting(
        False,
        "Reserve counts in ramps",
        "Whether reserve counts against ramp, start-up and shut-down limits, as in pglib-uc.",
        kind="flag",
    )
    base_mva: float = _setting(
        100.0,
        "Base power",
        "The base of the reactances. It matters only to phase shifts.",
        unit="MVA",
        range=POSITIVE,
    )
    shed_cost: float = _setting(
        10000.0,
        "Shedding price",
        "The price of load not served, and of surplus output.",
        kind="price",
        unit="per MWh",
    )
    overload_cost: float = _setting(
        5000.0,
        "Overload price",
        "The price of flow beyond a line's limit.",
        kind="price",
        unit="per MWh",
    )
    curtailment_cost: float = _setting(
        0.0, "Curtailment price", "The price of wind left unused.", kind="price", unit="per MWh"
    )
    scenarios: int | None = _setting(
        None,
        "Scenarios used",
        "Use only this many, from the first, with their probabilities rescaled.",
        kind="integer",
        range=Range(1),
        unset="all",
    )

    @property
    def clock(self) -> Clock | None:
        """The steps' times, if they are known."""
        return read_clock(self.start, self.clock_changes, self.step_minutes)

    @property
    def shedding_drop_hz(self) -> float:
        """Beyond this drop, a figure describes no real system."""
        return max(self.load_shedding_hz, self.nadir_limit_hz)

    def to_dict(self) -> dict[str, Value]:
        """Return the settings as strict JSON values."""
        return {
            name: FORBIDDEN if value == math.inf else value for name, value in asdict(self).items()
        }

    @classmethod
    def from_dict(cls, values: Mapping[str, object]) -> "Settings":
        """Build checked settings from typed values or text; raise CaseError with every fault."""
        settings, faults = parse_settings(values)
        if faults:
            raise CaseError(faults)
        return settings


SETTINGS = {
    item.name: Setting(item.name, getattr(Settings, item.name), **item.metadata)
    for item in fields(Settings)
}
_SPELLINGS = spellings({name: [item.label.split(" (")[0]] for name, item in SETTINGS.items()})


def match_setting(name: str) -> Match | None:
    """Find a setting by its name or label, in any case, and perhaps with a unit."""
    return Match(name) if name in SETTINGS else match(name, _SPELLINGS)


def parse_settings(
    values: Mapping[str, object],
    rows: Mapping[str, int] | None = None,
    scenario_count: int | None = None,
) -> tuple[Settings, list[Fault]]:
    """Return the settings that could be read, and the faults. `rows` places them in a file."""
    parsed: dict[str, Any] = {}
    causes: dict[str, str] = {}
    given = set()
    for name, value in values.items():
        if not (found := match_setting(name)):
            causes[name] = f"is not a setting{likely(name, SETTINGS)}"
            continue
        setting = SETTINGS[found.name]
        given.add(found.name)
        try:
            parsed[found.name] = setting.parse(value, setting.scale(found))
        except ValueError as error:
            causes[name] = str(error)
    settings = replace(Settings(), **parsed)
    unread = set(causes)
    for names, cause in _conflicts(settings, scenario_count):
        if unread.isdisjoint(names):
            causes.setdefault(next((name for name in names if name in given), names[0]), cause)
    faults = []
    for name, cause in causes.items():
        row = (rows or {}).get(name)
        column = None if row is None else "value" if name in SETTINGS else "setting"
        faults.append(Fault("settings", row, column, f"{name}: {cause}"))
    return settings, faults


def _conflicts(
    settings: Settings, scenario_count: int | None
) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yield each rule between settings that is broken: the settings concerned, and the cause."""
    nominal, nadir, qss = settings.nominal_hz, settings.nadir_limit_hz, settings.qss_limit_hz
    if settings.format_version > FORMAT_VERSION:
        yield (
            ("format_version",),
            (
                f"this release reads format {FORMAT_VERSION}, not {settings.format_version}; "
                "upgrade Inertia Desk"
            ),
        )
    try:
        read_clock(settings.start, settings.clock_changes, settings.step_minutes)
    except ValueError as error:
        name, _, cause = str(error).partition(": ")
        yield (name,), cause
    drops = {"nadir_limit_hz": nadir, "qss_limit_hz": qss}
    for name, limit in (drops | {"load_shedding_hz": settings.load_shedding_hz}).items():
        if limit > nominal / 2:
            fix = f"; for {limit:g} Hz write {nominal - limit:.6g}" if limit < nominal else ""
            yield (
                (name, "nominal_hz"),
                f"the limit is a drop below {nominal:g} Hz, not a frequency{fix}",
            )
    if settings.deadband_hz >= qss:
        yield (
            ("deadband_hz", "qss_limit_hz"),
            (
                f"the dead band ({settings.deadband_hz:g} Hz) "
                f"must be below the QSS limit ({qss:g} Hz)"
            ),
        )
    if qss > nadir:
        yield (
            ("qss_limit_hz", "nadir_limit_hz"),
            (f"the QSS limit ({qss:g} Hz) must not exceed the nadir limit ({nadir:g} Hz)"),
        )
    if settings.waiver == "scenario" and settings.risk_scope != "day":
        yield ("waiver", "risk_scope"), "waiving whole scenarios needs risk_scope = day"
    if scenario_count and (settings.scenarios or 0) > scenario_count:
        yield (
            ("scenarios",),
            f"{settings.scenarios} are asked for, but the case has {scenario_count}",
        )
