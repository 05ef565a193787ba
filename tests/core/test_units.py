"""Each user's units on pages and in forms, and metric ones in whatever a program reads."""

import io
import json

import pytest
from sqlmodel import select

from assetapp.core.database.audit import Change
from assetapp.core.errors import RefusedError
from assetapp.core.language.locale import Language, Locale, UnitSystem, use_locale
from assetapp.core.values.display import amount
from assetapp.core.values.units import Dimension
from assetapp.gateways.exports.kinds import EXPORTS
from assetapp.gateways.imports.kinds import KINDS
from tests.support.common import eventually

US = Locale(units=UnitSystem.US)


def choose(visitor, units, language="en"):
    visitor.submit("/account/language", language=language, units=units)
    return visitor


def filled(page):
    return {field["name"]: field.get("value") for field in page.html.select("main input[name]")}


@pytest.mark.parametrize(
    ("units", "value_si", "dimension", "text"),
    [
        ("us", 100 / 3600, "FLOW", "440 gpm"),  # 100,000 L / 3.785412 / 60
        ("us", 30.48, "HEIGHT", "100 ft"),
        ("us", 1e5, "PRESSURE", "14.5 psi"),
        ("us", 100, "TEMPERATURE", "212 °F"),
        ("us", 10, "WARMING", "18.0 °F"),
        ("us", 0.71e-3, "VELOCITY", "0.0280 in/s"),
        ("us", 0.045e-3, "ROUGHNESS", "0.00177 in"),
        ("us", 18_500, "SHAFT_POWER", "24.8 hp"),  # of 745.7 W
        ("us", 18_500, "POWER", "18.5 kW"),
        ("technical", 18_500, "SHAFT_POWER", "25.2 CV"),  # of 735.5 W
        ("technical", 18_500, "POWER", "18.5 kW"),
        ("technical", 5e5, "PRESSURE", "5.10 kgf/cm²"),
    ],
)
def test_a_value_is_shown_in_the_users_unit(units, value_si, dimension, text):
    with use_locale(Locale(units=UnitSystem(units))):
        assert amount(value_si, Dimension[dimension]) == text


def test_a_smooth_pipes_roughness_keeps_its_figures():
    assert amount(1.5e-6, Dimension.ROUGHNESS, as_typed=True) == "0.0015 mm"
    with use_locale(US):
        assert amount(1.5e-6, Dimension.ROUGHNESS, as_typed=True) == "0.000059 in"


def test_what_is_typed_in_us_units_is_stored_as_such(plant, sign_in):
    plant.pump()
    planner = choose(sign_in("planner"), "us")
    typed = {"rated_flow_m3_s": "500", "rated_head_m": "100", "motor_power_w": "25"}
    planner.submit("/assets/1/edit", **typed, liquid_temperature_c="68")
    [row] = plant.rows("assets")
    headers = ("rated flow [m3/h]", "rated head [m]", "motor power [kW]", "liquid temperature [C]")
    assert [float(row[name]) for name in headers] == pytest.approx([113.5624, 30.48, 18.6425, 20])
    assert filled(planner.open("/assets/1/edit")).items() >= typed.items()


@pytest.mark.parametrize(
    ("units", "language", "motor", "flow"),
    [("us", "en", "24.8089", "132.086"), ("technical", "es", "25,153", "30")],
)
def test_saving_a_form_as_it_opened_changes_nothing(plant, sign_in, units, language, motor, flow):
    plant.station("plans")
    planner = choose(sign_in("planner"), units, language)
    assert filled(planner.open("/assets/1/edit"))["motor_power_w"] == motor
    assert filled(planner.open("/assets/1/curve"))["point-0-flow_m3_s"] == flow

    def changes():
        plant.session.rollback()
        return plant.session.exec(select(Change.id)).all()

    before = changes()
    for path in ("/assets/1/edit", "/assets/1/curve", "/sites/1", "/plans/1"):
        assert planner.submit(path).path != path
    assert changes() == before


