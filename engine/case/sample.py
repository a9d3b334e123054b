"""The synthetic cases that come with the product."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Sample:
    """A bundled case. `read_case(sample.name)` reads it."""

    name: str
    title: str
    description: str


def samples() -> list[Sample]:
    """Return the bundled cases, the default first."""
    return [
        Sample(
            "island",
            "Island (synthetic)",
            "Ireland's size, with trips secured: 16 units, 5 wind farms, 2 batteries, 2 imports"
            " and 20 scenarios.",
        ),
        Sample(
            "britain",
            "Britain-sized (synthetic)",
            "Four response products and an 1,800 MW unit: 26 units, 5 wind farms, 3 stores,"
            " 3 imports and 20 scenarios.",
        ),
        Sample(
            "three_areas",
            "Three areas (synthetic)",
            "A day on a 12-bus grid: 14 units, 6 wind farms and 20 scenarios.",
        ),
        Sample(
            "teaching",
            "Teaching case (synthetic)",
            "Small enough to follow by hand: 6 units, 3 wind farms, 12 hours and 20 scenarios.",
        ),
        Sample(
            "large_grid",
            "Large grid (synthetic)",
            "The paper's size: 197 buses, 43 units, 27 wind farms and 100 scenarios.",
        ),
    ]


def sample_folder() -> Path:
    """Return the samples' folder: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "sample_cases"
    return installed if installed.is_dir() else package.parent / "sample_cases"
