"""Write the synthetic samples: `python -m sample_cases.generate`. Nothing here is real data."""

from pathlib import Path

import numpy as np

from sample_cases.britain import britain
from sample_cases.island import island
from sample_cases.large import large_grid
from sample_cases.small import teaching, three_areas

SEED = 2021


def generate(folder: Path) -> None:
    """Write each sample into `folder` as a folder of CSV files."""
    for build in (island, teaching, three_areas, britain, large_grid):
        target = folder / build.__name__
        target.mkdir(exist_ok=True)
        for name, table in build(np.random.default_rng(SEED)).items():
            table.to_csv(
                target / f"{name}.csv", index=False, float_format="%g", lineterminator="\n"
            )


if __name__ == "__main__":
    generate(Path(__file__).parent)
