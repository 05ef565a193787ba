"""Whatever users type stays text, wherever it is shown."""

import io
import re

import icalendar
import pytest
import sqlalchemy as sa
from sqlmodel import SQLModel
from werkzeug.http import parse_options_header

from assetapp.core.values.times import utc_now
from assetapp.plant.assets.service import save_asset
from assetapp.plant.notices.service import save_destination, save_settings
from tests.support.commands import cli
from tests.support.common import STAMP
from tests.support.files import pdf_pages, photo
from tests.support.visitor import Visitor, enter
from tests.support.walking import addresses

MARKUP = "<u id=x>'\"&amp;{{7*7}}"
TYPED = {"name", "tag", "title", "task", "note", "notes", "description", "trade", "maker", "model"}
TYPED |= {"checklist", "currency", "source", "lubricant", "number", "isolation", "subject"}
# There, names are our own keys or EPANET's.
OURS = {"secret", "job_run", "alert", "network_node", "network_pipe", "network_pump"}


@pytest.mark.slow
def test_markup_in_every_text_of_the_demo_reaches_no_page_chart_or_pdf_as_markup(demo):
    with demo.extensions["engine"].begin() as connection:
        for table in SQLModel.metadata.sorted_tables:
            texts = {
                column.name: sa.cast(column, sa.String) + MARKUP
                for column in table.columns
                if column.name in TYPED and not isinstance(column.type, sa.Integer)
            }
            if texts and table.name not in OURS:
                connection.execute(table.update().values(texts))
    admin = enter(demo, "admin")
    pages = []
    walk = addresses(demo, admin, ["/"], 2, seeing=pages.append)
    assert len(walk) > 100
    assert sum("&lt;u id=x&gt;" in page for page in pages) == len(pages)  # in the menu, at least
    assert [page for page in pages if "<u id=x" in page] == []
    # Plotly reads tags in a chart's text, once the page's own escaping is undone.
    figures = " ".join(re.findall(r"data-figure='([^']*)'", " ".join(pages)))
    assert "u id=x" in figures
    assert r"\u003cu" not in figures
    for path in ("/reports/asset.pdf?asset=1", "/reports/plan.pdf", "/orders/1/card.pdf"):
        assert MARKUP in " ".join(" ".join(pdf_pages(admin.fetch(path))).split())


def test_text_adds_no_mail_header_calendar_line_or_file_path(app, plant, users, sign_in, mailbox):
    sly = "x\r\nBcc: a@b.test\r\nEND:VEVENT;,"
    asset = plant.pump()
    save_settings(plant.session, mailbox.settings, STAMP)
    save_destination(plant.session, None, {"user_id": users["planner"].id}, STAMP)
    plant.load("plans", f"asset,task,every,first due\nP-1,Grease,1 year,{utc_now().date()}")
    # Forms would have taken the line breaks out, so this goes past them.
    save_asset(plant.session, asset, {"tag": f'../"{sly}'}, STAMP)
    cli("run")
    [mail] = mailbox.messages
    assert (mail["Bcc"], "Bcc: a@b.test" in mail["Subject"]) == (None, True)

    planner = sign_in("planner")
    feeds = re.findall(r"/calendar/[^\s\"<]+\.ics", str(planner.open("/my-work").html))
    [event] = icalendar.Calendar.from_ical(Visitor(app).fetch(feeds[-1])).events
    assert ("BCC" not in event, "END:VEVENT;,: Grease" in event["summary"]) == (True, True)

    planner.press("/assets/1/files", file=(io.BytesIO(photo()), '..\\../a";b.png'))
    for path in ("/assets/1/life?export=life.csv", "/files/1"):
        with planner.client.get(path) as response:
            name = parse_options_header(response.headers["Content-Disposition"])[1]["filename"]
            assert not re.search(r"[/\\\r\n]|\.\.", name)
