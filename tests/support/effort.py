"""Which of a test's values every run tries, and which only `make test-all` does."""

import pytest


def some(every, usual=1):
    """All the values. Those that are not `usual` (a count from the start, or a set) are slow."""
    every = list(every)
    usual = every[:usual] if isinstance(usual, int) else usual
    return [v if v in usual else pytest.param(v, marks=pytest.mark.exhaustive) for v in every]
