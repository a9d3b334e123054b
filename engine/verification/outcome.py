"""What the checks found."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Check:
    """One family of rules. `violations` words the largest of the `count` that were found."""

    name: str
    covers: str
    count: int = 0
    violations: tuple[str, ...] = ()
    skipped: str | None = None
    """Why the check was not made."""

    @property
    def state(self) -> Literal["Passed", "Failed", "Not checked"]:
        """The outcome in a word or two."""
        return "Failed" if self.count else "Not checked" if self.skipped else "Passed"

    @property
    def details(self) -> list[str]:
        """The violations, or else what there is to say about the check."""
        if not self.count:
            return [self.skipped or self.covers]
        more = self.count - len(self.violations)
        return [*self.violations, *([f"and {more:,} more"] if more else [])]


@dataclass(frozen=True)
class Verification:
    """Every check of one result. `error` says why none could be made."""

    checks: tuple[Check, ...] = ()
    error: str | None = None

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Verification:
        """The reverse of `dataclasses.asdict`."""
        checks = (Check(**{**c, "violations": tuple(c["violations"])}) for c in content["checks"])
        return cls(tuple(checks), content["error"])

    @property
    def failed(self) -> list[Check]:
        """The checks that found a violation."""
        return [check for check in self.checks if check.count]

    @property
    def passed(self) -> bool:
        """Whether the result was checked, and nothing was found."""
        return bool(self.checks) and not self.failed

    @property
    def headline(self) -> str:
        """The outcome in a sentence."""
        if self.error:
            return f"The independent check could not be made: {self.error}."
        if self.failed:
            names = ", ".join(check.name.lower() for check in self.failed)
            return f"Do not use this schedule. It failed the independent check of: {names}."
        made = sum(not check.skipped for check in self.checks)
        return f"Independently checked: {made} checks passed."

    def violations(self) -> Iterator[str]:
        """Each violation, under the name of its check."""
        return (f"{check.name}: {text}" for check in self.failed for text in check.details)
