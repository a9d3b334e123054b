"""Whatever a source holds and its importer did not read is named, so nothing is lost in silence."""

import re
from collections.abc import Iterable, Mapping

from engine.case.faults import listed
from engine.importers.conversion import Conversion

Unread = tuple[str, str]
"""A kind of item, and a field that one of them holds."""
Topics = Mapping[str, str]
"""Words for some of a format's fields, each with the pattern of their names."""
_REASONS = {False: "which may change the result", True: "as this model has no use for them"}


def name_unread(
    conversion: Conversion, unread: Iterable[Unread], idle: Topics, missed: Topics
) -> None:
    """Add at most two notes: of the fields that may matter, and of the `idle` ones that do not.

    A field of no topic may matter, and is listed under its kind of item.
    """
    found: dict[bool, dict[str, dict[str, None]]] = {False: {}, True: {}}
    for kind, name in dict.fromkeys(unread):
        topics = (t for t, names in {**missed, **idle}.items() if re.fullmatch(names, name))
        topic = next(topics, kind)
        found[topic in idle].setdefault(topic, {})[name] = None
    for is_idle, why in _REASONS.items():
        most = 3 if is_idle else 30
        if parts := [f"{t} ({listed([*names], most)})" for t, names in found[is_idle].items()]:
            conversion.notes.append(f"Left out, {why}: {'; '.join(parts)}.")
