import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from engine import solve
from tests.support.cases import random_case


def own_run(threads):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.addVariable(lb=1, obj=1)
    return highs.run()


def test_every_run_of_highs_asks_for_one_thread(monkeypatch):
    asked, run = set(), highspy.Highs.run

    def recorded(highs):
        asked.add(highs.getOptions().threads)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", recorded)
    with ThreadPoolExecutor(1) as fresh:
        assert fresh.submit(solve, random_case(2, hours=3), threads=1).result().schedule
    assert asked == {1}


@pytest.mark.parametrize("theirs_first", [True, False])
def test_a_program_may_use_highs_with_more_threads_before_and_after(theirs_first):
    def program():
        if theirs_first:
            own_run(3)
        return solve(random_case(2, hours=3), threads=1).status, own_run(3)

    with ThreadPoolExecutor(1) as fresh:
        assert fresh.submit(program).result() == ("optimal", highspy.HighsStatus.kOk)


def test_the_flag_sizes_the_pool_of_blas_before_numpy_is_imported():
    code = """
import os, sys
from inertia_desk.main import main, solve
solve.run = lambda _: print("numpy" in sys.modules, os.getenv("OPENBLAS_NUM_THREADS")) or 0
main(["solve", "teaching", "--threads", "3"])
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "3"]
