"""The writer, the files of each kind and list, the templates and the command."""

import csv
import gc
import io
import os
import re
import subprocess
import tempfile
import tracemalloc
from collections import deque
from datetime import date, datetime, timedelta
from urllib.parse import urljoin, urlsplit
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from python_calamine import CalamineWorkbook
from sqlalchemy import event
from sqlmodel import select

from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.files import spreadsheets
from assetapp.core.files.spreadsheets import Sheet, write_file
from assetapp.core.pages import listing
from assetapp.gateways.exports import readings
from assetapp.gateways.exports.kinds import EXPORTS, Selection
from assetapp.gateways.imports.kinds import KINDS
from assetapp.maintenance.parts import service as parts
from assetapp.maintenance.parts.models import Stock
from assetapp.maintenance.work_orders.service import find_order
from assetapp.plant.notices.models import Destination, Notice
from assetapp.plant.readings.models import Batch
from tests.support.commands import COMMAND, cli
from tests.support.common import ROOT, STAMP, at
from tests.support.files import rows_of
from tests.support.visitor import Visitor, enter

NEW_YORK = ZoneInfo("America/New_York")
FORMULAS = ["=1+1", "+34 600", "-5", "@SUM(A1)", "'=1+1"]
LOOKALIKES = ["0042", "1e3", "2026-03-01", "https://plant.test", "{=A1}", "<r>&</r>", "水泵\nŁódź"]


def written(rows, ending, header=("a",), **options):
    output = io.BytesIO()
    write_file({"test": Sheet(header, rows, **options)}, ending, output)
    return output.getvalue()


def cells(content, sheet=0):
    """A workbook's values, as the importer's library reads them."""
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(sheet).to_python()


def first_sheet(content):
    return openpyxl.load_workbook(io.BytesIO(content)).worksheets[0]


def clock(text):
    return datetime.fromisoformat(text)


def fetch(visitor, path):
    with visitor.client.get(path) as response:
        assert response.headers["Content-Disposition"].startswith("attachment"), path
        return response.data


def fetch_rows(visitor, path):
    return rows_of(fetch(visitor, path).decode("utf-8-sig"))


def file_links(page):
    return [urljoin(page.path, link["href"]) for link in page.html.select(".files a")]


# The writer


def test_csv_puts_a_quote_before_text_that_would_run_but_not_before_numbers():
    rows = [[text] for text in FORMULAS] + [[-5.0], [0.1 + 0.2], [date(2026, 3, 1)]]
    assert written(rows, "csv") == (
        b"\xef\xbb\xbfa\n'=1+1\n'+34 600\n'-5\n'@SUM(A1)\n''=1+1\n-5\n0.3\n2026-03-01\n"
    )


def test_text_in_a_workbook_is_text_whatever_it_looks_like():
    texts = [*FORMULAS, *LOOKALIKES]
    content = written([[text] for text in texts], "xlsx")
    assert cells(content)[1:] == [[text] for text in texts]
    found = [(cell.value, cell.data_type, cell.hyperlink) for cell in first_sheet(content)["A"][1:]]
    assert found == [(text, "s", None) for text in texts]


def test_a_workbook_has_numbers_dates_and_a_header_that_stays_in_view():
    row = [0.1 + 0.2, date(2026, 3, 1), None, float("nan"), float("inf"), "x" * 30, "x" * 500]
    content = written([row], "xlsx", header="abcdefg")
    assert cells(content)[1][:5] == [0.3, date(2026, 3, 1), "", "", ""]
    sheet = first_sheet(content)
    assert [cell.data_type for cell in sheet[2][:2]] == ["n", "d"]
    assert (sheet.freeze_panes, sheet["A1"].font.b, sheet["A2"].font.b) == ("A2", True, False)
    assert [int(sheet.column_dimensions[name].width) for name in "BFG"] == [12, 32, 62]


