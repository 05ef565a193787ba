"""Each user's language, and the organisation's for what everyone reads."""

import io
import json

from sqlmodel import select

from assetapp.condition.health.refresh import refresh
from assetapp.core.values.times import utc_now
from assetapp.maintenance.alerts.announce import announce
from assetapp.plant.accounts.organisation import logo, organisation
from assetapp.plant.notices.models import Notice
from assetapp.plant.notices.service import save_destination
from tests.support.common import STAMP, eventually
from tests.support.files import photo
from tests.support.visitor import Page, ask


def choose(visitor, language, units="metric"):
    visitor.submit("/account/language", language=language, units=units)
    return visitor


def language_of(page):
    return page.html.html["lang"]


def test_a_users_choice_is_their_own_and_outranks_the_organisations(sign_in):
    choose(sign_in("planner"), "es")
    assert "Activos" in sign_in("planner").open("/assets").text
    assert language_of(sign_in("viewer").open("/")) == "en"
    sign_in("admin").submit("/organisation", language="es_419")
    assert language_of(sign_in("viewer").open("/")) == "es-419"
    assert language_of(sign_in("planner").open("/")) == "es"


def test_a_visitor_reads_their_browsers_language(app, users):
    languages = {
        "es-EC,es;q=0.9": "es",
        "es-MX": "es-419",
        "fr,es;q=0.5": "es",
        "en-GB,es;q=0.5": "en",
        "fr": "en",
    }
    for accepted, language in languages.items():
        response = app.test_client().get("/sign-in", headers={"Accept-Language": accepted})
        assert language_of(Page(response)) == language, accepted


def test_either_mark_is_taken_unless_it_could_mean_two_things(plant, sign_in):
    cases = [
        ("en", "12,5", "12.5"),
        ("en", "1.450", "1.45"),
        ("en", "1,450", None),
        ("es", "12,5", "12.5"),
        ("es", "12.5", "12.5"),
        ("es", "1.450,5", "1450.5"),
        ("es", "1,450", "1.45"),
        ("es", "1.450", None),
        ("es_419", "1.450", "1.45"),
        ("es_419", "1,450", None),
    ]
    planner = sign_in("planner")
    for index, (language, typed, stored) in enumerate(cases):
        pump = plant.pump(f"P-{index}")
        page = choose(planner, language).submit(f"/assets/{pump.id}/edit", rated_head_m=typed)
        [row] = plant.rows("assets", pump.tag)
        assert row["rated head [m]"] == (stored or ""), (language, typed)
        assert ("1450" in page.error_at("rated_head_m")) == (stored is None), (language, typed)


def test_a_plan_is_typed_and_shown_in_spanish_and_stored_in_english(plant, sign_in):
    plant.pump()
    plant.load("parts", "number,name,unit\nEP2,Grease,kg")
    planner = choose(sign_in("planner"), "es")
    typed = {"task": "Engrasar", "every": "500 horas o 3 meses", "first_due": "2125-01-09"}
    planner.submit("/plans/new?asset=1", **typed, planned_parts="1,125 x EP2")
    [row] = plant.rows("plans")
    assert (row["every"], row["parts"]) == ("500 h or 3 months", "1.125 x EP2")
    form = planner.filled(planner.open("/plans/1").html.main.form)
    assert (form["every"], form["planned_parts"]) == (["500 h o 3 meses"], "1,125 x EP2")
    assert "9 ene 2125" in planner.open("/plans").text


def test_charts_and_the_status_page_follow_the_locale(plant, sign_in):
    plant.pump()
    plant.load("readings", "time,vibration [mm/s]\n2026-01-05 08:00,2.5", asset="P-1")
    plant.run()
    admin = choose(sign_in("admin"), "es")
    given = json.loads(admin.open("/assets/1").html.select_one("[data-format]")["data-format"])
    assert (given["decimal"], given["thousands"], given["shortMonths"][0]) == (",", ".", "ene")
    assert "hace " in admin.open("/status").text
    assert "Activo 1" in admin.open("/changes").text


