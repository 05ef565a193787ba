from datetime import timedelta

import pytest
from playwright.sync_api import expect

from assetapp.core.values.times import utc_now
from tests.support.files import workbook

pytestmark = [
    pytest.mark.slow,
    pytest.mark.sqlite,
]  # The main job is the journey that runs on both.


def test_a_spanish_workbook_goes_from_upload_to_a_chart(plant, phone, tmp_path):
    plant.pump()
    start = utc_now().replace(tzinfo=None, microsecond=0) - timedelta(days=10)
    rows = [
        ["Ronda de la planta norte"],
        ["Fecha", "Equipo", "Caudal", "Vibración DE-H", "Turno"],
        [None, None, "L/s", "mm/s"],
        *([start + timedelta(days=n), "P-1", 20 + n, "2,5", "Día"] for n in range(3)),
    ]
    (file := tmp_path / "ronda.xlsx").write_bytes(workbook("xlsx", Lecturas=rows))

    page = phone("technician")
    page.goto("/import")
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Next").click()
    expect(page.get_by_label("Caudal")).to_have_value("flow [L/s]")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("6 added")).to_be_visible()
    page.get_by_role("link", name="P-1").click()

    chart = page.get_by_role("img", name="Flow", exact=True)
    for _try in range(120):  # The jobs draw up the trends a moment after the import.
        if chart.count():
            break
        page.wait_for_timeout(500)
        page.reload()
    expect(chart.locator(".point")).to_have_count(3)
    assert chart.evaluate("chart => chart.data.at(-1).y") == [72, 75.6, 79.2]