@pytest.mark.parametrize(
    ("utc", "cell"),
    [
        ("2025-11-02 04:59:59.999", clock("2025-11-02 00:59:59.999")),
        ("2025-11-02 05:00", "2025-11-02T01:00:00-04:00"),
        ("2025-11-02 06:00", "2025-11-02T01:00:00-05:00"),
        ("2025-11-02 07:00", clock("2025-11-02 02:00")),
        ("2025-03-09 07:00", clock("2025-03-09 03:00")),
        ("2026-01-01 04:59:59.999", clock("2025-12-31 23:59:59.999")),
        ("2026-01-01 12:00:00.000500", "2026-01-01T07:00:00.000500-05:00"),
        ("1900-02-01 12:00", "1900-02-01T07:00:00-05:00"),
    ],
)
def test_a_time_is_a_date_cell_only_where_that_has_one_meaning(utc, cell):
    content = written([[at(utc).astimezone(NEW_YORK)]], "xlsx")
    assert cells(content)[1] == [cell]
    assert first_sheet(content)["A2"].value == cell


def test_every_millisecond_survives_a_workbook():
    times = [clock("2199-12-31 23:59:59") + timedelta(milliseconds=n) for n in range(1000)]
    content = written([[time.replace(tzinfo=NEW_YORK)] for time in times], "xlsx")
    assert cells(content)[1:] == [[time] for time in times]


def test_too_many_rows_are_refused_before_any_is_read_if_they_are_counted():
    assert cells(written([], "xlsx", count=lambda: 1_048_575)) == [["a"]]
    with pytest.raises(RefusedError, match="1,048,575 rows"):
        written([], "xlsx", count=lambda: 1_048_576)


def test_rows_past_the_limit_are_refused_and_leave_no_scraps(monkeypatch, tmp_path):
    monkeypatch.setattr(spreadsheets, "MAX_ROWS", 2)
    monkeypatch.setattr(tempfile, "tempdir", str(scraps := tmp_path / "scraps"))
    scraps.mkdir()
    assert len(cells(written([[1], [2]], "xlsx"))) == 3
    with pytest.raises(RefusedError, match="Export it as CSV"):
        written([[1], [2], [3]], "xlsx")
    assert list(scraps.iterdir()) == []


def test_text_too_long_for_a_cell_is_refused_rather_than_cut():
    assert cells(written([["x" * 32_767]], "xlsx"))[1] == ["x" * 32_767]
    with pytest.raises(RefusedError, match="Row 2 has a longer “a”"):
        written([["x" * 32_768]], "xlsx")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_writer_does_not_keep_its_rows(ending):
    rows = ([f"{n:01000}"] for n in range(10_000))  # 10 MB
    with tempfile.TemporaryFile() as file:
        tracemalloc.start()
        write_file({"test": Sheet(["a"], rows)}, ending, file)
        _now, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < 2e6


# The kinds


@pytest.fixture
def works(plant, users):
    """Each importable kind, with text that looks like a formula and a repeated hour."""
    plant.load(
        "assets",
        "tag,name,site,time zone,parent,rated flow [m3/h]\n"
        '-P1,=1+1,Works,America/New_York,,75\n"M,1",,Works,,-P1,\nP2,Spare,Dam,UTC,,',
    )
    plant.load("curves", "asset,flow [m3/h],head [m]\n-P1,30,60\n-P1,75,50")
    plant.load(
        "parts",
        "number,assets,store,site,quantity,minimum\n"
        '0042,"-P1\nM,1",Shed,Works,4,5\n0042,,Van,Dam,1,\n@7,,,,,',
    )
    plant.load(
        "plans",
        "asset,task,every,first due,parts,assignee\n"
        "-P1,+Grease,1 month,2026-01-31,2 x 0042,technician@plant.test",
    )
    plant.load(
        "work-orders",
        "number,asset,title,due,completed,restricted\n"
        "A,-P1,@Leak,2025-11-01,2025-11-02T01:30-05:00,no\n"
        "B,-P1,Sabotage,2026-02-01,,yes\nC,P2,Paint,2026-03-01,,no",
    )
    plant.load(
        "readings",
        "time,asset,suction pressure [bar],run hours [h]\n"
        "2025-11-02T01:30-04:00,-P1,-0.2,100\n2025-11-02T01:30-05:00,-P1,-0.3,101\n"
        "2025-11-03T08:00:00.123,-P1,0.1,",
    )
    return plant


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_download_imports_again_unchanged(works, sign_in, ending):
    planner = sign_in("planner")
    for kind in KINDS:
        outcome = works.load(kind, fetch(planner, f"/export/{kind}.{ending}"))
        assert (outcome.added, outcome.changed, outcome.unchanged > 0) == (0, 0, True), kind