def test_each_notice_is_in_its_recipients_language_and_units(plant, users, sign_in):
    plant.pump()
    choose(sign_in("planner"), "es", "us")
    session = plant.session
    for role in ("admin", "planner"):
        save_destination(session, None, {"user_id": users[role].id}, STAMP)
    plant.load("readings", f"time,vibration [mm/s]\n{utc_now()},6.35", asset="P-1")
    refresh(session, 1, utc_now())
    announce(session, utc_now())
    english, spanish = session.exec(select(Notice).order_by(Notice.destination_id))
    assert english.title.startswith("Warning: Vibration")
    assert "6.35 mm/s" in english.body
    assert spanish.title.startswith("Advertencia: Vibración")
    assert "0,250 in/s" in spanish.body


def test_a_job_writes_on_orders_in_the_organisations_language(plant, sign_in):
    plant.pump()
    sign_in("admin").submit("/organisation", language="es")
    plant.load("plans", "asset,task,every,lead days\nP-1,Grease,500 h,0")
    plant.load("readings", "time,run hours\n2026-01-01,0\n2026-03-01,600", asset="P-1")
    plant.run("2026-03-02")
    plant.load("readings", "time,run hours\n2026-03-01,60", asset="P-1", replace=True)
    plant.run("2026-03-02")
    assert "ya no corresponde hacerla" in choose(sign_in("planner"), "en").open("/orders/1").text


def test_a_library_task_edited_in_spanish_is_still_english_for_others(sign_in):
    choose(sign_in("planner"), "es").submit("/libraries/1/tasks/1", every="250 horas")
    text = sign_in("admin").open("/libraries/1").text
    assert "Walk round the pump" in text
    assert "250 h" in text


def test_a_library_is_applied_in_spanish_and_not_again_in_english(plant, sign_in):
    plant.load("assets", "tag,duty\nP-1,standby")
    planner = choose(sign_in("planner"), "es")
    path = "/libraries/2?asset=1"
    title = "Poner en marcha la bomba de reserva"
    assert title in planner.open(path).text
    planner.submit(path)
    assert title in {row["task"] for row in plant.rows("plans")}
    assert "0 tasks were added" in sign_in("admin").submit(path).text


def test_a_check_that_fails_in_two_languages_makes_one_order(plant, sign_in):
    plant.pump()
    sign_in("planner").submit("/assets/1/inspect", **{ask("No unusual noise"): "no"})
    technician = choose(sign_in("technician"), "es")
    technician.submit("/assets/1/inspect", **{ask("Sin ruidos anormales"): "no"})
    assert len(plant.rows("work-orders")) == 1
    assert "Sin ruidos anormales" in technician.open("/inspections/2").text


def test_an_imports_faults_are_told_in_the_users_language(sign_in):
    planner = choose(sign_in("planner"), "es")
    content = b"tag,type\nP-1,kettle"
    review = planner.submit("/import", kind="assets", file=(io.BytesIO(content), "pumps.csv"))
    planner.submit(review)
    assert eventually(lambda: "“kettle” no es" in planner.open(review.path).text)


def test_the_organisation_has_a_name_a_logo_and_a_paper(session, sign_in):
    admin = sign_in("admin")
    assert sign_in("planner").open("/organisation").status == 403
    refused = admin.submit("/organisation", logo=(io.BytesIO(b"no image"), "logo.png"))
    assert refused.error_at("logo")
    image = io.BytesIO(photo()), "logo.png"
    admin.submit("/organisation", name="Aguas del Norte", paper="Letter", logo=image)
    admin.submit("/organisation")
    session.rollback()
    saved = organisation(session)
    assert (saved.name, saved.paper, bool(logo(session))) == ("Aguas del Norte", "Letter", True)
    admin.submit("/organisation", remove_logo="yes")
    session.rollback()
    assert logo(session) is None
