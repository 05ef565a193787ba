"""Following the tutorial, with the files and commands that its own page gives.

Its figures were worked out by hand. For P-2 on 24 March, with water at 20 °C and air at 150 m:
the head is 3.11 bar (31.77 m) + 0.59 m − 0.24 m of velocity heads = 32.1 m, and the NPSH available
is (99.54 − 65 − 2.34) kPa (3.29 m) + 0.24 m = 3.53 m, against 2.85 m on the curve's parabola.

The page's dates are all past, and it says nothing that depends on how long ago they were.
"""

import re
import shlex
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import pytest

from assetapp.app import create_app
from assetapp.core.settings import Settings
from tests.manual.pages import DOCS, blocks_in, read, section, table_in
from tests.support.commands import cli
from tests.support.common import PASSWORD
from tests.support.files import pdf_pages, rows_of
from tests.support.visitor import Visitor

TUTORIAL = read(DOCS / "tutorial.md")


@dataclass(frozen=True)
class Followed:
    """Where the reader worked, and what each group of commands should print and did print."""

    folder: Path
    promised: list[str]
    printed: list[str]


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """Save each file and run each command, from an empty folder."""
    followed = Followed(tmp_path_factory.mktemp("tutorial"), promised=[], printed=[])
    with chdir(followed.folder), pytest.MonkeyPatch.context() as environment:
        environment.delenv("ASSETAPP_DATABASE_URL", raising=False)
        # Should the page lose its first step, the commands must still not touch real data.
        environment.setenv("ASSETAPP_HOME", str(followed.folder / "not-chosen"))
        for block in blocks_in(TUTORIAL):
            if block.language == "csv":
                [name] = re.findall(r"Save\s+this\s+as\s+`(.+)`", block.introduction)
                Path(name).write_text(block.text, encoding="utf-8")
            elif block.language == "sh":
                output = "".join(run(line, environment) for line in block.text.splitlines())
                if output:
                    followed.printed.append(output)
            else:
                followed.promised.append(block.text)
    return followed


def run(line, environment):
    """What the terminal shows for one line."""
    program, *arguments = shlex.split(line)
    if program == "export":
        environment.setenv(*arguments[0].split("="))
        return ""
    assert program == "assetapp"
    if arguments == ["serve"]:  # It never ends. The last test opens its pages.
        return ""
    return cli(*arguments).output


def test_the_commands_print_what_the_page_shows(followed):
    assert followed.promised
    assert followed.printed == followed.promised


def test_the_results_are_those_of_the_table(followed):
    table = table_in(section(TUTORIAL, "Run the jobs"))
    results = rows_of((followed.folder / "results.csv").read_text(encoding="utf-8-sig"))
    for shown, result in zip(table, results, strict=True):
        assert result["time"].startswith(shown.pop("time"))
        assert {column: f"{float(result[column]):.1f}" for column in shown} == shown
        assert "20 °C" in result["note"]


def test_the_pdf_has_each_phrase_under_its_heading(followed):
    text = " ".join(" ".join(pdf_pages((followed.folder / "plan.pdf").read_bytes())).split())
    table = table_in(section(TUTORIAL, "Print the PDF"))
    starts = [text.index(row["Under"].strip("*")) for row in table]
    ends = [*starts[1:], len(text)]
    for row, start, end in zip(table, starts, ends, strict=True):
        phrases = re.findall(r"\*\*(.+?)\*\*", row["You see"])
        assert phrases
        for phrase in phrases:
            assert phrase in text[start:end]


def test_the_dashboard_leads_to_the_alert_and_its_work_order(followed, monkeypatch):
    monkeypatch.setenv("ASSETAPP_HOME", str(followed.folder / "practice"))
    monkeypatch.delenv("ASSETAPP_DATABASE_URL", raising=False)
    cli("user", "add", "admin@plant.test", "--role", "admin", "--password-stdin", stdin=PASSWORD)
    app = create_app(Settings())
    try:
        admin = Visitor(app)
        dashboard = admin.submit("/sign-in", email="admin@plant.test", password=PASSWORD)
        first_asset = dashboard.html.select_one("#attention").find_next(string=re.compile(r"P-\d"))
        assert "P-2" in first_asset
        alert = admin.open(dashboard.html.select_one('main a[href^="/alerts/"]')["href"])
        assert "Cavitation risk" in alert.text
        assert "Make work order" in alert.text
    finally:
        app.extensions["engine"].dispose()
