import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import inertia_desk

SOURCE = Path(inertia_desk.__file__)
QUICK = """
import sys
from inertia_desk.main import parser
parser().format_help()
assert not {"numpy", "pandas", "dash"} & set(sys.modules)
from inertia_desk import read_case
read_case("teaching")
assert not {"pyomo", "highspy", "dash"} & set(sys.modules)
"""


def test_help_loads_no_library_and_reading_a_case_no_solver():
    subprocess.run([sys.executable, "-c", QUICK], cwd=SOURCE.parents[1], check=True)


def test_editors_see_the_same_objects_as_programs():
    typed = next(node for node in ast.parse(SOURCE.read_bytes()).body if isinstance(node, ast.If))
    homes = {alias.name: line.module for line in typed.body for alias in line.names}
    assert sorted(homes) == sorted(inertia_desk.__all__) == dir(inertia_desk)
    for name, home in homes.items():
        assert getattr(inertia_desk, name) is getattr(import_module(home), name)


def test_a_private_name_is_not_offered():
    with pytest.raises(ImportError, match="Settings"):
        from inertia_desk import Settings  # noqa: F401, PLC0415
