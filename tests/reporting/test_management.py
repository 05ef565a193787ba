"""The look that all reports share, and what the management and asset reports say."""

import io
import subprocess
from datetime import date

import pytest
from sqlmodel import select

from assetapp.condition.health.refresh import record_failure
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import Stamp
from assetapp.maintenance.work_orders.service import create_order
from assetapp.plant.accounts.organisation import letterhead_of, save_organisation
from assetapp.plant.notices.service import save_settings
from assetapp.reporting.reports.archive import save_schedule
from assetapp.reporting.reports.kinds import KINDS
from assetapp.reporting.reports.models import ArchivedReport, ReportContent
from assetapp.reporting.reports.scope import Scope
from tests.support.commands import cli
from tests.support.common import STAMP, at, tool
from tests.support.files import pdf_pages, photo

MARKUP = "<b>R&D</b> {x} %(y)s Ñ Ж"
for_every_kind = pytest.mark.parametrize("kind", KINDS)


def printed(plant, kind, now="2026-06-01", **scope):
    plant.session.rollback()
    return (
        KINDS[kind]
        .build(plant.session, Scope(**scope), at(now), letterhead_of(plant.session))
        .content
    )


def words(content):
    return " ".join(" ".join(pdf_pages(content)).split())


def poppler(name, content, *options):
    finished = subprocess.run(
        [tool(name), *options], input=content, capture_output=True, check=True
    )
    return finished.stdout.decode()


@for_every_kind
def test_an_empty_plant_prints_one_page(plant, kind):
    [page] = pdf_pages(printed(plant, kind))
    assert "in the register" in page


@for_every_kind
def test_every_report_has_the_organisations_look_and_keeps_text_as_text(plant, sign_in, kind):
    logo = io.BytesIO(photo()), "logo.png"
    sign_in("admin").submit(
        "/organisation", name=MARKUP, paper="Letter", logo=logo, notice="Secret"
    )
    plant.load("assets", f"tag,name,site,notes\nP-1,{MARKUP},{MARKUP},{MARKUP}")
    content = printed(plant, kind)
    for number, page in enumerate(pdf_pages(content), start=1):
        assert all(text in page for text in (MARKUP, "Secret", f"Page {number}"))
    assert "(letter)" in poppler("pdfinfo", content, "-")
    assert len(poppler("pdfimages", content, "-list", "-").splitlines()) == 3  # a header, the logo
    assert b"/Outlines" in content


def test_a_very_long_table_repeats_its_header_and_loses_no_row(plant):
    asset = plant.pump()
    with writing(plant.session):
        for number in range(150):
            values = {
                "asset_id": asset.id,
                "title": f"Job {number} " + "x" * 150,
                "due": date(2026, 1, 9),
            }
            create_order(plant.session, values | {"type": "preventive"}, STAMP)
    pages = [page for page in pdf_pages(printed(plant, "management")) if "WO-" in page]
    assert len(pages) > 3
    assert all("Days late" in page for page in pages)
    assert sum(page.count("WO-") for page in pages) == 150


def test_the_first_page_has_the_decisions_and_the_asset_report_the_evidence(plant):
    plant.load("assets", "tag,maker,motor power [kW]\nP-1,Acme,30")
    rows = (f"2026-05-{day}T08:00Z,P-1,{value}" for day, value in [(20, 2), (27, 12), (30, 13)])
    plant.load("readings", "\n".join(["time,asset,vibration DE-H [mm/s]", *rows]))
    plant.run()
    first = " ".join(pdf_pages(printed(plant, "management"))[0].split())
    for text in ("Find the cause of the vibration", "Not priced.", "New alerts: P-1 (vibration)"):
        assert text in first
    text = words(printed(plant, "asset", asset=plant.asset("P-1")))
    for part in ("Acme", "13.0 mm/s", "Trends", "Vibration since 27 May 2026", "Life record"):
        assert part in text
    assert "Predicted" in words(printed(plant, "plan"))


