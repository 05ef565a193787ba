"""Energy and water accounts on their pages and in the audit, against hand calculations."""

import pandas as pd
import pytest

from tests.support.commands import cli
from tests.support.files import pdf_pages

MARCH = "from=2025-03-01&to=2025-03-31"
PEAK = {"0-name": "Peak", "0-first_day": "0", "0-last_day": "4", "0-from_hour": "18"}
PEAK |= {"0-to_hour": "22", "0-price_per_kwh": "0.3"}
SECOND_PEAK = {name.replace("0-", "1-"): value for name, value in PEAK.items()}


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock("2025-06-01 12:00")


@pytest.fixture
def planner(plant, sign_in):
    """On 9 March 2025 the site's clocks go forward, so that month has 743 hours."""
    header = "tag,site,time zone,currency,energy price,motor power [kW],motor efficiency [%]"
    plant.load("assets", f"{header}\nA,Works,America/New_York,USD,0.1,20,90")
    return sign_in("planner")


def log(plant, tag="A", first="2025-03-01", last="2025-04-01", kw=lambda time: 10, every="h"):
    times = pd.date_range(first, last, freq=every, tz="America/New_York")
    rows = (f"{time.isoformat()},{tag},{kw(time)},{5 * kw(time)}" for time in times)
    plant.load("readings", "\n".join(["time,asset,power [kW],flow [m3/h]", *rows]))
    plant.run("2025-06-01")


def month(planner, query=MARCH, name="energy-months"):
    return planner.export(f"/energy?{query}&export={name}.csv")[0]


def figures(row, *titles):
    return [float(row[title]) if row[title] else None for title in titles]


def test_a_month_at_the_flat_price(plant, planner):
    log(plant)
    titles = "Energy, measured [kWh]", "Cost, measured [USD]", "Specific energy, measured [kWh/m³]"
    values = figures(month(planner), *titles, "Covered [%]", "Nameplate [kWh]")
    assert values == pytest.approx([7430, 743, 0.2, 100, 14860])
    assert "CO₂ needs a factor" in planner.open(f"/energy?{MARCH}").text


def test_hours_of_use_and_the_peak_that_two_pumps_share(plant, planner):
    plant.load("assets", "tag,motor power [kW]\nB,20")
    log(plant)
    log(plant, "B", kw=lambda time: 15 if (time.day, time.hour) == (12, 3) else 0)
    typed = {"starts_on": "2025-01-01", "demand_per_kw_month": "8", "co2_kg_per_kwh": "0.5"}
    planner.submit("/sites/1/energy/tariffs/new", **typed, **PEAK)
    rows = planner.export(f"/energy?{MARCH}&export=energy-pumps.csv")
    # 21 weekdays have 84 peak hours. The peak is 25 kW, of which A draws 10.
    costs = [10 * (84 * 0.3 + 659 * 0.1) + 80, 1.5 + 120]
    assert [float(row["Cost, measured [USD]"]) for row in rows] == pytest.approx(costs)
    assert figures(month(planner), "Measured peak [kW]", "CO₂, measured [kg]") == [25, 3722.5]


def test_a_new_tariff_holds_from_its_day(plant, planner):
    log(plant)
    planner.submit("/sites/1/energy/tariffs/new", starts_on="2025-03-22", price_per_kwh="0,2")
    assert figures(month(planner), "Cost, measured [USD]") == pytest.approx([503 + 2 * 240])


def test_a_gap_is_said_and_estimated_apart(plant, planner):
    log(plant, last="2025-03-22")
    titles = "Energy, measured [kWh]", "Energy, estimated for gaps [kWh]", "Covered [%]"
    assert figures(month(planner), *titles) == pytest.approx([5030, 2400, 100 * 503 / 743])
    text = planner.open(f"/energy?{MARCH}").text
    assert "Readings cover 67 % of the time" in text
    assert "Gaps are taken to be like the rest of their month" in text


def test_weekly_readings_cover_nothing_until_the_hours_are_known(plant, planner):
    log(plant, every="7D")
    titles = "Energy, measured [kWh]", "Energy, estimated for gaps [kWh]"
    assert figures(month(planner), *titles) == [None, None]
    assert "Gaps left" in planner.open(f"/energy?{MARCH}").text
    planner.submit("/assets/1/energy/use", run_s_per_day="12")
    assert figures(month(planner), *titles) == pytest.approx([None, 3715])
    plant.load("readings", "time,asset,run hours\n2025-03-01,A,100\n2025-04-01,A,400")
    assert figures(month(planner), *titles) == pytest.approx([None, 3000])


