import json
from datetime import timedelta

import pytest
from sqlalchemy import event, true

from analytics.reliability.replacement import AgeReplacement
from assetapp.condition.life_data.advice import general_advice, plan_advice, plans_renewing
from assetapp.condition.life_data.components import find_components
from assetapp.condition.life_data.costs import usual_costs
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp
from assetapp.demo.history import add_history
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.service import create_order, find_order
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.assets.service import save_asset
from assetapp.workflows.order_steps.service import take_step
from tests.support.cases import cases
from tests.support.common import STAMP, at

NOW = at("2025-01-01")
SEAL = "/life-data/seal"
COSTS = "?planned_cost=1&failure_cost=5"
# In days. SciPy gives shape 2.929 and scale 975.8; by quadrature, with costs of 1 and 5, the best
# age is 488.5 days, and 100, 500 and 1,200 days cost 3.18, 1.00 and 1.64 times the least.
WEARING = [410, 620, 640, 810, 1100]
STILL_SOUND = [970, 1090]


def add_orders(plant, *rows, more=""):
    """Each row is asset, type, completed, and any `more` columns."""
    lines = (f"N{n},Job,seal,{row}" for n, row in enumerate(rows, 1))
    plant.load(
        "work-orders", f"number,title,failed item,asset,type,completed{more}\n" + "\n".join(lines)
    )


def add_lives(plant, failures, suspensions=()):
    """A pump for each life in days, entered as retired so that no life is running."""
    lives = [*(("corrective", d) for d in failures), *(("preventive", d) for d in suspensions)]
    assets = "".join(f"R-{n},2000-01-01,retired\n" for n in range(len(lives)))
    plant.load("assets", f"tag,installed,status\n{assets}P-1,,in service")
    ends = ((kind, at("2000-01-01") + timedelta(days)) for kind, days in lives)
    add_orders(plant, *(f"R-{n},{kind},{end:%F}" for n, (kind, end) in enumerate(ends)))


def add_plans(plant, *intervals):
    rows = "".join(f"P-1,Seal {n},{every},2026-01-01,seal\n" for n, every in enumerate(intervals))
    plant.load("plans", "asset,task,every,first due,renews\n" + rows)


def advised(plant, planned_cost=1, failure_cost=5):
    """The advice for each plan."""
    component = seal(plant)
    policy = AgeReplacement(component.fit.best, planned_cost, failure_cost)
    general = general_advice(component, policy)
    plans = plans_renewing(plant.session, component, true())
    return [plan_advice(component, policy, general, plan) for plan in plans]


def seal(plant):
    plant.session.rollback()
    [component] = find_components(plant.session, true(), NOW, "seal")
    return component


def ages(component, unit_s=86400):
    """The ages of the failures, and those of the suspensions."""
    both = component.failures_s, component.suspensions_s
    return tuple(sorted(round(age / unit_s, 3) for age in ages_s) for ages_s in both)


def text_of(page, selector):
    return " ".join(page.html.select_one(selector).text.split())


def test_each_kind_of_order_ends_a_life_and_the_last_is_running(plant):
    plant.load("assets", "tag,installed\nP-1,2024-01-01")
    add_orders(
        plant,
        "P-1,predictive,2024-04-01,",
        "P-1,corrective,2024-01-31,",
        "P-1,preventive,2024-03-11,",
        "P-1,corrective,,cancelled",
        "P-1,corrective,,open",
        "P-1,corrective,2025-06-01,",
        more=",status",
    )
    assert ages(seal(plant)) == ([30], [21, 40, 275])


def test_like_assets_that_never_failed_count_and_others_do_not(plant):
    rows = ["P-1,pump,A", "P-2,pump,A", "P-3,pump,B", "V-1,valve,A"]
    plant.load("assets", "tag,type,model,installed\n" + "".join(f"{r},2024-12-01\n" for r in rows))
    add_orders(plant, "P-1,corrective,2024-12-11")
    assert ages(seal(plant)) == ([10], [21, 31])


def test_a_first_life_with_no_start_is_left_out_and_the_page_says_so(plant, sign_in):
    plant.load("assets", "tag,installed\nA,\nB,2024-12-01\nC,2024-12-15")
    add_orders(plant, *(f"{tag},corrective,2024-12-01" for tag in "ABC"))
    assert ages(seal(plant)) == ([], [31, 31, 31])
    assert "before the first order: A, B, C" in text_of(sign_in("viewer").open(SEAL), "#notes")


