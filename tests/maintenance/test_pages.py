"""The register, inspections and work orders, as their forms are used."""

import json

import pytest
from sqlalchemy import event

from tests.support.visitor import ask

VIBRATION = "vibration_DE-H_[mm/s]"


def test_from_an_empty_register_to_a_pump_on_its_curve(plant, sign_in):
    planner = sign_in("planner")
    site_form = planner.open("/assets/new")
    assert "not a time zone" in planner.submit(site_form, name="Works", time_zone="Lima").error_at(
        "time_zone"
    )
    asset_form = planner.submit(site_form, name="Works", time_zone="america/lima", altitude_m="150")
    planner.submit(asset_form, tag="P-1", motor_power_w="18,5", suction_bore_m="100")
    pump = plant.asset("P-1")
    assert (pump.motor_power_w, pump.suction_bore_m, pump.criticality) == (18_500, 0.1, "medium")

    typed = {
        "point-0-flow_m3_s": "30",
        "point-0-head_m": "60",
        "point-1-flow_m3_s": "75",
        "point-1-head_m": "50",
        "point-2-npshr_m": "3",
    }
    assert "The flow is missing" in planner.submit("/assets/1/curve", **typed).text
    page = planner.submit("/assets/1/curve", **typed, **{"point-2-flow_m3_s": "60"})
    assert [row["flow [m3/h]"] for row in plant.rows("curves")] == ["30", "60", "75"]
    head = json.loads(page.html.select_one("[data-figure]")["data-figure"])["data"][0]
    assert (head["y"][0], head["y"][-1]) == (60, 50)


def test_a_form_names_the_bad_field_and_keeps_what_was_typed(plant, sign_in):
    plant.pump()
    page = sign_in("planner").submit("/assets/new", tag="P-2", name="Kept", motor_efficiency="920")
    assert (page.status, page.error_at("motor_efficiency")) == (
        422,
        "920 is not between 10 and 100 %.",
    )
    assert page.html.select_one("#name")["value"] == "Kept"
    assert plant.asset("P-2") is None


def test_the_tree_has_no_loops_and_parts_move_with_their_parent(plant, sign_in):
    plant.load("assets", "tag,site,parent\nP-1,A,\nM-1,A,P-1\nP-2,B,")
    planner = sign_in("planner")
    pump = plant.asset("P-1")
    motor = plant.asset("M-1")
    assert "part of itself" in planner.submit(
        f"/assets/{pump.id}/edit", parent_id=motor.id
    ).error_at("parent_id")
    planner.submit(f"/assets/{pump.id}/edit", site_id=plant.asset("P-2").site_id)
    assert plant.asset("M-1").site.name == "B"


def test_the_later_of_two_editors_is_warned(plant, sign_in):
    plant.pump()
    first = sign_in("planner")
    second = sign_in("admin")
    opened = second.open("/assets/1/edit")
    first.submit("/assets/1/edit", name="First")
    warned = second.submit(opened, name="Second")
    assert "It now has: Name: First" in warned.text
    assert plant.asset("P-1").name == "First"
    second.submit(warned)
    assert plant.asset("P-1").name == "Second"


def test_an_inspection_shows_what_its_readings_imply(plant, sign_in):
    plant.station()
    # The station's first row, whose true head is 50.044 m and margin 3.51 m.
    typed = {
        "flow_[m3/h]": "77,7",
        "suction_pressure_[bar]": "-0.365",
        "discharge_pressure_[bar]": "4.323",
    }
    page = sign_in("technician").submit(
        "/assets/1/inspect",
        **typed,
        **{"liquid_temperature_[C]": "18", ask("No leaks at the seal or joints"): "no"},
        note="Drips",
    )
    for expected in (
        "Head 50.0 m",
        "NPSH margin 3.51 m",
        "No leaks at the seal or joints Not OK",
        "Drips",
    ):
        assert expected in page.text


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({}, "Enter a reading"),
        ({VIBRATION: "2", "suction_pressure_[bar]": "-3"}, "-3 is not between"),
        ({VIBRATION: "2", "at": "2199-01-01T08:00"}, "in the future"),
    ],
)
def test_a_bad_inspection_saves_nothing(plant, sign_in, typed, words):
    plant.pump()
    assert words in sign_in("technician").submit("/assets/1/inspect", **typed).text
    assert plant.rows("readings") == []


def test_an_inspection_sent_twice_is_one_record_at_its_own_time(plant, sign_in):
    plant.pump(zone="America/Lima")
    technician = sign_in("technician")
    form = technician.open("/assets/1/inspect")
    pages = [technician.submit(form, at="2026-01-05T09:00", **{VIBRATION: "2"}) for _ in range(2)]
    assert [page.path for page in pages] == ["/inspections/1"] * 2
    assert [row["time"] for row in plant.rows("readings")] == ["2026-01-05T09:00:00-05:00"]


