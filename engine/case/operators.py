"""Presets: the limits and response products of five synchronous systems.

They are starting points. A figure is *unconfirmed* if it was read second-hand, and *assumed* if
none was found or the model's form has no published counterpart.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

NO_OPERATOR = "none"


@dataclass(frozen=True)
class Operator:
    """One system's preset."""

    title: str
    source: str
    limits: Mapping[str, float | None]
    """Every preset gives the same settings, so that none inherits from the last."""
    products: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Rows of the products table. A usual holding is given as ``market_mw``, at no price."""
    unconfirmed: tuple[str, ...] = ()
    """Settings by name, and other figures in words; as is the next."""
    assumed: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()

    @property
    def settings(self) -> dict[str, float | bool | None]:
        """All that it sets."""
        return {**self.limits, "secure_trips": True}


def _limits(
    *,
    nominal_hz: float = 50,
    disturbance_mw: float = 0,
    inertia_floor_mws: float = 0,
    snsp_limit: float | None = None,
    reserve_duration_min: float = 15,
    load_shedding_hz: float = 1.2,
    **others: float,
) -> dict[str, float | None]:
    return {
        "nominal_hz": nominal_hz,
        **others,
        "load_shedding_hz": load_shedding_hz,
        "reserve_duration_min": reserve_duration_min,
        "disturbance_mw": disturbance_mw,
        "inertia_floor_mws": inertia_floor_mws,
        "snsp_limit": snsp_limit,
    }


def _product(
    trigger_hz: float, delay_s: float, delivery_s: float, duration_min: float, **more: float
) -> dict[str, float]:
    timing = {"trigger_hz": trigger_hz, "delay_s": delay_s, "delivery_s": delivery_s}
    return timing | {"duration_min": duration_min} | more


_THREE_LIMITS = ("rocof_limit_hz_s", "nadir_limit_hz", "qss_limit_hz")

OPERATORS = {
    "great_britain": Operator(
        "Great Britain",
        "NESO's terms for its dynamic response services, its Frequency Risk and Control Report, "
        "and the Security and Quality of Supply Standard",
        _limits(
            rocof_limit_hz_s=0.5,
            nadir_limit_hz=0.8,
            qss_limit_hz=0.5,
            deadband_hz=0.015,
            delivery_s=10,
            disturbance_mw=1800,
            inertia_floor_mws=120_000,
        ),
        {
            "DC": _product(0.38, 0.5, 0.5, 15, market_mw=1180),
            "DM": _product(0.16, 0.5, 0.5, 30, market_mw=420),
            "DR": _product(0.126, 2, 8, 60, market_mw=460),
        },
        unconfirmed=(
            *_THREE_LIMITS,
            "disturbance_mw",
            "inertia_floor_mws",
            "load_shedding_hz",
            "the usual holdings",
        ),
        assumed=("reserve_duration_min", "the products' triggers"),
        caveats=("DC, DM and DR follow droop curves. Each is triggered 60% up its curve.",),
    ),
    "ireland": Operator(
        "Ireland",
        "EirGrid and SONI's operational constraints, and their DS3 system services",
        _limits(
            rocof_limit_hz_s=1,
            nadir_limit_hz=1,
            qss_limit_hz=0.5,
            deadband_hz=0.015,
            delivery_s=5,
            inertia_floor_mws=23_000,
            snsp_limit=0.75,
        ),
        {"FFR": _product(0.2, 0, 2, 15)},
        unconfirmed=(*_THREE_LIMITS, "delivery_s", "inertia_floor_mws", "snsp_limit", "FFR's ramp"),
        assumed=("reserve_duration_min", "load_shedding_hz", "FFR's trigger and duration"),
        caveats=(
            "Seven large units must also run. A preset cannot tell which: give them a group.",
        ),
    ),
    "nordic": Operator(
        "Nordic system",
        "the Nordic operators' technical requirements for FCR and for FFR",
        _limits(
            rocof_limit_hz_s=1,
            nadir_limit_hz=1,
            qss_limit_hz=0.5,
            deadband_hz=0.1,
            delivery_s=8.7,
            reserve_duration_min=20,
            disturbance_mw=1450,
        ),
        {"FFR": _product(0.4, 0, 1, 0.5, max_mw=300)},
        unconfirmed=("qss_limit_hz", "delivery_s"),
        assumed=("rocof_limit_hz_s", "load_shedding_hz", "the cap on FFR"),
        caveats=(
            "FFR lasts 30 s at most but is taken as sustained, so the settled drop is optimistic.",
        ),
    ),
    "continental_europe": Operator(
        "Continental Europe",
        "the System Operation Guideline, Regulation (EU) 2017/1485",
        _limits(
            rocof_limit_hz_s=1,
            nadir_limit_hz=0.8,
            qss_limit_hz=0.2,
            deadband_hz=0.01,
            delivery_s=30,
            load_shedding_hz=1,
            disturbance_mw=3000,
        ),
        unconfirmed=(*_THREE_LIMITS, "disturbance_mw"),
        assumed=("reserve_duration_min", "load_shedding_hz"),
        caveats=("The loss is that of the whole synchronous area, so the case must be too.",),
    ),
    "ercot": Operator(
        "ERCOT",
        "ERCOT's Nodal Protocols, on Responsive Reserve Service",
        _limits(
            nominal_hz=60,
            rocof_limit_hz_s=1,
            nadir_limit_hz=0.7,
            qss_limit_hz=0.5,
            deadband_hz=0.017,
            delivery_s=15,
            load_shedding_hz=0.7,
            disturbance_mw=2805,
            inertia_floor_mws=100_000,
        ),
        {
            "FFR": _product(0.15, 0, 0.25, 15, max_mw=450),
            "Load relays": _product(0.3, 0.4, 0.1, 15, max_mw=1400, market_mw=1400),
        },
        unconfirmed=(
            *("nadir_limit_hz", "deadband_hz", "disturbance_mw", "inertia_floor_mws"),
            "load_shedding_hz",
            "both triggers",
            "FFR's ramp and cap",
        ),
        assumed=(
            *("rocof_limit_hz_s", "qss_limit_hz", "delivery_s", "reserve_duration_min"),
            "the load relays' timing and volume",
        ),
    ),
}
PRESET_SETTINGS = tuple({name: None for each in OPERATORS.values() for name in each.settings})