def test_late_readings_change_their_day(plant, planner):
    log(plant)
    log(plant, first="2025-03-12 10:30", last="2025-03-12 10:30", kw=lambda time: 20)
    assert figures(month(planner), "Energy, measured [kWh]") == pytest.approx([7435])


def test_a_bill_stands_beside_its_month_and_the_audit_agrees_with_the_page(
    plant, planner, tmp_path
):
    log(plant)
    planner.submit("/sites/1/energy/bills/new", month="3/2025", energy_j="14860", amount="1500")
    assert "pumps: 50.0 %" in planner.open(f"/energy?{MARCH}").text
    cli("report", "energy", "-o", tmp_path / "a.pdf", "--from", "2025-03-01", "--to", "2025-03-31")
    for content in (
        (tmp_path / "a.pdf").read_bytes(),
        planner.fetch(f"/reports/energy.pdf?{MARCH}"),
    ):
        text = " ".join("".join(pdf_pages(content)).split())
        assert all(figure in text for figure in ("7,430 kWh", "743.00", "1,500.00 USD 50.0 %"))


@pytest.mark.parametrize(
    ("path", "typed", "said"),
    [
        ("energy/bills", {"month": "2025-13", "amount": "1"}, "is not a month"),
        ("energy/bills", {"month": "2199-01", "amount": "1"}, "in the future"),
        ("energy/bills", {"month": "2025-01"}, "energy, the amount or both"),
        ("energy/tariffs", {"starts_on": "2025-01-01", "0-name": "Peak"}, "needs this too"),
        (
            "energy/tariffs",
            {"starts_on": "2025-01-01"} | PEAK | SECOND_PEAK,
            "have hours in common",
        ),
        (
            "water/water-tariffs",
            {"month": "2025-01", "price_per_m3": "1", "quarter_1_m3": "5"},
            "all four",
        ),
        ("water/analyses", {"sampled_on": "2025-01-01", "place": "Tap"}, "at least one result"),
    ],
)
def test_an_impossible_record_is_refused(planner, path, typed, said):
    page = planner.submit(f"/sites/1/{path}/new", **typed)
    assert page.status == 422
    assert said in page.text


def test_an_impossible_period_is_said_and_an_empty_plant_prints(sign_in, tmp_path):
    assert "must begin before" in sign_in("viewer").open("/reports/energy.pdf?from=2199-01-01").text
    cli("report", "energy", "-o", tmp_path / "a.pdf")
    assert "no pumps" in pdf_pages((tmp_path / "a.pdf").read_bytes())[0]


def test_water_beyond_the_allowance_falls_in_the_month_that_passes_it(planner):
    prices = {"price_per_m3": "0.1", "excess_per_m3": "0.3", "allowance_m3": "1000"}
    planner.submit("/sites/1/water/water-tariffs/new", month="2025-01", **prices)
    for number, taken in ((1, 600), (2, 600), (4, 100)):
        planner.submit("/sites/1/water/water-bills/new", month=f"2025-{number}", taken_m3=taken)
    rows = planner.export("/water?from=2025-01-01&to=2025-04-30&export=water-months.csv")
    assert [figures(row, "Charge [USD]")[0] for row in rows] == pytest.approx([60, 100, None, 30])
    assert "costs ≥ 190.00 USD" in planner.open("/water?from=2025-01-01&to=2025-04-30").text


def test_the_balance_the_norm_and_an_analysis(planner):
    for name, typed in [
        ("uses", {"name": "Wards", "flow_m3_s": "18"}),
        ("uses", {"name": "Cooling", "flow_m3_s": "50", "returnable": "yes"}),
        ("sources", {"name": "Well", "flow_m3_s": "15"}),
        ("storage", {"name": "Cistern", "volume_m3": "216"}),
        ("norms", {"name": "<b>beds", "count": "400", "flow_m3_s": "600"}),
    ]:
        planner.submit(f"/sites/1/water/{name}/new", **typed)
    results = {"dissolved_kg_m3": "320", "calcium_kg_m3": "150", "alkalinity_kg_m3": "34"}
    sample = {"sampled_on": "2025-01-01", "place": "Tap", "ph": "7,5", "temperature_c": "25"}
    text = planner.submit("/sites/1/water/analyses/new", **sample, **results).text
    for words in (
        "falls short 3.00 m³/h",
        "Storage lasts 12.0 h",
        "serve 720 <b>beds",
        "-0.73 Dissolves",
    ):
        assert words in text