def test_an_asset_much_older_than_the_records_is_doubted(plant):
    plant.load("assets", "tag,installed\nOLD,1995-01-01\nNEW,2021-06-01")
    add_orders(plant, *(f"OLD,corrective,{year}-01-01" for year in (2022, 2023, 2024)))
    assert [asset.tag for asset in seal(plant).history.older_than_records] == ["OLD"]


def test_retirement_ends_a_life_where_its_date_is_known(plant):
    plant.load("assets", "tag,installed,status\nP-1,2024-01-01,\nP-2,2024-01-01,retired")
    add_orders(plant, "P-1,corrective,2024-01-11")
    save_asset(plant.session, plant.asset("P-1"), {"status": "retired"}, Stamp(at("2024-01-31")))
    assert ages(component := seal(plant)) == ([10], [20])
    assert [asset.tag for asset in component.history.unknown_end] == ["P-2"]


def test_reports_of_one_failure_are_one_failure(plant):
    plant.load("assets", "tag,installed\nP-1,2024-11-01")
    values = {"asset_id": plant.asset("P-1").id, "title": "Drips", "failed_item": "seal"}
    forgotten = create_order(plant.session, values | {"number": "X"}, Stamp(at("2024-11-10")))
    take_step(plant.session, forgotten, STEPS["complete"], Stamp(at("2024-12-20")))
    add_orders(
        plant, "P-1,preventive,2024-11-11", "P-1,corrective,2024-11-11", "P-1,corrective,2024-11-12"
    )
    assert ages(component := seal(plant)) == ([10], [50])
    assert len(component.history.replacements[0].orders) == 4


def test_downtime_is_part_of_no_life(plant):
    plant.load("assets", "tag,installed\nP-1,2024-11-01")
    add_orders(
        plant, "P-1,corrective,2024-12-20,2024-11-06,2024-12-01", more=",down from,down until"
    )
    assert ages(seal(plant)) == ([5], [31])


def test_age_is_in_run_hours_across_a_new_meter_until_one_life_lacks_them(plant, sign_in):
    plant.load("assets", "tag,installed\nP-1,2024-01-01")
    read = {"01-01": 100, "01-21": 300, "03-01": 900, "03-11": 50, "04-01": 250}
    rows = "".join(f"2024-{day},P-1,{hours}\n" for day, hours in read.items())
    plant.load("readings", "time,asset,run hours [h]\n" + rows, counter_drop="new-meter")
    add_orders(plant, "P-1,corrective,2024-01-11", "P-1,corrective,2024-03-11")
    # The totals are 100, 200 between two readings, 950, and 1,150 when last read.
    assert ages(seal(plant), 3600) == ([100, 750], [200])
    viewer = sign_in("viewer")
    assert "Age is in run hours" in viewer.open(SEAL).text

    plant.load("assets", "tag,installed\nP-2,2024-01-01")
    assert ages(seal(plant)) == ([10, 60], [296, 366])
    assert "do not cover every life of: P-2" in text_of(viewer.open(SEAL), "#notes")


@pytest.mark.parametrize(("days_read", "unit_s", "age"), [(10, 3600, 120), (6, 86400, 10.75)])
def test_readings_give_run_hours_if_they_cover_the_life(plant, days_read, unit_s, age):
    plant.load("assets", "tag,installed,rated current [A]\nP-1,2024-12-21,10")
    # From the day after, it runs for the first 12 hours of each day.
    times = (at("2024-12-22") + timedelta(hours=6 * n) for n in range(4 * days_read))
    rows = "".join(f"{time:%F %R},P-1,{9 if time.hour < 12 else 0}\n" for time in times)
    plant.load("readings", "time,asset,current [A]\n" + rows)
    plant.run("2025-01-01")
    add_orders(plant, "P-1,corrective,2024-12-31 18:00")
    assert ages(seal(plant), unit_s)[0] == [age]


def test_the_page_gives_the_figures_of_a_peer_case(plant, sign_in):
    [[case]] = (param.values for param in cases("weibull-seals"))
    add_lives(plant, *([age / 10 for age in ages] for ages in case["inputs"].values()))
    viewer = sign_in("viewer")
    page = viewer.open(SEAL)
    # 1,510, 553 and 1,704 days.
    figures = [tile.text for tile in page.html.select("#figures .value")]
    assert figures == ["49.6 months", "18.2 months", "56 months", "2.00"]
    assert len(page.html.select("table a[href^='/orders/']")) == 14
    assert "Seal or packing 8 6 49.6 months 18.2 months" in viewer.open("/life-data").text


