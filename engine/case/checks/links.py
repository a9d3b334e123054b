"""A link has two ends, and in every hour a flow that it can carry."""

from collections.abc import Iterator

from engine.case.draft import Draft, DraftCheck
from engine.case.faults import Fault


def links_join_two_places(draft: Draft) -> Iterator[Fault]:
    """No link ends where it began."""
    links = draft.filled("links")
    return draft.where(
        "links",
        "from_bus",
        (links.from_bus == links.to_bus) & (links.to_bus != ""),
        lambda row: (
            f"{row.link} runs from '{row.to_bus}' to itself; "
            "correct one end, or leave from_bus blank for a neighbouring system"
        ),
    )


def ranges_are_not_empty(draft: Draft) -> Iterator[Fault]:
    """The least flow is at most the greatest, usually and in each single hour."""
    links = draft.filled("links")
    usual = links.assign(min_mw=links.min_mw.fillna(-links.max_mw))

    def cause(name: str, least_mw: float, most_mw: float) -> str:
        return f"the least flow of {name}, {least_mw:g} MW, is above its greatest, {most_mw:g} MW"

    wrong = (usual.min_mw > usual.max_mw) & ~links.index.isin(draft.faulty_rows("links", "min_mw"))
    yield from draft.where(
        "links", "min_mw", wrong, lambda row: cause(row.link, usual.min_mw[row.name], row.max_mw)
    )
    hours, usual = (
        draft.filled("link_hours"),
        usual[~wrong].drop_duplicates("link").set_index("link"),
    )
    least, most = (hours[end].fillna(hours.link.map(usual[end])) for end in ("min_mw", "max_mw"))
    for column, given in (("min_mw", hours.min_mw.notna()), ("max_mw", hours.min_mw.isna())):
        yield from draft.where(
            "link_hours",
            column,
            (least > most) & given,
            lambda row: cause(row.link, least[row.name], most[row.name]) + "; give both here",
        )


CHECKS: tuple[DraftCheck, ...] = (links_join_two_places, ranges_are_not_empty)
