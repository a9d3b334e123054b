from engine.review.findings import findings

UNITS = """unit,bus,p_max_mw,inertia_s,inertia_assumed,energy_cost,no_load_cost,reserve_max_mw
G,n,1000,10,{},10,0,500
Idle,n,10,1,yes,900,9000,0"""


def test_assumed_inertia_is_named_only_where_the_schedule_counts_on_it(solved):
    def said(assumed):
        _, system, result = solved({"units": UNITS.format(assumed)})
        return [found for found in findings(system, result) if "assumed" in found.text]

    (finding,) = said("yes")
    assert finding.level == "caution"
    assert "assumed inertia for 1 unit (G)." in finding.text
    assert said("no") == []


def test_a_day_with_no_loss_to_secure_says_so(solved):
    def said(**settings):
        return any("test nothing" in found.text for found in findings(*solved(**settings)[1:]))

    assert said(disturbance_fraction=0)
    assert not said()
