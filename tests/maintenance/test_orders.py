"""What is recorded on an order, who may see it, and where work shows up."""

import io
from datetime import date, timedelta

import icalendar
import pytest
from PIL import Image

from assetapp.maintenance.troubleshooting.causes import CAUSES
from assetapp.maintenance.troubleshooting.guide import SYMPTOMS, Setting, rank
from assetapp.plant.attachments import service as attachments
from tests.support.common import PASSWORD
from tests.support.files import pdf_pages, photo
from tests.support.visitor import Visitor

TODAY = date(2026, 9, 15)


@pytest.fixture(autouse=True)
def clock(set_clock):
    set_clock(f"{TODAY} 12:00")


@pytest.fixture(autouse=True)
def pump(plant):
    plant.load("assets", "tag,currency,labour rate,isolation\nP-1,USD,20,Lock breaker Q12 open")


def feed(visitor, scope):
    url = visitor.open("/my-work").html.select_one(f"#feed-{scope}")["value"]
    return url, visitor.client.application.test_client().get(url)


def test_a_viewer_reports_a_fault_with_a_photo_and_may_comment_on_it(plant, sign_in):
    plant.load("work-orders", "asset,title\nP-1,Other")
    viewer = sign_in("viewer")
    page = viewer.submit(
        "/faults/new?asset=1", title="No water", stopped="yes", photo=(io.BytesIO(photo()), "a.png")
    )
    assert page.html.select("main img")
    row = plant.rows("work-orders")[1]
    assert (row["type"], row["priority"], bool(row["down from"])) == ("corrective", "urgent", True)
    assert "P-1 Stopped by a fault Main site No water" in viewer.open("/").text
    assert "Still dry" in viewer.submit("/orders/2", "/orders/2/comment", text="Still dry").text
    assert viewer.press("/orders/1/comment", text="Not mine").status == 403


def test_two_people_tick_one_checklist_and_unticked_steps_need_a_word(plant, sign_in):
    plant.load("work-orders", 'asset,title,checklist\nP-1,Align,"One\nTwo\nThree"')
    first = sign_in("technician")
    second = sign_in("planner")
    opened = second.open("/orders/1")
    first.submit("/orders/1", "/orders/1/checklist", done="One")
    page = second.submit(opened, "/orders/1/checklist", done="Two")
    assert [box["value"] for box in page.html.select("[name=done][checked]")] == ["One", "Two"]
    assert "not ticked" in first.submit("/orders/1/steps/complete").error_at("note")
    assert first.submit("/orders/1/steps/complete", note="No guard fitted").path == "/orders/1"


def test_closing_records_time_downtime_and_failure_and_the_life_record_adds_up(plant, sign_in):
    plant.load("work-orders", "asset,title\nP-1,Seal\nP-1,Bearing")
    technician = sign_in("technician")
    technician.submit("/orders/1/cost", description="Crane", amount="100")
    technician.submit("/orders/1/labour", labour_s="1", rate="35")
    backwards = {"down_from": "2026-01-05T12:00", "down_until": "2026-01-05T08:00"}
    assert technician.submit("/orders/1/steps/complete", labour_s="2", **backwards).error_at(
        "down_from"
    )
    assert plant.rows("work-orders")[0]["status"] == "open"
    codes = {"failure_mode": "ELP", "failure_cause": "wear", "failed_item": "seal"}
    for number, (start, end) in enumerate([("08", "12"), ("10", "13")], start=1):
        down = {"down_from": f"2026-01-05T{start}:00", "down_until": f"2026-01-05T{end}:00"}
        technician.submit(f"/orders/{number}/steps/complete", labour_s="2", **codes, **down)
    assert plant.rows("work-orders")[0]["failure mode"] == "ELP"
    life = technician.open("/assets/1/life").text
    # 100 + 35 + 2 × 2 × 20; the two stops overlap, from 08:00 to 13:00.
    for expected in ("Cost to date 215.00 USD", "Labour 5 h", "Downtime 5.00 h", "175.00 USD"):
        assert expected in life


def test_completing_does_not_silently_undo_a_planners_edit(plant, sign_in):
    technician = sign_in("technician")
    technician.submit("/faults/new?asset=1", title="No water", stopped="yes")
    opened = technician.open("/orders/1/steps/complete")
    sign_in("planner").submit("/orders/1/edit", failure_mode="FTS")
    assert (
        "It now has: Failure mode: Fails to start." in technician.submit(opened, note="Done").text
    )
    assert plant.rows("work-orders")[0]["status"] == "open"


def test_an_edit_keeps_the_seconds_of_a_time_that_it_did_not_touch(plant, sign_in):
    plant.load("work-orders", "asset,title,down from\nP-1,Seal,2025-12-30 08:15:42")
    sign_in("planner").submit("/orders/1/edit", title="Seal and sleeve")
    assert "08:15:42" in plant.rows("work-orders")[0]["down from"]


def test_downtime_cannot_end_in_the_future(plant):
    content = "asset,title,down from,down until\nP-1,Fix,2025-12-01,2026-12-01"
    assert [problem.column for problem in plant.try_load("work-orders", content).problems] == [
        "down until"
    ]


