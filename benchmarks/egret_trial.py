"""Solve a pglib-uc instance with Egret's tight formulation on HiGHS, and print the figures.

It imports nothing of ours, so any interpreter that has gridx-egret and highspy can run it.
"""

import json
import sys


def main(instance: str, gap: str, time_limit: str, threads: str) -> None:
    """Egret's own driver passes no gap to HiGHS, so its model goes to Pyomo's interface."""
    from egret.models.unit_commitment import create_tight_unit_commitment_model  # noqa: PLC0415
    from egret.parsers.pglib_uc_parser import create_ModelData  # noqa: PLC0415
    from pyomo.contrib.appsi.solvers import Highs  # noqa: PLC0415

    model = create_tight_unit_commitment_model(
        create_ModelData(instance), network_constraints="copperplate_power_flow"
    )
    solver = Highs()
    solver.config.mip_gap, solver.config.time_limit = float(gap), float(time_limit)
    solver.config.load_solution = False
    solver.highs_options["threads"] = int(threads)
    result = solver.solve(model)
    figures = {
        "cost": result.best_feasible_objective,
        "bound": result.best_objective_bound,
        "capped": result.termination_condition.name == "maxTimeLimit",
    }
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
