"""Each product fits the limits, and each offer names one provider that can hold it."""

from collections.abc import Iterator
from typing import Any

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault, not_in
from engine.case.operators import OPERATORS
from engine.case.products import unknown_off, wrong_triggers
from engine.case.schema import PRIMARY, TABLES

_PROVIDERS = TABLES["offers"].columns[0].refers_to


def primary_is_no_row(draft: Draft) -> Iterator[Fault]:
    """The settings describe it."""
    return draft.where(
        "products",
        "product",
        draft.filled("products")["product"].str.lower() == PRIMARY,
        lambda _: (
            f"'{PRIMARY}' is the product that the settings deadband_hz, delivery_s and "
            "reserve_duration_min describe; set those and delete this row, or rename it"
        ),
    )


def products_fit_the_settings(draft: Draft) -> Iterator[Fault]:
    """Those that are switched off exist, and the others' triggers lie within the limits."""
    settings, faults = draft.settings
    if faults:
        return
    coming = OPERATORS[settings.operator].products if draft.left_to_preset else ()
    for cause in unknown_off([*draft.names("products"), *coming], settings):
        yield Fault("settings", None, None, cause)
    products = draft.filled("products")
    causes = wrong_triggers(products.set_index("product").trigger_hz, settings)
    wrong = products["product"].isin(causes)
    yield from draft.where("products", "trigger_hz", wrong, lambda row: causes[row["product"]])


def providers_have_distinct_names(draft: Draft) -> Iterator[Fault]:
    """Or an offer could mean either."""
    draft.filled("offers")
    first = {name: table for table in reversed(_PROVIDERS) for name in draft.names(table)}

    def cause(row: Any) -> str:
        return (
            f"'{row.iloc[0]}' is also in the {first[row.iloc[0]]} table; "
            "a case with offers needs distinct names, so rename one"
        )

    for table in _PROVIDERS:
        key, elsewhere = TABLES[table].key, [name for name in first if first[name] != table]
        yield from draft.where(table, key, draft[table][key].isin(elsewhere), cause)


def offers_can_be_held(draft: Draft) -> Iterator[Fault]:
    """The product exists, and the provider may offer it here."""
    offers, known, links = (
        draft.filled("offers"),
        [PRIMARY, *draft.names("products")],
        draft["links"],
    )
    yield from draft.where(
        "offers",
        "product",
        ~offers["product"].isin([*known, ""]),
        lambda row: not_in("the products table", row["product"], known),
    )
    has_own = offers.provider.isin([*draft.names("units"), *draft.names("wind_farms")])
    yield from draft.where(
        "offers",
        "product",
        has_own & (offers["product"] == PRIMARY),
        lambda row: (
            f"{row.provider} offers {PRIMARY} through reserve_max_mw and reserve_cost in its own "
            "row; move the figures there"
        ),
    )
    yield from draft.where(
        "offers",
        "provider",
        offers.provider.isin(links.link[links.from_bus != ""]),
        lambda row: (
            f"{row.provider} joins two buses of this system, so it cannot add power to it; "
            "delete the offer, or leave the link's from_bus blank"
        ),
    )


CHECKS: tuple[DraftCheck, ...] = (
    primary_is_no_row,
    products_fit_the_settings,
    providers_have_distinct_names,
    offers_can_be_held,
)
