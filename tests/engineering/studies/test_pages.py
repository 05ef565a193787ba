"""A study's form, result and sheet, and keeping it."""

import json

import pytest

from assetapp.engineering.studies.registry import STUDIES
from tests.engineering.studies.support import (
    calculate,
    form_of,
    link,
    pdf_text,
    printed,
    save,
    tiles,
)
from tests.support.commands import cli

# ρ g Q H / η = 1000 × 9.80665 × 0.01 × 42 / 0.6 = 6.865 kW, or 9.206 hp.
DUTY = "/studies/new/pump-duty"


def steps(page):
    return [result.text for result in page.html.select(".working strong")]


@pytest.mark.slow
@pytest.mark.sqlite
@pytest.mark.parametrize(("language", "units"), [("en", "metric"), ("es", "us")])
def test_every_example_survives_its_form_and_leads_to_studies_that_work(planner, language, units):
    planner.submit("/account/language", language=language, units=units)
    for name, study in STUDIES.items():
        opened = planner.open(f"/studies/new/{name}")
        names = [control["name"] for control in form_of(opened).select("[name]")]
        assert len(names) == len(set(names)), name
        assert not {"name", "site_id", "asset_id", "notes", "site", "asset"} & set(
            study.input_model.model_fields
        )
        assert steps(opened), (name, opened.text)
        saved = save(planner, opened)
        assert (saved.status, steps(saved)) == (200, steps(opened)), name
        for next_study in opened.html.select('#next a[href*="/new/"]'):
            page = planner.open(next_study["href"])
            assert steps(page), (name, page.text)
            assert page.html.select("[data-carried]"), next_study["href"]
        if language == "es":
            text = pdf_text(planner.fetch(f"{saved.path}/sheet.pdf"))
            assert "Rige la normativa local" in text, name
            assert "U+" not in text, name  # The warning of a character that no font has.


def test_a_viewer_calculates_and_prints_but_cannot_save(sign_in):
    viewer = sign_in("viewer")
    page = calculate(viewer, DUTY, flow_m3_h="72")
    assert tiles(page)["Shaft power"] == "13.73 kW"
    assert not form_of(page).select("[formaction]")
    text = printed(viewer, page, name="<b>Roof</b> & tank")
    assert all(words in text for words in ("<b>Roof</b> & tank", "13.73 kW", "local code governs"))


def test_figures_are_typed_and_shown_in_the_users_units(planner):
    planner.submit("/account/language", language="en", units="us")
    page = planner.open(DUTY)
    assert float(form_of(page).select_one("#head_m")["value"]) == pytest.approx(137.8, abs=0.01)
    assert tiles(page)["Shaft power"] == "9.206 hp"
    # 500 gpm × 100 ft / (3954 × 0.5), for water of 1000 kg/m³
    page = calculate(planner, page, flow_m3_h="500", head_m="100", pump_efficiency="50")
    assert tiles(page)["Shaft power"] == "25.29 hp"


def test_a_bad_figure_is_named_and_nothing_is_saved(planner):
    page = save(planner, DUTY, head_m="-3", flow_m3_h="")
    assert "is not between" in page.error_at("head_m")
    assert (page.status, page.error_at("flow_m3_h")) == (422, "This is required.")
    page = save(planner, "/studies/new/demand-hunter", other_units="9000")
    assert "is outside the table" in page.text
    assert planner.export("/studies?export=studies.csv") == []


def test_a_grid_grows_and_half_a_row_is_refused(planner):
    page = save(
        planner,
        "/studies/new/flow-timed-fill?empty=1",
        volume_l="20",
        **{"fill_times_s-2-value": "4"},
    )
    page = calculate(planner, page, **{"fill_times_s-3-value": "5"})
    assert "not saved" in page.text
    page = save(planner, page, **{"fill_times_s-6-value": "6"})
    typed = [cell.get("value", "") for cell in page.html.select(".grid input")]
    assert (page.status, typed) == (200, ["4", "5", "6", "", "", ""])
    page = calculate(planner, "/studies/new/budget", **{"lines-5-item": "Valve"})
    assert page.html.select_one(".is-invalid")["name"] == "lines-5-quantity"


def test_a_study_is_saved_copied_tied_to_an_asset_and_removed(planner):
    page = save(planner, f"{DUTY}?asset=1", name="=Replacement", notes="For the <roof>")
    assert link(planner.open("/assets/1"), "=Replacement") == page.path == "/studies/1"
    copy = planner.submit(page, "/studies/1/copy")
    assert tiles(save(planner, copy, head_m="84"))["Shaft power"] == "13.73 kW"
    assert tiles(planner.open("/studies/1"))["Shaft power"] == "6.865 kW"
    assert "For the <roof>" in pdf_text(planner.fetch("/studies/1/sheet.pdf"))
    planner.press("/studies/1/remove")
    [row] = planner.export("/studies?export=studies.csv")
    assert (row["Name"], row["Asset"]) == ("'=Replacement (copy)", "OLD")


def test_someone_elses_change_is_not_overwritten(planner, sign_in):
    mine = save(planner, DUTY)
    save(sign_in("technician"), "/studies/1", head_m="50")
    assert "Someone else changed this" in save(planner, mine, name="Mine").text


def test_a_replacement_starts_from_the_pumps_own_duty(planner, plant):
    plant.load("assets", "tag,rated flow [m3/h],rated head [m]\nOLD,72,42")
    page = planner.open(link(planner.open("/assets/1"), "Size a replacement"))
    assert tiles(page)["Shaft power"] == "13.73 kW"


def test_a_bad_figure_in_the_address_gives_no_error_page(planner):
    for text in ("nan", "inf", "-5", "1e300", "x"):
        assert planner.open(f"{DUTY}?head_m={text}").status == 200, text


def test_the_command_names_the_field_that_a_study_refuses():
    given = json.dumps({"other_units": 9000})
    said = cli("calc", "demand-hunter", "-", stdin=given, status=1).stderr
    assert "is outside the table" in said
    assert any(f"{name}: " in said for name in STUDIES["demand-hunter"].input_model.model_fields)


def test_the_commands_help_gives_ranges_and_words():
    shown = " ".join(cli("calc", "hydropneumatic", "--help").stdout.split())
    assert all(words in shown for words in ("[0.5 to 120]", "bathtub_faucet", "[3, 1]"))


def test_with_no_site_the_page_leads_to_one_and_back(sign_in):
    planner = sign_in("planner")
    adding = link(planner.open(DUTY), "Add a site first if you want to save this study.")
    page = planner.submit(adding, name="Works", time_zone="UTC")
    assert save(planner, page).path == "/studies/1"


def test_what_cannot_be_is_said(planner):
    for name, typed, said in [
        ("flow-transit-time", {"downstream_time_us": "9.74"}, "Broken: No pipe carries"),
        ("well-shaft", {"suction_pressure_kgf_cm2": "200"}, "Broken: The thrust is upward"),
        ("booster-fixed-speed", {"estimated_min_flow_l_s": "30"}, "must be above"),
        ("hydropneumatic", {"differential_m": "13.9995"}, "Met: Cut-out over cut-in"),
        ("hydropneumatic", {"differential_m": "13.98"}, "Broken: Cut-out over cut-in"),
    ]:
        assert said in calculate(planner, f"/studies/new/{name}", **typed).text, typed
