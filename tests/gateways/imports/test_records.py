"""Curves for the catalogue, orders with their costs, and the files of Atlas CMMS."""

import pytest
from sqlmodel import select

from assetapp.maintenance.work_orders.costs import totals
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.models import CatalogueCurve

# At 36 m³/h and 30 m, water takes 2.94 kW: 70 % of 4.195 kW, or 5.7 CV.
FAMILY = """model,rpm,impeller_mm,quantity,flow_m3h,value
A,2900,160,head_m,18,34
A,2900,160,head_m,36,30
A,2900,160,head_m,54,22
A,2900,160,efficiency_pct,18,55
A,2900,160,efficiency_pct,36,70
A,2900,160,efficiency_pct,54,62
A,2900,160,power_cv,36,5.7
A,2900,140,head_m,18,25
A,2900,140,head_m,36,21
A,2900,140,efficiency_pct,36,66
A,2900,140,power_cv,36,8.5
A,2900,140,power_cv,40,-1
A,2900,all,npshr_m,30,2.5
"""


def picked(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_a_family_of_curves_goes_to_the_catalogue_and_its_faults_are_named(plant):
    outcome = plant.load("curves", FAMILY)
    assert outcome.added == 2
    assert outcome.warnings == [
        "A · 140 mm · 2,900 rpm: Points left out: 1. "
        "Shaft power: -0.73549875 is not between 0.0001 and 50,000 kW.",
        # 998.2 × 9.807 × 0.01 × 21 W, of 8.5 CV.
        "A · 140 mm · 2,900 rpm: At 36.0 m³/h, head and power imply an efficiency of 32.9 %, "
        "but the curve gives 66.0 %. Check the units.",
    ]
    for sheet in plant.session.exec(select(CatalogueCurve)):
        assert [point["npshr_m"] for point in sheet.points if "npshr_m" in point] == [2.5]
    assert plant.load("curves", FAMILY).unchanged == 2
    assert plant.load("curves", plant.text("curves")).unchanged == 2


def test_a_catalogue_curve_is_given_to_a_pump(plant, sign_in):
    pump = plant.pump()
    planner = sign_in("planner")
    plant.load("curves", FAMILY)
    assert planner.open("/catalogue").text.count("Inconsistent") == 1
    assert len(planner.open("/catalogue/1").html.select(".chart")) == 3
    planner.submit("/catalogue/1/use", asset_id=pump.id)
    assert [row["head [m]"] for row in plant.rows("curves", "P-1")] == ["34", "", "30", "22"]


def test_a_pressure_rise_is_head_of_cold_water(plant):
    plant.pump()
    plant.load("curves", "pump,flow_m3h,dp_kpa\nP-1,10,97.89")
    assert float(plant.rows("curves")[0]["head [m]"]) == pytest.approx(10, abs=0.001)


def test_an_impossible_value_in_a_pumps_own_curve_is_refused(plant):
    plant.pump()
    [problem] = plant.try_load("curves", "asset,flow [L/s],efficiency [%]\nP-1,5,120").problems
    assert (problem.column, "not between 0 and 100" in problem.message) == ("efficiency [%]", True)


def test_past_orders_bring_their_costs_once(plant):
    plant.pump()
    content = """Completed,Title,Work Order Type,Labor Cost (USD),Material Cost
2020-01-05,Change oil,preventative,100.5,20
2021-01-05,Change oil,preventative,110,0"""
    assert plant.load("work-orders", content, asset="P-1").added == 2
    assert plant.load("work-orders", content, asset="P-1").unchanged == 2
    next_year = content.splitlines()[0] + "\n2022-01-05,Change oil,preventative,,"
    assert plant.load("work-orders", next_year, asset="P-1").added == 1
    total = totals(plant.session, WorkOrder.type == "preventive")
    assert (total.labour, total.other) == (210.5, 20)


ATLAS_ASSETS = """ID,Name,Description,Status,Archived,Location Name,Parent Asset,Area,Barcode,\
Category,Primary User,Warranty Expiration Date,Additional Information,Serial Number,Assigned To,\
Teams names,Parts,Vendors,Contractors,Downtime Duration
3,Pump 1 motor,,Down,No,Pump room,Pump 1,,,,,,,,,,,,,3600
1,Pump 1,Raw water,Standby,No,Works,,East,77,Pumps,,,,SN-4,,"Day,Night",,,,0
4,Fan,,Operational,Yes,Works,,,,HVAC,,,,,,,,,,0
5,Fan,,Operational,No,Depot,,,,HVAC,,,,,,,,,,0
"""


class TestAtlas:
    @pytest.fixture(autouse=True)
    def register(self, plant, users):
        plant.load("assets", ATLAS_ASSETS)

    def again(self, plant, kind, content):
        outcome = plant.load(kind, content)
        repeat = plant.load(kind, content)
        assert (repeat.added, repeat.changed) == (0, 0)
        return " ".join(outcome.warnings)

    def test_assets(self, plant):
        self.again(plant, "assets", ATLAS_ASSETS)
        rows = plant.rows("assets")
        assert sorted(picked(rows, "tag", "type", "site", "parent", "status", "duty")) == [
            ("Fan #4", "other", "Works", "", "retired", "duty"),
            ("Fan #5", "other", "Depot", "", "in service", "duty"),
            ("Pump 1", "pump", "Works", "", "in service", "standby"),
            ("Pump 1 motor", "motor", "Works", "Pump 1", "in service", "duty"),
        ]
        notes = "Raw water\nArea: East\nBarcode: 77\nCategory: Pumps\nTeams names: Day,Night"
        assert (plant.asset("Pump 1").notes, plant.asset("Pump 1").serial_number) == (notes, "SN-4")

    def test_the_template_of_assets(self, plant):
        plant.load(
            "assets", "Name,Location Name,Parent Asset,Teams,Acquisition cost\nTank,Works,,,9"
        )
        assert (plant.asset("Tank").type, plant.asset("Tank").notes) == (
            "tank",
            "Acquisition cost: 9",
        )

    @pytest.mark.parametrize("hours", ["Estimated Duration", "Estimated Hours"])
    def test_orders(self, plant, hours):
        content = f"""ID,Title,Status,Priority,Description,Due Date,{hours},Requires Signature,\
Category,Location Name,Team Name,Primary User,Assigned To,Asset Name,Completed By,Completed On,\
Archived,Feedback,Contractors,Date created
7,Seal,Complete,High,Drips,2025-02-01 10:00:00.0,2.5,No,,Works,,technician@plant.test,,Pump 1,,\
2025-02-03 15:20:11.482,No,Done,,2025-01-20 08:00:00.0
8,Belt,In Progress,None,,,0.0,No,Preventive,Depot,,gone@plant.test,,Fan,,,No,,,
9,Roof,On Hold,Low,,,0.0,No,,Depot,,,,,,,Yes,,,"""
        assert "gone@plant.test has no" in self.again(plant, "work-orders", content)
        rows = plant.rows("work-orders")
        assert picked(rows, "number", "asset", "type", "status", "priority", "assignee") == [
            ("ATLAS-7", "Pump 1", "corrective", "completed", "high", "technician@plant.test"),
            ("ATLAS-8", "Fan #5", "preventive", "in progress", "low", ""),
            ("ATLAS-9", "Depot", "corrective", "cancelled", "low", ""),
        ]
        assert picked(rows[:1], "due", "hours [h]", "description") == [
            ("2025-02-01", "2.5", "Drips\nFeedback: Done")
        ]
        assert rows[0]["completed"].startswith("2025-02-03T15:20:11")

    def test_the_export_of_plans_says_what_was_assumed(self, plant):
        content = """ID,Title,Starts On,Priority,Description,Estimated Duration,Requires Signature,\
Category,Location Name,Team Name,Primary User,Asset Name,Frequency,Schedule Recurrence Type
1,Grease,2026-01-05 09:00:00.0,Medium,,1.0,No,,Works,,,Pump 1,3,Monthly"""
        assert "taken as endless and fixed" in self.again(plant, "plans", content)
        assert picked(plant.rows("plans"), "task", "every", "first due", "basis") == [
            ("Grease", "3 months", "2026-01-05", "fixed")
        ]

    def test_the_template_of_plans(self, plant):
        content = """Name,Starts On,Ends On,Frequency,Due Date Delay,Recurrence Type,\
Recurrence Based On,Days Of Week,Title,Estimated Hours,Asset Name
Round,2026-01-06,,1,1,weekly,Scheduled Date,"Monday,Friday",Look,1,Pump 1
Old,2024-01-01,2025-01-01,2,,daily,Completed Date,,,1,Pump 1"""
        assert "taken as endless" not in self.again(plant, "plans", content)
        # The 6th is a Tuesday. Each order is raised on its weekday, and due a day later.
        assert picked(plant.rows("plans"), "task", "every", "first due", "basis", "active") == [
            ("Look (Monday)", "1 week", "2026-01-13", "fixed", "yes"),
            ("Look (Friday)", "1 week", "2026-01-10", "fixed", "yes"),
            ("Old", "2 days", "2024-01-01", "floating", "no"),
        ]
