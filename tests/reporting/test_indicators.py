"""Every expected value is worked out by hand, beside its assertion."""

from datetime import date

import pytest
from sqlalchemy import event

from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders import costs
from assetapp.maintenance.work_orders.models import OrderType
from assetapp.maintenance.work_orders.service import create_order, defer, find_order
from assetapp.maintenance.work_orders.steps import STEPS
from assetapp.plant.assets.models import AssetType, Status
from assetapp.plant.assets.service import find_site, save_asset, save_site
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.selection import Selection
from assetapp.reporting.indicators.wording import INDICATORS
from assetapp.workflows.order_steps.service import take_step
from tests.support.commands import cli
from tests.support.common import STAMP, at
from tests.support.files import pdf_pages

H = 3600
APRIL = "2026-04-01", "2026-04-30"  # 720 h


def period(plant, days=APRIL, now="2026-06-01", **which):
    plant.session.rollback()
    return Period.of(plant.session, Selection(*map(date.fromisoformat, days), **which), at(now))


def order(plant, tag="P-1", made="2026-01-05", done=None, down=(), **values):
    """`down` is the start of a stop, and perhaps its end, when the order is made and completed."""
    stop = dict(zip(("down_from", "down_until"), map(at, down), strict=False))
    if len(down) == 2:
        made = done = down[1]
    values = {"asset_id": plant.asset(tag).id, "title": "Mend", **stop, **values}
    created = create_order(plant.session, values, Stamp(at(made)))
    if done:
        step(plant, created, "complete", done)
    return created


def step(plant, order, name, when):
    take_step(plant.session, order, STEPS[name], Stamp(at(when)), "why")


def test_with_no_records_every_indicator_has_no_data(plant):
    for _ in ("with no asset", "with one that has no record"):
        assert {indicator.shown(period(plant)) for indicator in INDICATORS.values()} == {"no data"}
        plant.pump()


def test_with_no_failures_there_is_no_mtbf_or_mttr(plant):
    plant.pump()
    order(plant, type=OrderType.PREVENTIVE, done="2026-04-10")
    april = period(plant)
    assert (april.availability, april.planned_share) == (1, 1)
    assert (april.mtbf_s, april.mttr_s, april.cost) == (None, None, {})
    assert period(plant, ("2025-04-01", "2025-04-30")).availability is None


def test_time_before_an_asset_was_registered_or_had_a_record_does_not_count(plant):
    site_id = plant.pump().site_id
    for tag in ("NEW", "IMPORTED"):
        save_asset(plant.session, None, {"tag": tag, "site_id": site_id}, Stamp(at("2026-04-21")))
    order(plant, "NEW", down=("2026-04-25 00:00", "2026-04-26 00:00"))
    assert period(plant).availability == pytest.approx(1 - 24 / 240)
    order(plant, "IMPORTED", made="2026-04-11")
    assert period(plant).availability == pytest.approx(1 - 24 / (240 + 480))


def test_overlapping_stops_count_once(plant):
    plant.pump()
    order(plant, down=("2026-04-10 08:00", "2026-04-10 18:00"), failure_mode="VIB")
    order(plant, down=("2026-04-10 12:00", "2026-04-10 20:00"))
    order(plant, down=("2026-04-10 19:00", "2026-04-10 22:00"), type=OrderType.PREVENTIVE)
    order(plant, down=("2026-04-20 00:00", "2026-04-20 04:00"), failure_mode="ELP")
    april = period(plant)
    assert april.availability == pytest.approx((720 - 14 - 4) / 720)
    assert april.mtbf_s == (720 - 18) / 2 * H
    assert april.mttr_s == (12 + 4) / 2 * H
    assert april.planned_share == 1 / 4
    assert [(line.mode, line.failures, line.down_s / H) for line in april.by_mode] == [
        ("VIB", 1, 12),
        ("ELP", 1, 4),
    ]


