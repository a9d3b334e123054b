import pytest

from engine.case import CaseError, read_case
from engine.studies.sweep.plans import PRESETS, Plan, point_name, usual_plan


@pytest.fixture(scope="module")
def case():
    return read_case("teaching")


def test_each_value_makes_one_point_and_switches_on_what_it_needs(case):
    bare = case.with_settings(frequency_security=False, virtual_inertia=False)
    points = [each.settings for each in Plan("wind_inertia_s", "OFF, 4; 4.0 own").cases(bare)]
    names = [point_name("wind_inertia_s", settings) for settings in points]
    assert names == ["No limits", "Hw 4 s", "Each farm's own Hw"]
    assert [settings.virtual_inertia for settings in points] == [False, True, True]


@pytest.mark.parametrize(
    ("plan", "causes"),
    [
        (Plan("confidence", "0.9, 95, high"), ["95", "high"]),
        (Plan("confidence", " , "), ["give 1 to 12 values"]),
        (Plan("disturbance_mw", ",".join(map(str, range(13)))), ["give 1 to 12 values"]),
        (Plan("nominal_hz", "50, 60"), ["cannot be swept"]),
    ],
)
def test_every_bad_value_is_named(case, plan, causes):
    with pytest.raises(CaseError) as error:
        plan.cases(case)
    for fault, cause in zip(error.value.faults, causes, strict=True):
        assert cause in fault.cause


def test_confidences_are_the_papers_unless_the_scenarios_are_too_few(case):
    assert usual_plan("confidence", read_case("large_grid")).values == "0.95, 0.98, 1"
    for scenarios, values in {20: "0.9, 0.95, 1", 3: "0.33, 0.66, 1", 1: "1"}.items():
        assert usual_plan("confidence", case.with_settings(scenarios=scenarios)).values == values


def test_the_disturbance_swept_is_the_one_that_sets_the_loss(case):
    plan = PRESETS["fig6"].plan
    assert plan(case.with_settings(disturbance_mw=5000)) == Plan(
        "disturbance_mw", "4000, 5000, 6000"
    )
    assert plan(case.with_settings(disturbance_mw=0, disturbance_fraction=0.9)) == Plan(
        "disturbance_fraction", "0.72, 0.9, 1"
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_has_points_on_a_case_with_no_loss(case, preset):
    calm = case.with_settings(disturbance_mw=0, disturbance_fraction=0)
    assert len(PRESETS[preset].plan(calm).cases(calm)) > 1
