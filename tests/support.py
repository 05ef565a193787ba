"""What the tests share: a plant to set up, a visitor, the command line and system tools."""

import csv
import email
import email.policy
import io
import json
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, date, datetime
from pathlib import Path

import odf.table
import openpyxl
import pytest
import xlwt
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from bs4 import BeautifulSoup
from click.testing import CliRunner
from odf.opendocument import OpenDocumentSpreadsheet
from PIL import Image

from assetapp.cli import main
from assetapp.core.values.times import Stamp
from assetapp.gateways.exports.kinds import Selection, write_csv
from assetapp.gateways.imports.kinds import import_file
from assetapp.gateways.imports.source import Options
from assetapp.jobs.run import run_jobs
from assetapp.maintenance.inspections.models import Item
from assetapp.maintenance.inspections.sheet import input_name
from assetapp.plant.assets.service import find_asset

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
STATION = DATA / "station"
PASSWORD = "correct horse"
COMMAND = [sys.executable, "-m", "assetapp"]


# The command, killed just after the nth statement that starts with some words.
KILLED = """
import os, signal, sys
import sqlalchemy as sa
from assetapp.cli import main

words, left = sys.argv[1], int(sys.argv[2])

@sa.event.listens_for(sa.Engine, "after_cursor_execute")
def kill(connection, cursor, statement, *more):
    global left
    left -= " ".join(statement.split()).startswith(words)
    if not left:
        os.kill(os.getpid(), signal.SIGKILL)

main(sys.argv[3:])
"""


def at(text):
    instant = datetime.fromisoformat(text)
    return instant.replace(tzinfo=instant.tzinfo or UTC)


def days(*texts):
    return [date.fromisoformat(text) for text in texts]


STAMP = Stamp(at("2026-01-01"))


def cases(prefix, file="peer-cases.json"):
    found = json.loads((DATA / file).read_text())
    return [pytest.param(case, id=case["id"]) for case in found if case["id"].startswith(prefix)]


def each_case(file, *prefixes):
    found = [one for prefix in prefixes for one in cases(prefix, file)]
    assert found
    return pytest.mark.parametrize("case", found)


def check(case, **found):
    """Each figure found is one that the case expects."""
    for name, value in found.items():
        assert value == pytest.approx(case["expected"][name], rel=case["rel_tol"]), name


def tool(*names):
    """A system tool's path. If it is missing the test skips, except in CI."""
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path


def pdf_pages(content):
    command = [tool("pdftotext"), "-layout", "-", "-"]
    text = subprocess.run(command, input=content, capture_output=True, check=True).stdout.decode()
    return text.split("\f")[:-1]