def test_a_pump_whose_analysis_failed_is_never_shown_as_free_of_faults(plant, sign_in):
    record_failure(plant.session, plant.pump().id, "LinAlgError")
    first_page = " ".join(pdf_pages(printed(plant, "management"))[0].split())
    assert "Its readings could not be analysed" in first_page
    for kind in ("plan", "asset"):
        text = words(printed(plant, kind))
        assert "Its readings could not be analysed" in text
        assert "No condition alert is open" not in text
    assert "No readings of this pump" not in sign_in("viewer").open("/assets/1").text


def test_a_single_reading_is_drawn_among_its_days_and_its_notes_are_sentences(plant):
    plant.pump()
    header = "time,asset,suction pressure [bar],discharge pressure [bar]"
    plant.load("readings", f"{header}\n2026-05-20T08:00Z,P-1,0,2")
    plant.run()
    text = words(printed(plant, "asset", asset=plant.asset("P-1")))
    assert "give its temperature. " in text
    assert all(day in text.split("Trends")[1] for day in ("19 May", "21 May"))


def test_the_next_quarter_is_budgeted_and_its_checklists_can_be_signed(plant):
    plant.load("assets", "tag,site,currency,labour rate\nP-1,Works,USD,20")
    plant.load("parts", "number,store,site,quantity,unit cost\nG-1,Main,Works,4,7")
    plan = "P-1,Clean,1 month,2026-06-10,mechanic,2,2 x G-1,Open the cover"
    plant.load("plans", f"asset,task,every,first due,trade,hours [h],parts,checklist\n{plan}")
    text = words(printed(plant, "management"))
    assert "mechanic 2 2 2 6" in text
    assert "G-1 Works 6 4 2 42.0 USD" in text
    assert "Works 120 42.0 – – 162" in text  # 3 × 2 h × 20, and 3 × 2 × 7
    content = printed(plant, "plan")
    text = words(content)
    assert all(part in text for part in ("☐ Open the cover", "Done by", "Approved by"))
    [page] = [page for page in pdf_pages(content) if "Checklists" in page]
    assert "Open the cover" in page


@for_every_kind
def test_a_report_by_command_in_spanish(plant, tmp_path, kind):
    plant.pump()
    cli("report", kind, "-o", tmp_path / "r.pdf", "--language", "es", "--asset", "P-1")
    assert "Página 1" in words((tmp_path / "r.pdf").read_bytes())


def archived(plant):
    plant.session.rollback()
    reports = plant.session.exec(select(ArchivedReport))
    return [(str(report.first), str(report.last)) for report in reports]


def test_a_schedule_catches_up_once_and_mails_only_the_latest(plant, users, mailbox):
    plant.pump(zone="America/Lima")
    save_settings(plant.session, mailbox.settings, STAMP)
    save_organisation(plant.session, {"language": "es"}, STAMP)
    values = {"recipient_ids": [users["viewer"].id], "language": "es"}
    save_schedule(plant.session, None, values, Stamp(at("2026-01-15")))
    plant.run("2026-02-01 04:00")  # still January in Lima
    assert archived(plant) == []
    for _ in range(2):
        plant.run("2026-03-02")
    assert archived(plant) == [("2026-01-01", "2026-01-31"), ("2026-02-01", "2026-02-28")]
    [mail] = mailbox.messages
    [file] = mail.iter_attachments()
    assert (mail["To"], mail["Subject"][:19]) == ("viewer@plant.test", "Informe de gestión ")
    assert file.get_content_type() == "application/pdf"
    assert file.get_content() == plant.session.get(ReportContent, 2).content
    assert "1 feb 2026 – 28 feb 2026" in words(file.get_content())


def test_a_report_is_found_again_and_holds_no_restricted_order(plant, sign_in):
    asset = plant.pump()
    planner = sign_in("planner")
    for title, restricted in [("Open job", False), ("Hidden job", True)]:
        values = {"asset_id": asset.id, "title": title, "restricted": restricted}
        create_order(plant.session, values, STAMP)
    page = planner.submit("/reports/schedules/new", kind="plan", recipient=["1"])
    assert "Viewer" in page.text
    planner.submit(page, "/reports/schedules/1/print")
    viewer = sign_in("viewer")
    text = words(viewer.fetch(viewer.open("/reports").html.select_one("[href*=archive]")["href"]))
    assert "Open job" in text
    assert "Hidden job" not in text
    sign_in("admin").press("/reports/archive/1/remove")
    assert archived(plant) == []
