"""The model in its plainest form, straight from a case's tables.

It shares no code with the engine's model: no tightened row, no shift factor, no tangent. Only κ
comes from the engine, and that is tested against numerical integration.
"""

import math
from itertools import product

import highspy
import numpy as np

from engine.physics.frequency import kappa


def steps(hours, step_h):
    return math.ceil(hours / step_h - 1e-9)


def add_unit_rules(lp, unit, hours, step_h, trips=(), out=()):
    """The on, start and stop variables of one unit. Hours of trips and outages count from 0."""
    on, start, stop = ([lp.addBinary() for _ in range(hours)] for _ in range(3))
    for t in range(hours):
        if t == 0 and math.isnan(unit.initial_h):
            lp.addConstr(start[0] + stop[0] == 0)
        else:
            before = on[t - 1] if t else int(unit.initial_h > 0)
            lp.addConstr(on[t] - before == start[t] - stop[t])
        up, down = (max(steps(h, step_h), 1) for h in (unit.min_up_h, unit.min_down_h))
        lp.addConstr(sum(start[max(t - up + 1, 0, *(n for n in trips if n <= t)) : t + 1]) <= on[t])
        lp.addConstr(sum(stop[max(t - down + 1, 0) : t + 1]) <= 1 - on[t])
        resting = 0 < -unit.initial_h < unit.min_down_h - t * step_h
        off = t in out or resting or any(0 <= t - n < down for n in trips)
        held = 0 < unit.initial_h < unit.min_up_h - t * step_h and t < min(trips, default=hours)
        if (unit.must_run and not off) or held:
            lp.addConstr(on[t] == 1)
        if off:
            lp.addConstr(on[t] == 0)
    return on, start, stop


def add_unit_output(lp, unit, status, step_h, reserve_in_ramps=False, own_hours=None, trips=()):
    """One scenario's output and reserve of one unit."""
    on, start, stop = status
    output, reserve = ([lp.addVariable() for _ in on] for _ in range(2))
    for t in range(len(on)):
        least_mw, most_mw = (own_hours or {}).get(t, (unit.p_min_mw, unit.p_max_mw))
        lp.addConstr(output[t] >= least_mw * on[t])
        lp.addConstr(output[t] + reserve[t] <= most_mw * on[t])
        lp.addConstr(reserve[t] <= unit.reserve_max_mw * on[t])
        was_on = on[t - 1] if t else int(unit.initial_h > 0)
        before = output[t - 1] if t else (0.0 if unit.initial_h < 0 else unit.initial_mw)
        if t in trips:
            continue
        if reserve_in_ramps:
            both, p_max = output[t] + reserve[t], unit.p_max_mw
            lp.addConstr(both <= p_max - (p_max - unit.startup_mw) * start[t])
            if t + 1 < len(on) and t + 1 not in trips:
                lp.addConstr(both <= p_max - (p_max - unit.shutdown_mw) * stop[t + 1])
        if t or not (math.isnan(unit.initial_h) or math.isnan(before)):
            if reserve_in_ramps:
                change = output[t] - unit.p_min_mw * on[t] - before + unit.p_min_mw * was_on
                lp.addConstr(change + reserve[t] <= unit.ramp_up_mw_h * step_h)
                lp.addConstr(-change <= unit.ramp_down_mw_h * step_h)
            rise = min(unit.ramp_up_mw_h * step_h, 1e4) * was_on + unit.startup_mw * start[t]
            fall = min(unit.ramp_down_mw_h * step_h, 1e4) * on[t] + unit.shutdown_mw * stop[t]
            lp.addConstr(output[t] - before <= rise)
            lp.addConstr(before - output[t] <= fall)
    return output, reserve


def new_lp():
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("mip_rel_gap", 1e-8)
    lp.setOptionValue("mip_feasibility_tolerance", 1e-8)
    return lp