def test_the_workbooks_of_the_kinds_have_typed_cells(works, sign_in):
    planner = sign_in("planner")

    def columns(kind, *names):
        header, *rows = cells(fetch(planner, f"/export/{kind}.xlsx"))
        return [[row[header.index(name)] for name in names] for row in rows]

    assert cells(fetch(planner, "/export/readings.xlsx")) == [
        ["time", "asset", "suction pressure [bar]", "run hours [h]"],
        ["2025-11-02T01:30:00-04:00", "-P1", -0.2, 100],
        ["2025-11-02T01:30:00-05:00", "-P1", -0.3, 101],
        [clock("2025-11-03 08:00:00.123"), "-P1", 0.1, ""],
    ]
    assert columns("assets", "tag", "name", "parent", "rated flow [m3/h]") == [
        ["P2", "Spare", "", ""],
        ["-P1", "=1+1", "", 75],
        ["M,1", "", "-P1", ""],
    ]
    assert columns("parts", "number", "assets", "store", "quantity") == [
        ["0042", "-P1\nM,1", "Shed", 4],
        ["0042", "-P1\nM,1", "Van", 1],
        ["@7", "", "", ""],
    ]
    assert columns("plans", "task", "first due", "parts", "assignee") == [
        ["+Grease", date(2026, 1, 31), "2 x 0042", "technician@plant.test"]
    ]
    assert columns("work-orders", "title", "completed")[0] == ["@Leak", "2025-11-02T01:30:00-05:00"]


def test_readings_are_joined_across_the_stretches_in_which_they_are_read(plant, monkeypatch):
    monkeypatch.setattr(readings, "_VALUES_AT_ONCE", 2)
    plant.pump()
    values = ["1,", "2,20", "3,", ",40", "5,50", ",60", ",70"]
    lines = [
        f"2026-01-0{day}T00:00:00+00:00,P-1,{pair}" for day, pair in enumerate(values, start=1)
    ]
    text = "\n".join(["time,asset,flow [m3/h],current [A]", *lines, ""])
    plant.load("readings", text)
    assert plant.text("readings") == text
    assert plant.text("readings", None, "2026-01-02", "2026-01-05").splitlines()[1:] == lines[1:5]
    assert EXPORTS["readings"].sheet(Selection(plant.session, STAMP.at)).count() == 7


def test_an_unfinished_import_is_in_no_file(works, sign_in):
    with writing(works.session):
        works.session.exec(select(Batch)).one().complete = False
    viewer = sign_in("viewer")
    assert fetch_rows(viewer, "/export/readings.csv") == []
    assert fetch_rows(viewer, "/points/1?export=readings.csv") == []


def test_the_export_page_offers_each_kind_for_an_asset_and_dates(works, sign_in):
    viewer = sign_in("viewer")
    pump = works.asset("-P1")
    page = viewer.open(f"/export?asset={pump.id}&from=2025-11-03")
    chosen = Visitor.filled(page.html.select_one("main form"))
    assert chosen == {"asset": str(pump.id), "from": ["2025-11-03"], "to": [""]}
    actions = [button["formaction"] for button in page.html.select("[formaction]")]
    assert len(set(actions)) == 18
    for action in actions:
        assert fetch(viewer, f"{action}?asset=&from=&to=")
    rows = fetch_rows(viewer, f"/export/readings.csv?asset={pump.id}&from=2025-11-03&to=")
    assert [row["time"] for row in rows] == ["2025-11-03T08:00:00.123000-05:00"]


@pytest.mark.parametrize(
    ("query", "said"), [("from=soon", "is not a date"), ("from=2026-02-02&to=2026-02-01", "after")]
)
def test_bad_dates_lead_back_to_the_export_page(sign_in, query, said):
    page = sign_in("viewer").open(f"/export/readings.xlsx?{query}")
    assert page.path == f"/export?{query}"
    assert said in page.html.select_one(".alert-danger").text


def test_there_are_no_other_kinds_or_formats(sign_in):
    viewer = sign_in("viewer")
    for name in ("users.csv", "assets.pdf", "templates/results.csv", "templates/assets.pdf"):
        assert viewer.open(f"/export/{name}").status == 404


# The lists

# Their tables explain one record or the state of the program, and list no records.
NOT_LISTS = {"overview.alert", "overview.health", "jobs.status"}