def test_each_plan_is_compared_with_the_best_age(plant, sign_in):
    expected = {
        "100 days": "Lengthen Every 16 months would cost 69 % less",
        "500 days": "Keep as it is",
        "1200 days": "Shorten Every 16 months would cost 39 % less",
        "4000 h": "needs two months of the asset's run hours",
        "900 starts": "goes by starts",
    }
    add_lives(plant, WEARING, STILL_SOUND)
    add_plans(plant, *expected)
    page = sign_in("planner").open(SEAL + COSTS)
    assert "Wears out" in text_of(page, "#pattern")
    for n, advice in enumerate(expected.values(), 1):
        assert advice in text_of(page, f"#plans li:has(a[href='/plans/{n}'])")
    best = json.loads(page.html.select("[data-figure]")[1]["data-figure"])["data"][-1]
    assert best["x"] == [pytest.approx(488.5 / 30.4375, rel=1e-3)]


@pytest.mark.parametrize("by_run_hours", [False, True])
def test_hours_and_dates_are_compared_through_the_assets_use(plant, by_run_hours):
    add_lives(plant, WEARING, STILL_SOUND)
    # All run 6 hours a day, so the best age is 2,931 h.
    tags = ["P-1"]
    if by_run_hours:
        tags += [f"R-{n}" for n in range(7)]
    rows = "".join(f"{tag},2000-01-01,0\n{tag},2025-01-01,{6 * 9132}\n" for tag in tags)
    plant.load("readings", "asset,time,run hours [h]\n" + rows)
    add_plans(plant, "3000 h", "500 days", "600 h or 5 years", "7200 h")
    assert seal(plant).by_run_hours == by_run_hours
    advice = advised(plant)
    assert [for_plan.verdict for for_plan in advice] == ["keep", "keep", "lengthen", "shorten"]
    assert advice[2].reason == "Every 2900 h or 16 months would cost 69 % less."


@pytest.mark.parametrize(
    ("failures", "prices", "pattern", "verdict"),
    [
        ([3, 9, 30, 150, 900, 4000], (1, 5), "early", "does_not_pay"),
        (WEARING, (5, 5), "wear-out", "does_not_pay"),
        (WEARING, (5, 6), "wear-out", "does_not_pay"),
        ([100, 300, 500, 800, 1300], (1, 5), "unclear", "keep"),
    ],
)
def test_no_age_is_advised_without_clear_wear_and_a_saving(
    plant, failures, prices, pattern, verdict
):
    add_lives(plant, failures)
    add_plans(plant, "1 year")
    assert (seal(plant).fit.pattern, advised(plant, *prices)[0].verdict) == (pattern, verdict)


def test_without_a_fit_the_pages_say_why_and_give_no_advice(plant, sign_in):
    viewer = sign_in("viewer")
    for count, said in ((3, "Needs 2 more failures"), (5, "at the same age")):
        add_lives(plant, [90] * count)
        assert said in viewer.open("/life-data").text
        assert said in (page := viewer.open(SEAL + COSTS)).text
        assert not page.html.select("#advice, #figures")


def test_a_bad_cost_is_marked_and_not_used(plant, sign_in):
    add_lives(plant, WEARING)
    add_plans(plant, "1 year")
    viewer = sign_in("viewer")
    for typed in ("0", "-3", "nan", "1e999", "<b>"):
        page = viewer.open(f"{SEAL}?planned_cost={typed}&failure_cost=5")
        assert page.error_at("planned_cost")
        assert "Give both costs" in page.text
    assert text_of(page, "#plans").endswith("No advice yet")  # and no link for a viewer


def test_usual_costs_are_of_fully_priced_jobs_in_one_currency(plant):
    plant.load("assets", "tag,site,currency\nP-1,Quito,USD\nP-2,Lima,PEN")
    jobs = [("P-1,corrective", 400), ("P-1,corrective", 600), ("P-1,preventive", 100)]
    jobs += [("P-2,corrective", 9000), ("P-1,corrective", 7)]
    add_orders(plant, *(f"{job},2024-0{n}-01" for n, (job, _cost) in enumerate(jobs, 1)))
    for n, (_job, cost) in enumerate(jobs, 1):
        costs.add_cost(plant.session, find_order(plant.session, f"N{n}"), "Seal", cost, STAMP)
    costs.add_labour(plant.session, find_order(plant.session, "N5"), None, 3600, STAMP)  # no rate
    usual = usual_costs(plant.session, seal(plant).history, true())
    assert (usual.currency, usual.planned.mean, usual.failure.mean) == ("USD", 100, 500)
    assert usual.in_other_currencies == 1