class PlainModel:
    """For the cases of ``random_case``, with ``waiver = frequency`` and no unit forced on."""

    def __init__(self, case):
        self.case, self.settings, self.lp = case, case.settings, new_lp()
        lp, hours = self.lp, range(len(case.hours))
        step_h = self.step_h = self.settings.step_minutes / 60
        self.units, self.farms = list(case.units.itertuples()), list(case.wind_farms.itertuples())
        trips = {name: [t - 1 for n, t in case.trips if n == name] for name in case.units.index}
        out = {name: [t - 1 for n, t in case.unit_status.index if n == name] for name in trips}
        self.status = [
            add_unit_rules(lp, unit, len(hours), step_h, trips[unit.Index], out[unit.Index])
            for unit in self.units
        ]
        self.virtual = [[lp.addBinary() for _ in hours] for _ in self.farms]
        self.cost = 0
        for unit, (on, start, stop) in zip(self.units, self.status, strict=True):
            self.cost += self.start_cost(unit, on, start) + unit.shutdown_cost * sum(stop)
        for farm, virtual in zip(self.farms, self.virtual, strict=True):
            self.cost += step_h * farm.inertia_cost * sum(virtual)
        probability = case.scenarios.probability
        waived = {(s, t): lp.addBinary() for s, t in product(probability.index, hours)}
        for t in hours:
            by_day = self.settings.risk_scope == "day"
            confidence = self.settings.confidence if by_day else self.hourly("confidence", t)
            risk = sum(p * waived[s, t] for s, p in probability.items())
            lp.addConstr(risk <= 1 - confidence + 1e-9)
            for s in probability.index if by_day and t else []:
                lp.addConstr(waived[s, t] == waived[s, 0])
        for s, p in probability.items():
            dispatch = [
                add_unit_output(
                    lp,
                    unit,
                    status,
                    step_h,
                    self.settings.reserve_in_ramps,
                    trips=trips[unit.Index],
                )
                for unit, status in zip(self.units, self.status, strict=True)
            ]
            for t in hours:
                self.cost += p * step_h * self.add_hour(s, t, dispatch, waived[s, t])

    def running_cost(self, unit, on, output):
        if unit.Index not in self.case.cost_curves.index.get_level_values("unit"):
            return unit.no_load_cost * on + unit.energy_cost * output
        points = [
            (self.lp.addVariable(), *p) for p in self.case.cost_curves.loc[unit.Index].itertuples()
        ]
        self.lp.addConstr(sum(weight for weight, _, _ in points) == on)
        self.lp.addConstr(sum(weight * mw for weight, mw, _ in points) == output)
        return sum(weight * cost for weight, _, cost in points)

    def start_cost(self, unit, on, start):
        """Each price applies if the unit was off throughout that long before the start."""
        if unit.Index not in self.case.start_costs.index.get_level_values("unit"):
            return unit.startup_cost * sum(start)
        paid = [self.lp.addVariable() for _ in on]
        prices = list(self.case.start_costs.loc[unit.Index].itertuples())
        for t, (off_h, cost) in product(range(len(on)), [(0, prices[0][1]), *prices[1:]]):
            before_h = off_h - t * self.step_h
            if before_h <= 1e-9 or math.isnan(unit.initial_h) or before_h <= -unit.initial_h:
                recently_on = sum(on[max(t - steps(off_h, self.step_h), 0) : t])
                self.lp.addConstr(paid[t] >= cost * (start[t] - recently_on))
        return sum(paid)

    def hourly(self, name, t, otherwise=None):
        given = self.case.hours[name].iloc[t]
        otherwise = getattr(self.settings, name) if otherwise is None else otherwise
        return otherwise if math.isnan(given) else given

    def slack(self, price, most=math.inf):
        variable = self.lp.addVariable(ub=0 if math.isinf(price) else most)
        return variable, (0 if math.isinf(price) else price) * variable

    def add_hour(self, s, t, dispatch, waived):
        case, lp, settings = self.case, self.lp, self.settings
        area_load = case.load.loc[s, t + 1]
        share = case.buses.load_mw / case.buses.groupby("area").load_mw.transform("sum")
        load = share * case.buses.area.map(area_load)
        shed, shed_cost = self.slack(settings.shed_cost, load.sum())
        surplus, surplus_cost = self.slack(settings.shed_cost)
        net = {bus: mw / load.sum() * (shed - surplus) - mw for bus, mw in load.items()}
        cost, held = shed_cost + surplus_cost, 0
        for unit, (on, _, _), (output, reserve) in zip(
            self.units, self.status, dispatch, strict=True
        ):
            net[unit.bus] += output[t]
            held += reserve[t]
            cost += self.running_cost(unit, on[t], output[t]) + unit.reserve_cost * reserve[t]
        wind = case.wind.loc[s, t + 1]
        for farm, virtual in zip(self.farms, self.virtual, strict=True):
            used, reserve = lp.addVariable(), lp.addVariable()
            curtailed, curtailed_cost = self.slack(settings.curtailment_cost)
            lp.addConstr(used + reserve + curtailed == wind[farm.Index])
            lp.addConstr(reserve <= farm.reserve_max_mw * virtual[t])
            net[farm.bus] += used
            held += reserve
            cost += farm.reserve_cost * reserve + curtailed_cost
        for plant in case.renewables.itertuples():
            least = case.renewable_minimum.iloc[t].get(plant.Index, 0)
            net[plant.bus] += lp.addVariable(least, case.renewable_output[plant.Index].iloc[t])
        cost += self.add_network(net)
        base = self.hourly("base_reserve_mw", t, settings.base_reserve_fraction * load.sum())
        lp.addConstr(held >= base)
        if settings.frequency_security:
            loss = max(self.hourly("disturbance_mw", t), settings.disturbance_fraction * wind.sum())
            self.add_limits(t, loss, settings.damping_per_hz * load.sum(), held, 1 - waived)
        return cost

    def add_network(self, net):
        lp, cost = self.lp, 0
        angle = {bus: lp.addVariable(lb=-math.inf) for bus in net}
        for line in self.case.lines.itertuples():
            flow = (angle[line.from_bus] - angle[line.to_bus]) * (1 / line.reactance_pu)
            net[line.from_bus] -= flow
            net[line.to_bus] += flow
            if math.isfinite(line.limit_mw):
                overload, overload_cost = self.slack(self.settings.overload_cost)
                lp.addConstrs(flow <= line.limit_mw + overload, -flow <= line.limit_mw + overload)
                cost += overload_cost
        for balance in net.values():
            lp.addConstr(balance == 0)
        return cost

    def add_limits(self, t, loss, damping, held, kept):
        case, lp, settings = self.case, self.lp, self.settings
        sources = [
            (unit.inertia_s * unit.p_max_mw / settings.nominal_hz, status[0][t])
            for unit, status in zip(self.units, self.status, strict=True)
        ] + [
            (farm.inertia_s * farm.capacity_mw / settings.nominal_hz, virtual[t])
            for farm, virtual in zip(self.farms, self.virtual, strict=True)
        ]
        running = case.renewable_output.iloc[t] > 0
        fixed = case.renewables.inertia_mws[running].sum() / settings.nominal_hz
        inertia = sum(h * on for h, on in sources) + fixed
        lp.addConstr(inertia >= loss / (2 * settings.rocof_limit_hz_s) * kept)
        lp.addConstr(held >= (loss - damping * settings.qss_limit_hz) * kept)
        big_m = case.units.reserve_max_mw.sum() + case.wind_farms.reserve_max_mw.sum()
        product_sum = fixed * held
        for h, on in sources:
            both = lp.addVariable()
            lp.addConstrs(both <= held, both <= big_m * on)
            product_sum += h * both
        limits = ("nadir_limit_hz", "deadband_hz", "delivery_s")
        need = kappa(loss, damping, **{name: getattr(settings, name) for name in limits})
        lp.addConstr(product_sum >= float(need) * kept)

    def optimum(self):
        """The least cost, or ``inf`` if no schedule exists."""
        self.lp.minimize(self.cost)
        if self.lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return np.inf
        assert self.lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.lp.getObjectiveValue()
