"""Trip one unit of a system that ANDES ships, and print its data and every machine's speed.

It imports nothing of ours, so any interpreter that has andes can run it.
"""

import json
import sys
from typing import Any

_TRIP_S = 0.5


def main(case: str, share: str, seconds: str) -> None:
    """``share`` picks the unit by its rank in output: 0 is the smallest, and 1 the largest."""
    import andes  # noqa: PLC0415

    andes.config_logger(50)

    def load() -> Any:
        return andes.load(andes.get_case(case), setup=False, default_config=True, no_output=True)

    intact = load()
    intact.setup()
    intact.PFlow.run()
    intact.TDS.init()
    # Classical machines stand for whole neighbouring systems, so only the others are tripped.
    ranked = sorted(zip(intact.GENROU.tm.v, intact.GENROU.idx.v, strict=True))
    unit = ranked[round(float(share) * (len(ranked) - 1))][1]

    system = load()
    system.Toggle.u.v[:] = [0] * system.Toggle.n
    system.add("Toggle", {"model": "SynGen", "dev": unit, "t": _TRIP_S})
    system.setup()
    system.PQ.config.p2p, system.PQ.config.p2z = 1, 0
    system.PFlow.run()
    system.TDS.config.tf = _TRIP_S + float(seconds)
    system.TDS.config.no_tqdm, system.TDS.config.criteria = 1, 0
    finished = system.TDS.run()

    speeds = system.dae.ts.x[:, [*system.GENROU.omega.a, *system.GENCLS.omega.a]]
    found = {
        "version": andes.__version__,
        "unit": unit,
        "finished": bool(finished),
        "nominal_hz": system.config.freq,
        "machines": _machines(intact),
        "seconds": (system.dae.ts.t - _TRIP_S).tolist(),
        "drop_hz": ((1 - speeds) * system.config.freq).round(7).tolist(),
    }
    print(json.dumps(found))


def _machines(system: Any) -> list[dict[str, Any]]:
    """In MW, Hz and seconds. ANDES holds them per unit, on the system's base."""
    mva, hz = system.config.mva, system.config.freq
    governors = dict(
        _governor(kind, row)
        for kind, model in system.TurbineGov.models.items()
        for row in model.as_df().itertuples()
    )
    machines = []
    for model in (system.GENROU, system.GENCLS):
        for n, name in enumerate(model.idx.v):
            gain, most, lag_s, opening = governors.get(name, (0, 0, 0, 0))
            machines.append(
                {
                    "name": name,
                    "output_mw": model.te.v[n] * mva,
                    "inertia_mws": model.M.v[n] / 2 * mva,
                    "damping_mw_hz": model.D.v[n] * mva / hz,
                    "droop_mw_hz": gain * mva / hz,
                    "headroom_mw": max(most - model.tm.v[n], 0) * mva,
                    "lag_s": lag_s,
                    "opening_s_mw": opening / mva,
                }
            )
    return machines


def _governor(kind: str, row: Any) -> tuple[str, tuple[float, float, float, float]]:
    """Its machine; and its gain, most power, mean lag, and time to open by one unit of power."""
    if kind in ("TGOV1", "TGOV1N"):
        return row.syn, (1 / row.R, row.VMAX, row.T1 + row.T3 - row.T2, 0)
    if kind != "IEEEG1":
        raise ValueError(f"there is no rule for a governor of kind {kind}")
    shares = (row.K1, row.K3, row.K5, row.K7)
    stages_s = (row.T4, row.T5, row.T6, row.T7)
    turbine_s = sum(lag * sum(shares[n:]) for n, lag in enumerate(stages_s)) / sum(shares)
    return row.syn, (row.K, row.PMAX, row.T1 - row.T2 + row.T3 + turbine_s, 1 / row.UO)


if __name__ == "__main__":
    main(*sys.argv[1:])