@pytest.mark.slow
def test_every_list_in_the_demo_exports_its_rows_in_both_formats(demo):
    admin = enter(demo, "admin")
    routes = demo.url_map.bind("localhost")
    waiting = deque(["/"])
    seen = {}
    exported = set()
    while waiting:
        page = admin.open(waiting.popleft())
        endpoint = routes.match(urlsplit(page.path).path)[0]
        for table in page.html.select("table.stack") if endpoint not in NOT_LISTS else []:
            footer = table.parent.find_next_sibling()
            links = footer.select(".pager > .files a") if footer else []
            assert [link.text for link in links] == ["CSV", "XLSX"], f"{page.path} has no export"
            text, book = (fetch(admin, urljoin(page.path, link["href"])) for link in links)
            rows = list(csv.reader(io.StringIO(text.decode("utf-8-sig"))))
            assert (cells(book)[0], len(cells(book))) == (rows[0], len(rows)), page.path
            assert len(rows) > len(table.select("tbody tr:has(td:not([colspan]))")), page.path
            exported.add(endpoint)
        for link in page.html.select("a[href^='/']"):
            path = urlsplit(link["href"]).path
            visited = seen.setdefault(routes.match(path)[0], set())
            is_page = "." not in path and not path.endswith("/original")
            if is_page and len(visited) < 4 and path not in visited:
                visited.add(path)
                waiting.append(link["href"])
    assert exported >= {"assets.register", "readings.point_readings", "life_data.component"}


def test_a_list_exports_every_page_under_its_search_filters_and_sort(plant, sign_in):
    pumps = [f"P-{n:02},Booster,pump" for n in range(60)]
    plant.load("assets", "\n".join(["tag,name,type", *pumps, "V-1,Booster,valve", "W-1,Well,pump"]))
    viewer = sign_in("viewer")
    text, book = file_links(viewer.open("/assets?q=booster&type=pump&sort=-tag&page=2"))
    tags = [f"P-{n:02}" for n in range(59, -1, -1)]
    assert [row["tag"] for row in fetch_rows(viewer, text)] == tags
    assert [row[0] for row in cells(fetch(viewer, book))[1:]] == tags


def test_a_filter_that_was_cleared_stays_cleared_in_the_file(works, sign_in):
    planner = sign_in("planner")
    for path, numbers in [("/orders", "BC"), ("/orders?status=", "ABC")]:
        rows = fetch_rows(planner, file_links(planner.open(path))[0])
        assert [row["number"] for row in rows] == list(numbers)


def test_a_list_of_an_importable_kind_imports_again(works, sign_in):
    planner = sign_in("planner")
    for path, kind, unchanged in [
        ("/assets?q=M", "assets", 1),
        ("/plans", "plans", 1),
        ("/orders?status=", "work-orders", 3),
        ("/parts?stock=low", "parts", 2),
        ("/points/1", "readings", 3),
        ("/points/2", "readings", 2),
        ("/points/1?day=2025-11-02", "readings", 2),
    ]:
        outcome = works.load(kind, fetch(planner, file_links(planner.open(path))[0]))
        assert (outcome.added, outcome.changed, outcome.unchanged) == (0, 0, unchanged), path


def test_each_list_of_my_work_has_files_of_its_own(works, sign_in):
    works.load("work-orders", "number,asset,title,assignee\nD,P2,Oil,technician@plant.test")
    technician = sign_in("technician")
    links = file_links(technician.open("/my-work"))[::2]
    numbers = [[row["number"] for row in fetch_rows(technician, link)] for link in links]
    assert numbers == [["D"], ["C"]]


def test_other_lists_have_the_words_and_units_of_their_pages(works, sign_in):
    admin = sign_in("admin")
    pump = works.asset("-P1")
    assert cells(fetch(admin, "/users?role=planner&export=users.xlsx")) == [
        ["E-mail", "Name", "Role", "May sign in"],
        ["planner@plant.test", "Planner", "Planner", "Yes"],
    ]
    assert cells(fetch(admin, f"/assets/{pump.id}/points?export=points.xlsx"))[1][:4] == [
        *("Suction pressure", "bar", 0.1, clock("2025-11-03 08:00:00.123"))
    ]
    life = fetch_rows(admin, f"/assets/{pump.id}/life?kind=order&export=life.csv")
    assert [(row["When"], row["What"], row["State"]) for row in life] == [
        ("2025-12-31T19:00:00-05:00", "B Sabotage", "Open"),
        ("2025-11-02T01:30:00-05:00", "A @Leak", "Completed"),
    ]


