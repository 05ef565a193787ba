import pytest
from sqlmodel import select

from assetapp.maintenance.plans.libraries import install_shipped
from assetapp.maintenance.plans.models import LibraryTask


def plans(plant, tag):
    return {row["task"]: row for row in plant.rows("plans", tag)}


@pytest.mark.parametrize("library", [1, 2, 3, 4])
def test_a_library_is_applied_in_one_step_and_only_once(plant, sign_in, library):
    plant.pump()
    planner = sign_in("planner")
    path = f"/libraries/{library}?asset=1"
    planner.submit(path)
    made = plant.text("plans")
    assert len(plans(plant, "P-1")) >= 3
    assert "0 tasks were added" in planner.submit(path).text
    assert (plant.text("plans"), plant.load("plans", made).changed) == (made, 0)


def test_only_a_standby_pump_is_exercised(plant, sign_in):
    plant.load("assets", "tag,duty\nA,duty\nB,standby")
    for asset_id in (1, 2):
        sign_in("planner").submit(f"/libraries/2?asset={asset_id}", start="2125-01-01")
    [only] = plans(plant, "B").keys() - plans(plant, "A").keys()
    assert (only, plans(plant, "B")[only]["first due"]) == (
        "Exercise the standby pump",
        "2125-01-09",
    )


def test_an_installation_checklist_becomes_one_order(plant, sign_in, app):
    plant.pump()
    task = plant.session.exec(
        select(LibraryTask).where(LibraryTask.task == "Check the installation")
    ).one()
    sign_in("planner").submit("/libraries/1?asset=1", task=task.id)
    [order] = plant.rows("work-orders")
    assert "foot valve" in order["checklist"]
    assert plans(plant, "P-1") == {}


def test_edits_to_a_library_survive_a_restart(session, sign_in):
    planner = sign_in("planner")
    planner.submit("/libraries/1/tasks/1", every="250 horas")
    planner.press("/library-tasks/2/remove")
    planner.submit("/libraries/1/name", name="Bombas")
    before = planner.open("/libraries/1").text, planner.open("/libraries").text
    install_shipped(session)
    assert "250 h" in before[0]
    assert (planner.open("/libraries/1").text, planner.open("/libraries").text) == before


def test_a_shipped_name_is_edited_in_the_readers_language_and_kept_for_others(sign_in):
    planner = sign_in("planner")
    planner.submit("/account/language", language="es")
    form = planner.open("/libraries/1/name").html
    assert form.select_one("[name=name]")["value"] == "Bombas centrífugas"
    planner.submit("/libraries/1/name")
    assert "Centrifugal pumps" in sign_in("admin").open("/libraries").text


def test_the_lubrication_register_fills_the_checklist(plant, sign_in):
    plant.pump()
    sign_in("planner").submit(
        "/lubrication/new?asset=1", place="DE bearing", lubricant="EP2", quantity="15 g"
    )
    plant.load(
        "plans",
        "asset,task,every,first due,checklist,lubricates\nP-1,Grease,1 month,2026-05-20,Wipe,yes",
    )
    plant.run()
    assert plant.rows("work-orders")[0]["checklist"] == "Wipe\nDE bearing: EP2, 15 g"