def test_the_assets_can_be_narrowed(plant, sign_in):
    assets = "P-1,North,pump,KSB,A\nP-2,South,pump,KSB,<b>\nV-1,South,valve,,"
    plant.load("assets", f"tag,site,type,maker,model\n{assets}")
    add_orders(plant, *(f"{tag},corrective,2024-01-01" for tag in ("P-1", "P-2", "V-1")))
    viewer = sign_in("viewer")
    valve = plant.asset("V-1")
    for query, tags in {
        f"site={valve.site_id}": {"P-2", "V-1"},
        "type=pump": {"P-1", "P-2"},
        "model=KSB <b>": {"P-2"},
        f"asset={valve.id}": {"V-1"},
    }.items():
        page = viewer.open(viewer.open(f"/life-data?{query}").html.select_one("table a")["href"])
        assert {tag.text for tag in page.html.select("table .tag")} == tags
        assert not page.html.select("main b")
    assert {viewer.open(path).status for path in ("/life-data/other", f"{SEAL}?asset=99")} == {404}


def test_empty_pages_say_what_to_do(plant, sign_in):
    plant.pump()
    plant.load("work-orders", "asset,title,completed\nP-1,Leak,2024-01-01")
    viewer = sign_in("viewer")
    assert "choose its failed item" in viewer.open(SEAL).text
    assert "1 completed repair names no failed item" in viewer.open("/life-data").text


def test_a_restricted_order_is_in_no_life_of_those_who_may_not_see_it(plant, sign_in):
    plant.load("assets", "tag,installed\nP-1,2024-01-01")
    add_orders(
        plant, "P-1,corrective,2024-02-01,no", "P-1,corrective,2024-03-07,yes", more=",restricted"
    )
    hidden, shown = (sign_in(role).open(SEAL).text for role in ("viewer", "planner"))
    assert all(trace in shown and trace not in hidden for trace in ("N2", "7 Mar 2024"))


def test_a_plans_order_records_the_item_unless_it_is_cleared(plant, sign_in):
    plant.pump()
    add_plans(plant, "1 year")
    assert plant.rows("plans")[0]["renews"] == "seal"
    plant.run("2026-01-01")
    planner = sign_in("planner")
    done = planner.submit("/orders/1/steps/complete", finished_at="2024-12-01T00:00")
    assert "Item renewed Seal or packing" in done.text
    assert ages(seal(plant)) == ([], [31])

    planner.submit("/orders/1/steps/reopen")
    planner.submit("/orders/1/steps/complete", failed_item="")
    assert plant.rows("work-orders")[0]["failed item"] == ""


def test_queries_do_not_grow_with_the_fleet(app, plant, sign_in):
    viewer = sign_in("viewer")
    statements = []
    counts = []
    event.listen(app.extensions["engine"], "before_cursor_execute", lambda *_: statements.append(1))
    for size in (6, 12):
        tags = [f"P-{n}" for n in range(size)]
        for kind, header, row in [
            ("assets", "tag,site,installed", "{0},Site {0},2020-01-01"),
            ("readings", "asset,time,run hours [h]", "{0},2020-01-01,0\n{0},2024-01-01,9000"),
            ("plans", "asset,task,every,renews", "{0},New seal,4000 h,seal"),
        ]:
            plant.load(kind, "\n".join([header, *map(row.format, tags)]))
        add_orders(plant, *(f"{tag},corrective,2022-01-{n:02}" for n, tag in enumerate(tags, 1)))
        statements.clear()
        assert viewer.open("/life-data").status == 200
        assert len(viewer.open(SEAL + COSTS).html.select("#plans li")) == size
        counts.append(len(statements))
    assert counts[0] == counts[1]


def test_a_long_list_of_lives_is_cut_until_all_are_asked_for(plant, sign_in):
    plant.load("assets", "tag,installed\n" + "".join(f"P-{n},2020-01-01\n" for n in range(60)))
    add_orders(plant, "P-1,corrective,2024-01-01")
    viewer = sign_in("viewer")
    cut = viewer.open(SEAL + "?type=pump")
    whole = viewer.open(SEAL + cut.html.find("a", string="Show all 61 lives")["href"])
    assert [len(page.html.select("tbody tr")) for page in (cut, whole)] == [50, 61]
    assert "type=pump" in whole.path


def test_the_demos_history_shows_what_was_simulated(plant):
    tags = (f"{family}-{n}" for family in ("MAIN", "SPRAY") for n in range(1, 5))
    plant.load("assets", "tag,model\n" + "".join(f"{tag},{tag[:-2]}\n" for tag in tags))
    with writing(plant.session):
        add_history(plant.session, NOW)
    shapes = {c.history.item: c.fit.shape for c in find_components(plant.session, true(), NOW)}
    assert 1 < shapes["seal"].low < 3 < shapes["seal"].high
    assert shapes["thrust bearing"].low < 1 < shapes["thrust bearing"].high
