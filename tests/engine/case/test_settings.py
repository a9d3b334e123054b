import json
import math

import pytest

from engine.case import SETTINGS, CaseError, Settings


def test_text_and_typed_values_mean_the_same(files):
    case = files.read()
    typed = case.with_settings(confidence=1, virtual_inertia=False, shed_cost=math.inf, scenarios=4)
    text = case.with_settings(
        confidence="1", virtual_inertia="No", shed_cost="forbidden", scenarios="4"
    )
    assert typed.settings == text.settings
    assert (text.settings.shed_cost, text.settings.scenarios) == (math.inf, 4)
    assert len(text.scenarios) == 10
    assert case.settings.confidence == 0.9


def test_an_optional_setting_can_be_unset_again(files):
    case = files.read().with_settings(wind_inertia_s=8, scenarios=3)
    settings = case.with_settings(wind_inertia_s=None, scenarios="all").settings
    assert (settings.wind_inertia_s, settings.scenarios) == (None, None)


def test_settings_survive_strict_json():
    settings = Settings(name="007", overload_cost=math.inf, confidence=0.1 + 0.2)
    values = json.loads(json.dumps(settings.to_dict(), allow_nan=False))
    assert (values["overload_cost"], values["scenarios"]) == ("forbidden", None)
    assert Settings.from_dict(values) == settings


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"confidense": 0.9}, "did you mean 'confidence'?"),
        ({"confidence": 0}, "above 0 and at most 1"),
        ({"confidence": None}, "is blank"),
        ({"confidence": math.nan}, "is not a number"),
        ({"shed_cost": "never"}, "or write 'forbidden'"),
        ({"risk_scope": "week"}, "neither day nor hour"),
        ({"frequency_security": "maybe"}, "true, false"),
        ({"scenarios": 2.5}, "not a whole number"),
        ({"scenarios": 11}, "the case has 10"),
        ({"deadband_hz": 0.5}, "must be below the QSS limit"),
        ({"qss_limit_hz": 0.9}, "must not exceed the nadir limit"),
        ({"qss_limit_hz": 49.8}, "for 49.8 Hz write 0.2"),
        ({"waiver": "scenario", "risk_scope": "hour"}, "needs risk_scope = day"),
    ],
)
def test_a_bad_setting_gives_one_fault(files, changes, cause):
    with pytest.raises(CaseError) as caught:
        files.read().with_settings(**changes)
    (fault,) = caught.value.faults
    assert cause in fault.cause


def test_every_default_is_a_value_that_its_setting_accepts():
    assert {name: item.parse(item.default) for name, item in SETTINGS.items()} == vars(Settings())
