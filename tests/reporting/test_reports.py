"""The maintenance plan's PDF."""

import re
from datetime import date

import pytest

from assetapp.core.printing.paper import Letterhead
from assetapp.reporting.reports.plan import plan_report
from assetapp.reporting.reports.scope import Scope
from tests.support.common import at
from tests.support.files import pdf_pages


def report(plant, now="2025-03-10", **scope):
    plant.session.rollback()
    return plan_report(plant.session, Scope(**scope), at(now), Letterhead())


def line_with(text, *words):
    line = next(line for line in reversed(text.splitlines()) if all(word in line for word in words))
    return re.split(r"\s{2,}", line.strip())


def test_an_empty_plant_prints(plant):
    [page] = pdf_pages(report(plant).content)
    assert "There are no pumps" in page


def test_the_plan_shows_work_hours_and_the_year(plant):
    plant.pump()
    plant.load(
        "plans",
        "asset,task,every,first due,trade,hours [h]\nP-1,Align,3 months,2025-03-05,mechanic,2.5",
    )
    plant.run("2025-03-10")
    text = "".join(pdf_pages(report(plant).content))
    assert line_with(text, "WO-00001") == [
        "5 Mar 2025",
        "WO-00001",
        "P-1",
        "Align",
        "mechanic",
        "2.5 h",
        "Open, overdue 5 d",
    ]
    assert line_with(text, "3 months") == [
        "P-1",
        "Align",
        "3 months",
        "mechanic",
        "5",
        "5",
        "5",
        "5",
    ]
    assert line_with(text, "Hours of planned work")[2:] == ["2.5"] * 4


def test_a_period_over_a_year_has_a_grid_for_each(plant):
    text = "".join(pdf_pages(report(plant, first=date(2025, 1, 1), last=date(2026, 2, 1)).content))
    assert re.findall("Year plan from (.*)", text) == ["January 2025", "January 2026"]


def test_names_stay_text_in_any_alphabet(plant):
    name = "Насос Łódź ΔP m³/h"  # noqa: RUF001
    plant.load("assets", f"tag,name\nA,{name}\nB,<b>R&D</b><br>")
    printed = report(plant)
    text = "".join(pdf_pages(printed.content))
    assert name in text
    assert "<b>R&D</b><br>" in text
    assert printed.warnings == []


def test_letters_that_cannot_be_drawn_are_reported(plant):
    plant.load("assets", "tag,name\nA,पंप\nB,水泵")
    printed = report(plant)
    assert "U+092A" in printed.warnings[0]
    assert "U+6C34" not in printed.warnings[0]
    assert "Missing font" in pdf_pages(printed.content)[0]


@pytest.mark.slow
def test_a_long_table_repeats_its_header_and_loses_no_row(plant):
    plant.pump()
    orders = (f"P-1,Job {number}.,preventive" for number in range(500))
    plant.load("work-orders", "\n".join(["asset,title,type", *orders]))
    pages = [page for page in pdf_pages(report(plant).content) if "Job " in page]
    assert all("Assigned to" in page for page in pages)
    assert re.findall(r"Job (\d+)\.", "".join(pages)) == [str(number) for number in range(500)]
