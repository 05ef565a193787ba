"""Water balances, hardness and scaling, against worked cases."""

from functools import partial

import pytest

from analytics.water_use import scaling
from analytics.water_use.balance import AgainstNorm, Balance, Use
from tests.support.cases import check, each_case

energy_case = partial(each_case, "energy-cases.json")


@energy_case("cement-water-balance")
def test_water_balance(case):
    given = case["inputs"]
    uses = [Use(use["flow_L_s"] / 1e3, use["returnable"]) for use in given["consumers"]]
    found = Balance(uses, sum(given["well_flows_L_s"]) / 1e3, given["storage_m3"])
    check(
        case,
        total_L_s=1e3 * found.total_m3_s,
        returnable_L_s=1e3 * found.returnable_m3_s,
        makeup_L_s=1e3 * found.makeup_m3_s,
        supply_margin_L_s=1e3 * found.margin_m3_s,
        autonomy_h=found.autonomy_s / 3600,
    )


@energy_case("hospital-demand-outlets")
def test_outlets_open_at_once(case):
    given = case["inputs"]
    floors = zip(given["mean_outlet_flow_m3s"], given["outlets"], strict=True)
    uses = [Use(flow, False, count, given["simultaneity"]) for flow, count in floors]
    riser = Balance([*uses, Use(given["metered_flow_m3s"])], None, None)
    check(case, Q_floor_m3s=[use.demand_m3_s for use in uses], Q_riser_m3s=riser.total_m3_s)


@energy_case("hospital-demand-beds")
def test_use_against_a_norm(case):
    given = case["inputs"]
    each_m3_s = given["litres_per_bed_day"] / 86.4e6
    found = AgainstNorm(given["measured_Q_m3h"] / 3600, given["beds"], each_m3_s)
    check(
        case,
        Q_norm_m3h=3600 * found.norm_m3_s,
        oversupply_ratio=found.ratio,
        equivalent_beds=found.equivalent_count,
    )


@energy_case("cement-hardness")
def test_hardness(case):
    values = [mg_l / 1e3 for mg_l in case["inputs"]["hardness_mg_L"]]
    assert list(map(scaling.hardness_class, values)) == case["expected"]["classes"]
    assert list(map(scaling.potability, values)) == case["expected"]["potable_status"]


@energy_case("chilled-hardness")
def test_a_total_hardness_is_checked_against_its_parts(case):
    parts = [mg_l / 1e3 for mg_l in case["inputs"].values()]
    assert scaling.parts_agree(case["expected"]["total_hardness_mg_L"] / 1e3, *parts)
    assert not scaling.parts_agree(0.335, *parts)


def test_the_scaling_indices_of_a_worked_example():
    saturated = scaling.saturation_ph(0.320, 25, 0.150, 0.034)
    langelier = scaling.langelier(7.5, saturated)
    ryznar = scaling.ryznar(7.5, saturated)
    assert (langelier, ryznar) == pytest.approx((-0.73, 8.96), abs=0.006)
    assert (
        scaling.langelier_tendency(langelier)
        == scaling.ryznar_tendency(ryznar)
        == "very aggressive"
    )
    tendencies = [scaling.ryznar_tendency(index) for index in (5, 6, 6.5, 8)]
    assert tendencies == list(scaling.Tendency)[:4]