def test_stops_are_cut_at_the_edges_of_the_period(plant):
    plant.pump()
    order(plant, down=("2026-03-31 20:00", "2026-04-01 06:00"))
    order(plant, down=("2026-04-30 21:00", "2026-05-01 09:00"))
    april = period(plant)
    assert april.down_s == (6 + 3) * H
    assert len(april.failures) == 1  # the one that began in April
    assert april.mttr_s == 10 * H  # the one that ended in April
    assert april.before.down_s == 4 * H


def test_each_site_has_its_own_midnight_and_clock_change(plant):
    plant.load("assets", "tag,site,time zone\nM,Madrid,Europe/Madrid\nL,Lima,America/Lima")
    for tag in "ML":
        order(plant, tag, down=("2026-03-31 20:00", "2026-04-01 06:00"))
    # March ends at 22:00 UTC in Madrid, where it has 743 h, and at 05:00 UTC in Lima.
    march = period(plant, ("2026-03-01", "2026-03-31"))
    times = {
        service.asset.tag: (service.required_s / H, service.down_s / H)
        for service in march.service_times
    }
    assert times == {"M": (743, 2), "L": (744, 9)}
    lima = period(plant, ("2026-03-01", "2026-03-31"), site=find_site(plant.session, "Lima"))
    assert lima.availability == pytest.approx(735 / 744)


def test_a_stop_that_goes_on_counts_until_now_and_is_no_repair(plant):
    plant.pump()
    order(plant, made="2026-04-09", down=("2026-04-09",))
    april = period(plant, now="2026-04-11")
    assert april.availability == pytest.approx(8 / 10)
    assert april.mttr_s is None


def test_only_time_in_service_counts(plant):
    asset = plant.pump()
    order(plant, down=("2026-04-12", "2026-04-13"))
    save_asset(plant.session, asset, {"installed_on": date(2026, 4, 11)}, STAMP)
    save_asset(plant.session, asset, {"status": Status.RETIRED}, Stamp(at("2026-04-21")))
    assert period(plant).availability == pytest.approx(9 / 10)


def test_repair_time_leaves_out_the_waiting(plant):
    plant.pump()
    repair = order(plant, made="2026-04-10 00:00", down=("2026-04-10 00:00",))
    for name, hour in [("start", 5), ("hold", 7), ("start", 17), ("complete", 20)]:
        step(plant, repair, name, f"2026-04-10 {hour:02}:00")
    april = period(plant)
    assert (april.mttr_s, april.mean_downtime_s) == ((2 + 3) * H, 20 * H)


def test_mtbf_uses_run_hours_where_they_are_counted(plant):
    plant.pump()
    plant.load("readings", "time,asset,run hours [h]\n2026-04-01,P-1,1000\n2026-05-01,P-1,1300")
    for day in ("2026-04-05", "2026-04-25"):
        order(plant, made=day)
    step(plant, order(plant, made="2026-04-26"), "cancel", "2026-04-27")
    assert period(plant).mtbf_s == 300 / 2 * H


def test_compliance_has_a_grace_and_counts_missed_and_deferred_dates(plant):
    plant.pump()
    plant.load("plans", "asset,task,every,first due\nP-1,Grease,10 days,2026-04-01")
    plant.run("2026-04-01")
    step(plant, find_order(plant.session, "WO-00001"), "complete", "2026-04-02")  # 1 day of grace
    plant.run("2026-04-11")
    late = find_order(plant.session, "WO-00002")
    defer(plant.session, late, date(2026, 4, 23), "No grease", Stamp(at("2026-04-11")))
    plant.run("2026-04-22")  # The 21st passes while that order is open.
    step(plant, late, "complete", "2026-04-23")
    order(plant, type=OrderType.PREVENTIVE, due=date(2026, 4, 24))
    assert period(plant, now="2026-04-24").compliance == 1 / 3
    assert period(plant, now="2026-04-25").compliance == 1 / 4


def test_the_backlog_is_as_it_stood_at_the_end_of_the_period(plant):
    site = plant.pump().site
    order(plant, made="2026-04-02", estimated_s=30 * H)
    order(plant, made="2026-04-02", estimated_s=20 * H, done="2026-05-10")
    order(plant, made="2026-04-02", estimated_s=99 * H, done="2026-04-10")
    order(plant, made="2026-05-02", estimated_s=10 * H)
    assert period(plant).backlog_weeks is None
    save_site(plant.session, site, {"crew_week_s": 20 * H}, STAMP)
    assert period(plant).backlog_weeks == (30 + 20) / 20
    assert period(plant, ("2026-05-01", "2026-05-31")).backlog_weeks == (30 + 10) / 20