def test_a_form_is_read_in_the_units_that_it_showed(plant, sign_in):
    plant.pump()
    planner = sign_in("planner")
    opened = planner.open("/assets/1/edit")
    choose(planner, "us").submit(opened, rated_head_m="50")
    assert plant.rows("assets")[0]["rated head [m]"] == "50"


@pytest.mark.parametrize("names_its_locale", [True, False])
def test_an_inspection_kept_on_a_phone_is_read_as_it_was_asked(plant, sign_in, names_its_locale):
    plant.pump()
    technician = sign_in("technician")
    sheet = technician.filled(technician.open("/assets/1/inspect").html.select_one("[data-sheet]"))
    if not names_its_locale:
        del sheet["reader"]
    choose(technician, "us").post("/inspections", sheet | {"flow_[m3/h]": "70"})
    assert plant.rows("readings")[0]["flow [m3/h]"] == "70"


def test_an_inspection_in_us_units_is_guided_and_charted_in_them(plant, sign_in):
    plant.pump()
    technician = choose(sign_in("technician"), "us")
    technician.submit("/assets/1/inspect", **{"bearing_temperature_DE_[F]": "122"})
    assert float(plant.rows("readings")[0]["bearing temperature DE [C]"]) == pytest.approx(50)
    page = technician.open("/assets/1/inspect")
    asked = page.html.select_one("[name='bearing_temperature_DE_[F]']")
    assert (asked["data-low"], asked["data-high"]) == ("86", "158")  # 20 K to either side
    assert "Last 122 °F" in page.text
    charts = technician.open("/assets/1").html.select("[data-figure]")
    [chart] = (json.loads(element["data-figure"]) for element in charts)
    assert (chart["data"][0]["y"], chart["layout"]["yaxis"]["title"]["text"]) == ([122], "°F")


@pytest.mark.slow
def test_files_for_programs_are_the_same_for_everyone(plant, sign_in, set_clock):
    set_clock("2026-06-01 12:00")  # The schedule begins with today.
    plant.station("plans")
    plant.load("readings", "time,flow [m3/h],power [kW]\n2026-01-05 08:00,70,16", asset="P-101")
    plant.run()
    paths = [
        *(f"/export/{kind}.csv" for kind in EXPORTS),
        *(f"/export/templates/{kind}.csv" for kind in KINDS),
        *("/assets?export=assets.csv", "/plans?export=plans.csv", "/points/1?export=readings.csv"),
        "/api/v1/openapi.json",
    ]
    spanish = choose(sign_in("planner"), "us", "es")
    english = sign_in("admin")
    assert [path for path in paths if spanish.fetch(path) != english.fetch(path)] == []
    assert "API reference" in spanish.open("/api/v1/docs").text
    for kind in ("assets", "curves", "plans", "readings"):
        outcome = plant.load(kind, spanish.fetch(f"/export/{kind}.csv"))
        assert (outcome.added, outcome.changed) == (0, 0)


def test_a_list_for_reading_is_in_the_users_units(plant, sign_in):
    plant.load("assets", "tag,site,altitude [m]\nP-1,Works,304.8")
    [row] = choose(sign_in("viewer"), "us").export("/sites?export=sites.csv")
    assert row["Altitude [ft]"] == "1000"


def test_an_import_takes_its_units_from_the_file_alone(plant, sign_in):
    planner = choose(sign_in("planner"), "us", "es")
    content = b"tag,Duty or standby,status,Motor power [kW]\nP-1,Standby,In service,18.5"
    review = planner.submit("/import", kind="assets", file=(io.BytesIO(content), "pumps.csv"))
    assert "rated flow [m3/h]" in {
        option["value"] for option in review.html.select("#headers option")
    }
    planner.submit(review)
    [row] = eventually(lambda: plant.rows("assets"))
    assert (row["duty"], row["motor power [kW]"]) == ("standby", "18.5")


def test_a_column_with_no_unit_is_refused_whoever_brings_it(plant):
    refused = pytest.raises(RefusedError, match="Falta la unidad")
    with use_locale(Locale(Language.SPANISH, UnitSystem.US)), refused:
        plant.try_load("assets", "tag,rated head\nP-1,50")