def test_voiding_on_the_page_keeps_the_reading_in_view(plant, sign_in):
    plant.pump()
    technician = sign_in("technician")
    link = technician.submit("/assets/1/inspect", **{VIBRATION: "21"}).html.find("a", string="Void")
    page = technician.submit(link["href"], reason="Slipped a digit", value="2.1")
    assert "21 mm/s Slipped a digit" in page.text
    assert plant.rows("readings")[0]["vibration DE-H [mm/s]"] == "2.1"


def test_an_orders_life_and_who_did_what(plant, sign_in, users):
    plant.pump()
    planner = sign_in("planner")
    technician = sign_in("technician")
    planner.submit("/orders/new", asset_id=1, title="Mend the seal")
    planner.submit("/orders/1/edit", assignee_id=users["technician"].id)
    technician.submit("/orders/1", "/orders/1/steps/start")
    assert technician.submit("/orders/1/steps/hold").error_at("note") == "This is required."
    technician.submit("/orders/1/steps/hold", note="No seal in stock")
    assert technician.press("/orders/1/steps/cancel", note="No").status == 403
    stale = planner.open("/orders/1/steps/cancel")
    page = technician.submit("/orders/1/steps/complete")
    history = [" ".join(item.div.text.split()) for item in page.html.select("#history li")]
    assert history == [
        "Created by Planner",
        "Assigned by Planner → Technician",
        "Started by Technician",
        "Put on hold by Technician No seal in stock",
        "Completed by Technician",
    ]
    assert "is now “Completed”" in planner.submit(stale, note="Late").text


def test_a_new_plan_raises_its_order_at_once_if_due(plant, sign_in):
    plant.pump()
    page = sign_in("planner").submit(
        "/plans/new", asset_id=1, task="Grease", every="3 meses", first_due="2020-01-01"
    )
    assert "3 months · Fixed" in page.text
    assert "WO-00001" in page.text


def test_the_dashboard_ranks_by_need(plant, sign_in):
    plant.load("assets", "tag,criticality\nGOOD,high\nLOW,low\nHIGH,high\nWORST,low")
    values = {"GOOD": 1, "LOW": 6, "HIGH": 6, "WORST": 9}
    plant.load(
        "readings",
        "time,asset,vibration [mm/s]\n"
        + "".join(f"2026-01-01,{t},{v}\n" for t, v in values.items()),
    )
    plant.run()
    page = sign_in("viewer").open("/")
    assert [link.text for link in page.html.select("table .tag")] == [
        "WORST",
        "HIGH",
        "LOW",
        "GOOD",
    ]


@pytest.mark.parametrize(
    "path", ["/", "/orders", "/alerts", "/assets", "/plans", "/calendar", "/my-work", "/assets/1"]
)
def test_queries_do_not_grow_with_the_fleet(app, plant, sign_in, path):
    viewer = sign_in("viewer")
    statements = []
    counts = []
    event.listen(app.extensions["engine"], "before_cursor_execute", lambda *_: statements.append(1))
    for tags in (["A"], list("BCDEF")):
        plant.load("assets", "tag\n" + "\n".join(tags))
        plant.load(
            "readings",
            "time,asset,vibration [mm/s]\n" + "".join(f"2026-01-01,{t},9\n" for t in tags),
        )
        plant.load(
            "plans",
            "asset,task,every,first due\n" + "".join(f"{t},Oil,1 week,2026-05-01\n" for t in tags),
        )
        plant.run()
        statements.clear()
        viewer.open(path)
        counts.append(len(statements))
    assert counts[0] == counts[1]


def test_lists_search_filter_sort_and_page(plant, sign_in):
    plant.load(
        "assets",
        "tag,name,type\n"
        + "".join(f"P-{n:02},Pump,pump\n" for n in range(60))
        + "V-1,VÁLVULA 5%,valve",
    )
    viewer = sign_in("viewer")

    def tags(query):
        return [link.text for link in viewer.open(f"/assets?{query}").html.select("table .tag")]

    assert tags("q=válvula") == tags("q=valvula") == tags("q=%25") == tags("type=valve") == ["V-1"]
    assert tags("sort=-tag")[:2] == ["V-1", "P-59"]
    assert len(tags("page=2")) == len(tags("page=99&sort=nonsense")) == 11


def test_users_text_stays_text(plant, sign_in):
    markup = "<b id=x>'</b>"
    plant.load("assets", f"tag,name,site,notes\n{markup},{markup},{markup},{markup}")
    plant.load("readings", f"time,vibration {markup} [mm/s]\n2026-01-01,9", asset=markup)
    plant.load(
        "plans", f"task,every,first due,trade\n{markup},1 week,2026-01-01,{markup}", asset=markup
    )
    plant.run()
    admin = sign_in("admin")
    paths = "/ /assets /assets/1 /assets/1/edit /assets/1/inspect /assets/1/points /points/1 /sites"
    paths += " /alerts /alerts/1 /orders /orders/1 /plans /calendar /workload /my-work /changes"
    for path in f"{paths} /assets/1/life".split():
        page = admin.open(path)
        assert markup in page.text, path
        assert page.html.select("#x") == [], path
        assert not any(
            "<b" in str(json.loads(c["data-figure"])) for c in page.html.select("[data-figure]")
        )