def test_a_file_has_the_role_rule_of_its_page(app, sign_in):
    assert sign_in("planner").open("/users?export=users.csv").status == 403
    assert Visitor(app).open("/assets?export=assets.csv").path.startswith("/sign-in")


def test_a_restricted_order_is_in_no_file_of_those_who_may_not_see_it(works, sign_in):
    session = works.session
    pump_id = works.asset("-P1").id
    stock = session.exec(select(Stock)).first()
    order = find_order(session, "B")
    parts.issue(session, stock, 1, order.id, STAMP)
    works.run()
    planner = sign_in("planner")
    viewer = sign_in("viewer")
    for path in [
        "/orders?export=work-orders.csv",
        "/export/work-orders.csv",
        f"/assets/{pump_id}/life?export=life.csv",
        "/calendar?month=2026-02&export=calendar.csv",
        "/parts/1?export=movements.csv",
    ]:
        found = [bool(re.search(rb"\bB\b", fetch(user, path))) for user in (planner, viewer)]
        assert found == [True, False], path
    alerts = fetch_rows(viewer, "/alerts?kind=low-stock&export=alerts.csv")
    assert [row["Site"] for row in alerts] == ["Works"]


def test_no_file_holds_a_secret(session, users, sign_in):
    admin = sign_in("admin")
    url = "json://127.0.0.1/hush-hush"
    admin.submit("/notices/destinations/new", url=url)
    admin.submit("/users/new", email="new@plant.test", password="hush-hush")
    session.rollback()
    about = {"key": "k", "title": "Leak", "body": "", "path": "/", "created_at": STAMP.at}
    destination = session.exec(select(Destination)).one()
    session.add(Notice(**about, destination_id=destination.id, error=f"{url} refused"))
    session.commit()
    links = [
        link for path in ("/users", "/notices", "/changes") for link in file_links(admin.open(path))
    ]
    text = b"".join(fetch(admin, link) for link in links if link.endswith(".csv")).decode()
    assert len(links) == 8
    for secret in ("hush-hush", "$argon2", users["admin"].sign_in_token):
        assert secret not in text


