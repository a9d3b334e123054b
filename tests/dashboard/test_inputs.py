import math

import pytest

from dashboard.components.fields import field_id
from dashboard.components.settings_form import (
    FIELDS,
    changes,
    options_form,
    read_form,
    settings_form,
)
from dashboard.origin import CaseOrigin
from dashboard.pages.desk.opening import opening
from dashboard.services import Services
from dashboard.uploads import file_name, read_upload
from engine.case import CaseError, read_case


@pytest.fixture(scope="module")
def case():
    return read_case("teaching").with_settings(overload_cost="forbidden", confidence=1 / 3)


@pytest.fixture
def values(case):
    forms = [*settings_form(case), options_form()]
    return {
        name: form[field_id(name)].value
        for form in forms
        for name in FIELDS
        if field_id(name) in set(form)
    }


def test_an_untouched_form_changes_nothing(case, values):
    solved, options = read_form(case, values)
    assert solved.settings == case.settings
    assert solved.settings.overload_cost == math.inf
    assert changes(solved, options, values) == []


def test_a_change_is_named_with_the_value_that_was_used(case, values):
    solved, options = read_form(case, values | {"disturbance_mw": "40"})
    assert changes(solved, options, values | {"disturbance_mw": "40.0"}) == []
    assert changes(solved, options, values | {"disturbance_mw": "x"}) == [
        "Disturbance, at least 40 MW"
    ]


def test_an_address_carries_what_was_typed_and_refuses_what_no_control_holds(tmp_path):
    services = Services(tmp_path)
    query = {"case": "teaching", "set": '{"confidence": "0.8", "secure_trips": true, "gap": "0"}'}
    case, options = CaseOrigin.of(query).read(services)
    assert (case.settings.confidence, case.settings.secure_trips, options.gap) == (0.8, True, 0)
    for typed in ("[", "[]", '{"name": "x"}', '{"confidence": []}', '{"products_off": 1}'):
        assert "cannot be read" in opening(services, query | {"set": typed}).fault

    mistyped = query | {"set": '{"confidence": "95"}'}
    assert opening(services, mistyped).typed == {"confidence": "95"}
    with pytest.raises(CaseError, match=r"Confidence .* 95 is out of range"):
        CaseOrigin.of(mistyped).read(services)


def test_every_bad_control_is_named_by_its_label(case, values):
    with pytest.raises(CaseError) as raised:
        read_form(case, values | {"confidence": "95", "disturbance_mw": "", "gap": "1"})
    labels = [fault.table for fault in raised.value.faults]
    assert labels == ["Confidence (λ)", "Disturbance, at least", "Gap"]


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        ([{"name": "big.zip", "content": None}], "big.zip: is larger than the 50 MB"),
        ([{"name": "load.csv", "content": "data:,"}] * 2, "load.csv: is given twice"),
    ],
)
def test_an_upload_is_refused_with_its_cause(upload, cause):
    with pytest.raises(CaseError, match=cause):
        read_upload(upload)


@pytest.mark.parametrize(("name", "expected"), [("../<b>A: 1", "b-a-1.xlsx"), ("?", "case.xlsx")])
def test_a_download_has_a_plain_name(case, name, expected):
    assert file_name(case.with_settings(name=name), "xlsx") == expected