def test_a_repeated_step_is_ticked_each_time(plant, sign_in):
    plant.load("work-orders", 'asset,title,checklist\nP-1,Fix,"Tighten\nRun\nTighten"')
    boxes = sign_in("viewer").open("/orders/1").html.select("[name=done]")
    assert [box["value"] for box in boxes] == ["Tighten", "Run", "Tighten (2)"]


def test_deferring_and_holding_for_a_shutdown(plant, sign_in):
    plant.load("work-orders", "asset,title,due\nP-1,Seal,2026-01-01\nP-1,Paint,")
    planner = sign_in("planner")
    later = TODAY + timedelta(days=9)
    assert planner.submit("/orders/1/defer", due="2026-01-02", reason="Busy").error_at("due")
    assert (
        "Deferred from 1 Jan 2026"
        in planner.submit("/orders/1/defer", due=later, reason="Busy").text
    )
    planner.submit("/orders/2/steps/shutdown", note="Needs the line drained")
    held = planner.open("/orders?status=shutdown").text
    assert ("Paint" in held, "Seal" in held) == (True, False)


def test_the_job_card_starts_with_isolation_and_loses_no_line(plant, sign_in):
    note = "\n".join(f"Line {n} <b>" for n in range(400))
    plant.load(
        "work-orders", f'asset,title,description,checklist\nP-1,Seal,"{note}",Refit the guard'
    )
    text = "".join(pdf_pages(sign_in("viewer").client.get("/orders/1/card.pdf").data))
    order = [
        "Isolate and lock out",
        "Lock breaker Q12 open",
        "Line 0 <b>",
        "Line 399 <b>",
        "Refit the guard",
    ]
    assert sorted(order, key=text.index) == order


class TestARestrictedOrder:
    @pytest.fixture
    def everywhere(self, plant, sign_in, users):
        """Makes one with an alert, a part, a cost and a photo; tells where a role sees it."""
        plant.load("readings", "time,asset,vibration [mm/s]\n2026-01-01,P-1,9")
        plant.load("parts", "number,store,quantity\nS1,Shed,5")
        plant.run()
        planner = sign_in("planner")
        planner.press("/alerts/1/order")
        planner.submit(
            "/orders/1/edit", title="Secret", restricted="yes", due=TODAY, trade="Secret"
        )
        planner.submit("/orders/1/parts", stock_id=1)
        planner.submit("/orders/1/cost", description="Fee", amount="7777")
        planner.submit("/orders/1", "/orders/1/files", file=(io.BytesIO(photo()), "a.png"))

        def everywhere(role):
            visitor = sign_in(role)
            paths = "/ /orders /orders?q=sec /calendar /workload /my-work /alerts /alerts/1"
            paths += " /assets/1 /assets/1/life /parts/1"
            seen = {path: visitor.open(path).text for path in paths.split()}
            for kind in ("work-orders", "alerts"):
                with visitor.client.get(f"/export/{kind}.csv") as response:
                    seen[kind] = response.text
            seen["pdf"] = "".join(pdf_pages(visitor.client.get("/reports/plan.pdf").data))
            seen["feed"] = feed(visitor, "all")[1].text
            marks = ("secret", "wo-00001", "7,777")
            shown = {where for where, text in seen.items() if any(m in text.lower() for m in marks)}
            direct = {
                visitor.client.get(p).status_code
                for p in ("/orders/1", "/orders/1/card.pdf", "/files/1")
            }
            return shown, set(seen) - shown, direct

        return everywhere

    def test_is_absent_everywhere_for_a_technician_and_present_for_a_planner(self, everywhere):
        assert everywhere("technician")[::2] == (set(), {404})
        assert everywhere("planner")[1:] == (set(), {200})

    def test_is_shown_to_its_assignee(self, everywhere, sign_in, users):
        sign_in("planner").submit("/orders/1/edit", assignee_id=users["technician"].id)
        assert everywhere("technician")[1:] == (set(), {200})
        assert everywhere("viewer")[::2] == (set(), {404})

    def test_is_not_made_again_by_one_who_cannot_see_it(self, everywhere, sign_in, plant):
        sign_in("technician").press("/alerts/1/order")
        assert len(plant.rows("work-orders")) == 1


def test_the_workload_sums_hours_by_trade_and_week(plant, sign_in):
    monday = TODAY + timedelta(days=14 - TODAY.weekday())
    plant.load(
        "plans",
        f"asset,task,every,first due,trade,hours [h]\nP-1,Oil,2 weeks,{monday},mechanic,1.5",
    )
    plant.load(
        "work-orders",
        f"asset,title,due,trade,hours [h]\nP-1,A,{monday},Mechanic,2\nP-1,B,2020-01-01,mechanic,8",
    )
    [row] = sign_in("viewer").open("/workload").html.select("tbody tr")
    hours = [cell.strong.text if cell.strong else "" for cell in row.select("td")[1:]]
    assert hours == ["8 h", "", "", "3.5 h", "", "1.5 h", "", "1.5 h", ""]