def test_a_refused_list_says_why_and_leaves_the_database_usable(works, sign_in, monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_ROWS", 0)
    monkeypatch.setattr(listing, "_RECORDS_AT_ONCE", 1)
    planner = sign_in("planner")
    gc.disable()  # The half-read rows must not depend on it to be closed.
    try:
        page = planner.open("/assets?type=pump&export=assets.xlsx")
        works.pump("P3")
        assert "P3" in planner.open("/assets").text
    finally:
        gc.enable()
    assert page.path == "/assets?type=pump"
    assert "Export it as CSV" in page.text


def test_queries_do_not_grow_with_the_rows(app, plant, sign_in):
    paths = [
        *(f"/export/{kind}.csv" for kind in ("assets", "curves", "plans", "work-orders", "parts")),
        *(f"/{name}?export={name}.csv" for name in ("assets", "plans", "parts", "alerts")),
        "/orders?export=work-orders.csv",
        "/changes?export=changes.csv",
    ]
    admin = sign_in("admin")
    statements = []
    event.listen(app.extensions["engine"], "before_cursor_execute", lambda *_: statements.append(1))

    def add_sites_and_export(numbers):
        """Each path's count of rows, and its count of queries."""
        for kind, header, row in [
            ("assets", "tag,site,parent", "P{0},S{0},\nM{0},S{0},P{0}"),
            ("curves", "asset,flow [m3/h],head [m]", "P{0},30,60"),
            ("parts", "number,assets,store,site,quantity,minimum", "N{0},P{0},T{0},S{0},1,2"),
            ("plans", "asset,task,every,first due,parts", "P{0},Oil,1 year,2026-01-01,N{0}"),
        ]:
            plant.load(kind, "\n".join([header, *map(row.format, numbers)]))
        plant.run()
        row_counts = {}
        query_counts = {}
        for path in paths:
            statements.clear()
            row_counts[path] = len(fetch_rows(admin, path))
            query_counts[path] = len(statements)
        return row_counts, query_counts

    rows_before, queries_before = add_sites_and_export(range(2))
    rows_after, queries_after = add_sites_and_export(range(2, 8))
    assert [path for path in paths if rows_after[path] <= rows_before[path]] == []
    assert queries_after == queries_before


# The templates


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_filled_with_its_own_examples_imports(plant, sign_in, session, kind):
    admin = sign_in("admin")
    admin.submit(
        "/users/new", email="fitter@example.com", role="technician", password="long enough"
    )
    plant.load("assets", "tag,site\nSTATION-1,North works\nP-101,North works\nP-102,North works")
    plant.load("parts", "number\n6207-Z")
    [header] = csv.reader(
        io.StringIO(fetch(admin, f"/export/templates/{kind}.csv").decode("utf-8-sig"))
    )
    book = fetch(admin, f"/export/templates/{kind}.xlsx")
    guide = cells(book, 1)[1:]
    assert cells(book) == [header]
    assert [row[0] for row in guide] == header
    assert all(all(row[:4]) for row in guide)
    examples = {row[0]: row[4] for row in guide} | {"completed": ""}  # The example is still open.
    outcome = plant.load(kind, written([[examples[name] for name in header]], "csv", header))
    assert outcome.added + outcome.changed > 0


def test_the_columns_of_a_template_that_are_left_empty_make_no_points(plant, sign_in):
    plant.pump()
    header = fetch(sign_in("viewer"), "/export/templates/readings.csv")
    plant.load("readings", header + b"2026-01-01 08:00,P-1,75")
    assert plant.text("readings") == "time,asset,flow [m3/h]\n2026-01-01T08:00:00+00:00,P-1,75\n"


def test_the_guide_describes_each_column(sign_in):
    viewer = sign_in("viewer")
    curves, orders = (
        fetch(viewer, f"/export/templates/{k}.xlsx") for k in ("curves", "work-orders")
    )
    guide = {row[0]: row[1:] for book in (curves, orders) for row in cells(book, 1)}
    assert guide["efficiency [%]"] == [
        "Efficiency",
        "No",
        "A number from 0 to 100 %. The header may name another unit: fraction.",
        "74",
    ]
    assert guide["priority"] == ["Priority", "No", "low; medium; high; urgent", "low"]
    assert (guide["flow [m3/h]"][1], guide["title"][1]) == ("Yes", "For a new order")
    assert guide["failure mode"][2].startswith("FTS (Fails to start); STP (Fails to stop); ")
    # So that a spreadsheet does not make a number of tag 0042.
    assert first_sheet(curves).column_dimensions["A"].number_format == "@"


# The command


def test_the_ending_of_the_file_picks_its_format(works, tmp_path):
    text = "asset,task,due\n'-P1,'+Grease,2026-01-31\n"
    command = ["export", "schedule", "--from", "2026-01-01", "--to", "2026-01-31"]
    result = cli(*command)
    assert (result.stdout, result.stderr) == (text, "")
    for name in ("due.csv", "due.XLSX"):
        assert cli(*command, "-o", tmp_path / name).stdout == ""
    assert (tmp_path / "due.csv").read_text("utf-8-sig") == text
    assert cells((tmp_path / "due.XLSX").read_bytes())[1] == ["-P1", "+Grease", date(2026, 1, 31)]
    assert ".csv or .xlsx" in cli(*command, "-o", tmp_path / "due.pdf", status=2).stderr


def test_a_failed_export_leaves_the_old_file_and_no_other(works, tmp_path, monkeypatch):
    monkeypatch.setattr(spreadsheets, "MAX_ROWS", 1)
    (folder := tmp_path / "out").mkdir()
    (old := folder / "assets.xlsx").write_text("last week's")
    assert "Export it as CSV" in cli("export", "assets", "-o", old, status=1).stderr
    assert [(file, file.read_text()) for file in folder.iterdir()] == [(old, "last week's")]
    nowhere = folder / "missing" / "assets.csv"
    assert f"{nowhere} cannot be written" in cli("export", "assets", "-o", nowhere, status=1).stderr


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_is_shown_a_progress_bar(works):
    screen, terminal = os.openpty()
    command = [*COMMAND, "export", "readings"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, cwd=ROOT, check=True)
    shown = os.read(screen, 10_000).decode()
    os.close(screen)
    os.close(terminal)
    assert re.search(r"readings +\[#+\] +100%", shown)
    assert len(rows_of(done.stdout.decode())) == 3