def test_costs_are_never_added_across_currencies(plant):
    plant.load("assets", "tag,type,site,currency\nA,pump,N,USD\nB,valve,N,USD\nC,pump,S,EUR")
    for tag, amount, done in [
        ("A", 10, "04-03"),
        ("A", 5, "04-09"),
        ("B", 70, "04-04"),
        ("C", 3, "04-05"),
        ("C", 900, "05-01"),
    ]:
        costs.add_cost(plant.session, order(plant, tag, done=f"2026-{done}"), "Part", amount, STAMP)
    april = period(plant)
    assert april.cost == {"EUR": 3, "USD": 85}
    assert [(line.asset.tag, line.cost) for line in april.by_cost] == [
        ("C", 3),
        ("B", 70),
        ("A", 15),
    ]
    assert period(plant, asset_type=AssetType.PUMP).cost == {"EUR": 3, "USD": 15}


def test_energy_is_that_of_the_account(plant):
    plant.load("assets", "tag,site,currency,energy price\nP-1,Works,USD,0.2")
    hours = [f"2026-04-{1 + hour // 24:02}T{hour % 24:02}:00Z,P-1,10" for hour in range(49)]
    plant.load("readings", "\n".join(["time,asset,power [kW]", *hours]))
    plant.run()
    two_days = period(plant, ("2026-04-01", "2026-04-02"))
    assert two_days.energy_j == pytest.approx(480 * 3.6e6)
    assert two_days.energy_cost == {"USD": pytest.approx(96)}
    assert period(plant, asset_type=AssetType.VALVE).energy_j is None


def test_the_page_the_pdf_and_the_api_agree(plant, app, users, sign_in, tmp_path):
    plant.pump()
    order(plant, down=("2026-04-10 00:00", "2026-04-11 12:00"))
    asked = "from=2026-04-01&to=2026-04-30"
    viewer = sign_in("viewer")
    cli("report", "management", "-o", tmp_path / "m.pdf", "--from", APRIL[0], "--to", APRIL[1])
    for text in (
        viewer.open(f"/indicators?{asked}").text,
        pdf_pages((tmp_path / "m.pdf").read_bytes())[1],
    ):
        assert all(figure in text for figure in ("95.0 %", "684 h", "36.0 h", "no data"))
    token = cli("token", "create", "viewer@plant.test").stdout.strip()
    api = app.test_client().get(
        f"/api/v1/indicators?{asked}", headers={"Authorization": f"Bearer {token}"}
    )
    figures = [
        api.json[name] for name in ("availability_pct", "mtbf_h", "mttr_h", "compliance_pct")
    ]
    assert figures == [95, 684, 36, None]

    assert "WO-00001" in viewer.open(f"/indicators/availability?{asked}").text
    [stop] = viewer.export(f"/indicators/availability?{asked}&export=stops.csv")
    assert float(stop["In the period [h]"]) == 36
    assert all(viewer.open(f"/indicators/{name}?{asked}").status == 200 for name in INDICATORS)
    assert "must begin before" in viewer.open("/indicators?from=2026-05-01&to=2026-04-01").text


def test_a_little_downtime_is_not_shown_as_none(plant):
    plant.pump()
    order(plant, down=("2026-04-10 00:00", "2026-04-10 00:01"))
    assert INDICATORS["availability"].shown(period(plant)) == "99.99 %"


def test_the_queries_do_not_grow_with_the_fleet(plant):
    def count(tags):
        for tag in tags:
            plant.pump(tag)
            order(plant, tag, down=("2026-04-10", "2026-04-11"))
        seen = []
        april = period(plant)
        event.listen(plant.session.connection(), "before_execute", lambda *_: seen.append(1))
        assert [indicator.tile(april) for indicator in INDICATORS.values()]
        return len(seen)

    assert count("AB") == count("CDEFG")