def test_the_feed_needs_no_sign_in_keeps_text_as_text_and_ends_with_the_password(plant, sign_in):
    title = "Seal; gland, \\n END:VEVENT"
    plant.load(
        "work-orders",
        f'asset,title,due,assignee\nP-1,"{title}",{TODAY},technician@plant.test\nP-1,Other,{TODAY},',
    )
    technician = sign_in("technician")
    url, response = feed(technician, "mine")
    [event] = icalendar.Calendar.from_ical(response.data).events
    assert event.start == TODAY
    assert event["summary"].startswith("P-1: Seal; gland,")
    assert len(icalendar.Calendar.from_ical(feed(technician, "all")[1].data).events) == 2
    technician.submit("/account/password", current=PASSWORD, password="another password")
    assert Visitor(technician.client.application).open(url).status == 404


class TestFiles:
    def attach(self, visitor, content, name="a.png"):
        return visitor.submit("/assets/1", "/assets/1/files", file=(io.BytesIO(content), name))

    def test_a_photo_is_turned_upright_shrunk_and_loses_its_metadata(self, sign_in):
        exif = Image.Exif()
        exif[0x0112] = 6
        exif[0x010F] = "Phone"  # turned a quarter; the maker
        technician = sign_in("technician")
        self.attach(technician, photo((4096, 2048), "JPEG", exif=exif))
        stored = Image.open(io.BytesIO(technician.client.get("/files/1").data))
        assert (stored.size, dict(stored.getexif())) == ((1024, 2048), {})

    def test_a_manual_is_kept_whole_for_those_signed_in(self, app, sign_in):
        technician = sign_in("technician")
        manual = technician.client.get("/reports/plan.pdf").data
        self.attach(technician, manual, "../Bomba ñ.html")
        response = sign_in("viewer").client.get("/files/1")
        assert (response.data, response.mimetype) == (manual, "application/pdf")
        assert response.headers["Content-Disposition"].endswith("''Bomba%20%C3%B1.pdf")
        assert app.test_client().get("/files/1").status_code == 302

    @pytest.mark.parametrize(
        ("content", "words"),
        [
            (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a photo or a PDF"),
            (photo()[:60], "damaged"),
            (b"%PDF-1.4 cut short", "damaged"),
            (photo((1100, 1000)), "over 1 megapixels"),
            (bytes(2**20 + 1), "over 1 MB"),
        ],
        ids=["svg", "cut photo", "cut pdf", "pixels", "bytes"],
    )
    def test_what_is_refused(self, sign_in, monkeypatch, content, words):
        monkeypatch.setattr(attachments, "MAX_FILE_MB", 1)
        monkeypatch.setattr(attachments, "MAX_MEGAPIXELS", 1)
        technician = sign_in("technician")
        assert words in self.attach(technician, content).text
        assert technician.open("/files/1").status == 404

    def test_only_its_owner_or_a_planner_removes_a_file(self, sign_in):
        self.attach(sign_in("admin"), photo())
        assert sign_in("technician").press("/files/1/remove").status == 403
        planner = sign_in("planner")
        planner.press("/files/1/remove")
        assert planner.open("/files/1").status == 404


class TestTroubleshooting:
    def test_every_symptom_has_a_cause_and_every_cause_known_symptoms(self):
        assert {symptom for cause in CAUSES for symptom in cause.symptoms.split()} == set(SYMPTOMS)

    def test_causes_common_to_all_the_symptoms_come_first(self):
        # In the well study's table, only wear and a changed lift give all of these three.
        found = rank(CAUSES, ["flow", "current", "power"], Setting.WELL)
        assert {match.cause.name for match in found[:2]} == {
            "Worn by sand or aggressive water",
            "The static lift has changed",
        }
        assert [len(match.explains) for match in found[:3]] == [3, 3, 2]

    def test_a_cause_becomes_an_order(self, plant, sign_in):
        technician = sign_in("technician")
        page = technician.open("/troubleshooting?asset=1&symptom=gauge")
        technician.submit(page.html.find("a", string="Make work order")["href"])
        assert plant.rows("work-orders")[0]["title"] == "Gauge tapped in a bad place"


def test_the_log_names_what_was_added_and_what_it_belongs_to(sign_in):
    admin = sign_in("admin")
    admin.submit("/sites/1/energy/bills/new", month="2026-01", energy_j="1200")
    admin.submit("/assets/1/energy/use", run_s_per_day="8")
    log = admin.open("/changes").text
    assert "Month: Jan 2026; Energy: 1,200 kWh" in log
    assert "Asset: P-1; Hours run a day: 8 h" in log


def test_changes_are_audited_in_the_forms_words(sign_in):
    sign_in("planner").submit("/assets/1/edit", motor_power_w="18.5")
    assert (
        "changed by Planner Motor power: – → 18.5 kW"
        in sign_in("viewer").open("/assets/1/life").text
    )
    log = sign_in("admin").open("/changes?table=account").html.main.text
    assert "viewer@plant.test" in log
    assert not any(secret in log for secret in ("argon2", "token"))
