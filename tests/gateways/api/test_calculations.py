import pytest

from assetapp.engineering.studies.models import EditedTable
from tests.engineering.studies.support import CATALOGUE

FLATS = {"apartments": [{"bedrooms": 2, "count": 20}]}


def test_a_study_gives_its_figures_and_steps_with_the_plants_tables(viewer, session):
    found = viewer.post("/calculations/demand-allowance", FLATS)
    assert (found["allowance_l_day"], bool(found["steps"])) == (20 * 850, True)
    rows = [{"bedrooms": 2, "allowance_l_day": 900}]
    session.add(EditedTable(name="apartments", origin="Bylaw 12", rows=rows))
    session.commit()
    found = viewer.post("/calculations/demand-allowance", FLATS)
    assert found["allowance_l_day"] == 20 * 900
    assert "Bylaw 12" in found["tables"][0]["origin"]


def test_bad_input_and_input_outside_a_method_name_their_field(viewer):
    bad = {"flow_m3_h": "36", "head": 4}
    assert set(viewer.refused("POST", "/calculations/pump-duty", bad)) == {
        "flow_m3_h",
        "head_m",
        "head",
    }
    [said] = viewer.refused("POST", "/calculations/demand-hunter", {"other_units": 9000}).values()
    assert "is outside the table" in said


def test_the_catalogue_is_ranked(viewer, plant):
    plant.load("curves", CATALOGUE)
    found = viewer.post(
        "/calculations/pump-selection", {"flow_m3_h": 18, "head_m": 56.7, "npsha_m": 6}
    )
    assert [pump["name"].split()[0] for pump in found["suitable"]] == ["Good", "Cheap"]
    assert found["suitable"][0]["scale"] == pytest.approx(0.9, rel=1e-3)
    assert [pump["flaws"][0] for pump in found["rejected"]] == ["cavitates", "too-weak"]
