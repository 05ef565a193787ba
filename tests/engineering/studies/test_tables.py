"""A plant's own versions of the design tables."""

import contextlib

import pytest

from assetapp.core.errors import RefusedError
from assetapp.engineering.studies.edited_tables import plant_tables
from assetapp.engineering.studies.registry import STUDIES
from assetapp.engineering.studies.shipped_tables import TABLES
from assetapp.engineering.studies.tables import NumberColumn, Tables
from tests.engineering.studies.support import pdf_text, save, tiles

EDIT = "/studies/tables/apartments/edit"
# 20 flats of two bedrooms at 850 L, 24 of three at 1200 L, and 1800 L for the rest.
ALLOWANCE = "/studies/new/demand-allowance"


def allowance(page):
    return tiles(page)["Daily allowance"]


def test_an_edited_table_is_used_and_named_and_a_saved_study_keeps_its_own(planner):
    assert allowance(save(planner, ALLOWANCE)) == "47,600 L/d"
    planner.submit(EDIT, origin="City bylaw 12", **{"row-1-allowance_l_day": "1000"})
    assert allowance(planner.open(ALLOWANCE)) == "50,600 L/d"
    old = planner.open("/studies/1")
    assert (allowance(old), "changed since" in old.text) == ("47,600 L/d", True)
    assert allowance(planner.submit(old, "/studies/1/tables")) == "50,600 L/d"
    assert "Origin: City bylaw 12" in pdf_text(planner.fetch("/studies/1/sheet.pdf"))
    planner.press("/studies/tables/apartments/restore")
    assert allowance(planner.open(ALLOWANCE)) == "47,600 L/d"
    assert allowance(planner.open("/studies/1")) == "50,600 L/d"


@pytest.mark.slow
@pytest.mark.sqlite
def test_every_table_is_unchanged_by_its_form_in_any_language_and_units(planner, session):
    planner.submit("/account/language", language="es", units="us")
    for name, table in TABLES.items():
        page = planner.submit(f"/studies/tables/{name}/edit", origin="Copia")
        assert page.status == 200, (name, page.html.select(".is-invalid"))
        session.rollback()
        assert plant_tables(session).contents(table)["rows"] == table.shipped, name


def test_rows_are_put_in_order_and_a_new_name_can_be_counted(planner):
    planner.submit(EDIT, origin="Ours", **{"row-0-bedrooms": "9"})
    rows = planner.export("/studies/tables/apartments?export=apartments.csv")
    assert [row["Bedrooms"] for row in rows] == ["2", "3", "4", "5", "9"]
    row = len(TABLES["fixture-units"].shipped)
    new = {f"row-{row}-fixture": '<Autoclave> "XL"', f"row-{row}-units": "100"}
    planner.submit("/studies/tables/fixture-units/edit", origin="Ours", **new)
    page = planner.open("/studies/new/demand-hunter?empty=1")
    name = page.html.find("label", string='<Autoclave> "XL"')["for"]
    # The code's table gives 43.5 gpm for 100 units.
    assert tiles(save(planner, page, **{name: "1"}))["Peak flow"] == "2.744 L/s"


def test_a_bad_table_is_refused(planner, session):
    page = planner.open(EDIT)
    emptied = {
        f"row-{row}-{column}": "" for row in range(5) for column in ("bedrooms", "allowance_l_day")
    }
    for typed, said in [
        ({"origin": ""}, "This is required."),
        ({"row-1-bedrooms": "1"}, "An earlier row is for the same case."),
        ({"row-1-allowance_l_day": "0"}, "It must be above zero."),
        ({"row-1-allowance_l_day": ""}, "This is required."),
        (emptied, "one row"),
    ]:
        assert said in planner.submit(page, **{"origin": "Ours"} | typed).text, typed
        session.rollback()
        assert plant_tables(session).overrides == {}


@pytest.fixture(scope="module")
def studies_by_table():
    """For each table, the studies whose worked examples use it."""
    studies = {name: [] for name in TABLES}
    for study in STUDIES.values():
        for table in study.run(study.example).tables:
            studies[table.name].append(study)
    return studies


@pytest.mark.sqlite
@pytest.mark.parametrize("name", TABLES)
def test_a_table_cut_to_one_row_gives_a_result_or_a_refusal(name, studies_by_table):
    table = TABLES[name]
    empty = {
        column.name: None
        for column in table.columns
        if isinstance(column, NumberColumn) and column.optional
    }
    for row in (table.shipped[0], table.shipped[-1], table.shipped[0] | empty):
        tables = Tables({name: {"origin": "x", "rows": [row]}})
        for study in studies_by_table[name]:
            with contextlib.suppress(RefusedError):
                assert study.run(study.example, tables).steps