def tables(database):
    """Every row of a SQLite file."""
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {
            n: [dict(row) for row in connection.execute(f'SELECT * FROM "{n}"')] for (n,) in names
        }


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def cli(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(main, map(str, arguments), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


@contextmanager
def serving(command, **options):
    """A real server. Yields its address and the lines that it says next."""
    with ExitStack() as started:
        address, process = started.enter_context(server_process(command, **options))
        if os.environ.get("ASSETAPP_DATABASE_URL"):
            started.enter_context(worker_process())
        yield address, process.stderr


@contextmanager
def worker_process(command=(*COMMAND, "worker")):
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def server_process(command, **options):
    process = subprocess.Popen(
        [*command, "--port", "0"], stderr=subprocess.PIPE, encoding="utf-8", **options
    )
    try:
        said = ""
        while not (found := re.search(r"is at (http\S+)", said)):
            line = process.stderr.readline()
            assert line, said
            said += line
        yield found[1], process
    finally:
        process.terminate()
        process.communicate(timeout=60)


def ask(label):
    """The name of the input for an inspection's question."""
    return input_name(Item(kind="check", label=label))


def workbook(ending, **sheets):
    """Written by another library for each format. Cells keep their types."""
    output = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[ending](sheets).save(output)
    return output.getvalue()


def _xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def _xls(sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *[dated] * hasattr(cell, "isoformat"))
    return book


def _ods(sheets):
    def typed(cell):
        if isinstance(cell, date):
            return {"valuetype": "date", "datevalue": cell.isoformat()}
        if hasattr(cell, "isoformat"):
            return {"valuetype": "time", "timevalue": f"PT{cell:%HH%MM%SS}"}
        if isinstance(cell, str):
            return {"valuetype": "string", "stringvalue": cell}
        return {} if cell is None else {"valuetype": "float", "value": cell}

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := odf.table.Table(name=name))
        for row in rows:
            sheet.addElement(line := odf.table.TableRow())
            for cell in row or [None]:
                line.addElement(odf.table.TableCell(**typed(cell)))
    return book


def photo(size=(40, 30), kind="PNG", **options):
    output = io.BytesIO()
    Image.new("RGB", size, "red").save(output, kind, **options)
    return output.getvalue()


class Mailbox:
    """A real SMTP server on loopback, which can be stopped and started again on its port."""

    def __init__(self):
        self.messages, self.logins, self._controller = [], [], None
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.settings = {
            "mail_host": "127.0.0.1",
            "mail_port": self.port,
            "mail_security": "insecure",
            "mail_sender": "pumps@plant.test",
        }

    def start(self):
        options = {"authenticator": self._log_in, "auth_require_tls": False, "ready_timeout": 60}
        self._controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="mail.test", **options
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    def _log_in(self, server, session, envelope, mechanism, login):
        self.logins.append((login.login.decode(), login.password.decode()))
        return AuthResult(success=True, auth_data=None)

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"


def eventually(found, patience_s=120):
    """What `found` returns once it is true. The patience only ends a test that has failed."""
    deadline = time.monotonic() + patience_s
    while not (result := found()) and time.monotonic() < deadline:
        time.sleep(0.2)
    return result


class Plant:
    """Sets things up through the importers, and looks at them through the exports."""

    def __init__(self, session):
        self.session = session

    def try_load(self, kind, content, *, now=None, **options):
        """Import a file's content at the time `now`, or else at `STAMP`."""
        stamp = Stamp(at(now)) if now else STAMP
        content = content.encode() if isinstance(content, str) else content
        self.session.rollback()
        return import_file(self.session, kind, "test.csv", content, Options(**options), stamp)

    def load(self, kind, content, **options):
        outcome = self.try_load(kind, content, **options)
        assert outcome.saved, outcome.problem_lines
        return outcome

    def station(self, *kinds):
        for kind in ("assets", "curves", *kinds):
            self.load(kind, (STATION / f"{kind}.csv").read_bytes())

    def pump(self, tag="P-1", zone="UTC"):
        self.load("assets", f"tag,site,time zone\n{tag},Works,{zone}")
        return self.asset(tag)

    def asset(self, tag):
        self.session.rollback()
        return find_asset(self.session, tag)

    def run(self, as_of="2026-06-01"):
        self.session.rollback()
        assert run_jobs(self.session.get_bind(), at(as_of)) == []

    def text(self, kind, tag=None, first=None, last=None, now="2026-06-01"):
        self.session.rollback()
        output, asset = io.StringIO(), tag and self.asset(tag)
        dates = (day and date.fromisoformat(day) for day in (first, last))
        write_csv(kind, Selection(self.session, at(now), asset, *dates), output)
        return output.getvalue()

    def rows(self, kind, *arguments, **options):
        return rows_of(self.text(kind, *arguments, **options))

    def condition_alerts(self, tag=None):
        return [row for row in self.rows("alerts", tag) if row["kind"] != "maintenance-due"]


class Page:
    def __init__(self, response):
        self.status, self.path = response.status_code, response.request.full_path.rstrip("?")
        self.html = BeautifulSoup(response.text, "html.parser")
        self.text = " ".join(self.html.get_text(" ").split())

    def error_at(self, name):
        return " ".join(
            one.text for one in self.html.select(f'[id$="{name}-about"] .invalid-feedback')
        )


class Visitor:
    """Fills in forms as a browser would, so with their CSRF tokens and the values shown."""

    def __init__(self, app):
        self.client = app.test_client()

    def open(self, path):
        return Page(self.client.get(path, follow_redirects=True))

    def fetch(self, path):
        with self.client.get(path) as response:
            assert response.status_code == 200, path
            return response.data

    def export(self, path):
        return rows_of(self.fetch(path).decode("utf-8-sig"))

    def submit(self, page, action=None, /, **typed):
        page = self.open(page) if isinstance(page, str) else page
        where = f'[action="{action}"]' if action else ":is(:not([action]), [data-sheet])"
        form = page.html.select_one(f"main form[method=post]{where}")
        assert form, f"no such form on {page.path}: {page.text}"
        return self.post(form.get("action", page.path), self.filled(form) | typed)

    def post(self, path, data):
        return Page(self.client.post(path, data=data, follow_redirects=True))

    def press(self, path, **data):
        """Post with a valid token, whether or not a page offers the button."""
        token = self.open("/").html.select_one("[name=csrf_token]")["value"]
        return self.post(path, data | {"csrf_token": token})

    @staticmethod
    def filled(form):
        data = {}
        for one in form.select("input[name], textarea[name], select[name]"):
            if one.name == "select":
                chosen = one.select_one("[selected]") or one.option
                data[one["name"]] = chosen["value"] if chosen else ""
            elif one.name == "textarea":
                data[one["name"]] = one.text.removeprefix("\r\n").removeprefix("\n")
            elif one.get("type") not in ("radio", "checkbox", "file") or one.has_attr("checked"):
                data.setdefault(one["name"], []).append(one.get("value", ""))
        return data


def enter(demo, role):
    visitor = Visitor(demo)
    visitor.submit("/sign-in", f"/demo/{role}")
    return visitor
