import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from engine.runtime import tune

tune()
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it in a background job
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of many processes compiles the source


def pytest_collection_finish():
    gc.freeze()  # or every collection searches all the modules that the tests import


@pytest.fixture(scope="session")
def shared() -> Path:
    """The folder of reference data that may not be redistributed, if it is beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("needs the reference cases in ../shared, which are not part of the project")
    return folder
