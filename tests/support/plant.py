"""A plant that a test sets up and looks at."""

import io
from datetime import date

from assetapp.core.values.times import Stamp
from assetapp.gateways.exports.kinds import Selection, write_csv
from assetapp.gateways.imports.kinds import import_file
from assetapp.gateways.imports.source import Options
from assetapp.jobs.run import run_jobs
from assetapp.plant.assets.service import find_asset
from tests.support.common import STAMP, STATION, at
from tests.support.files import rows_of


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
        output = io.StringIO()
        asset = tag and self.asset(tag)
        dates = (day and date.fromisoformat(day) for day in (first, last))
        write_csv(kind, Selection(self.session, at(now), asset, *dates), output)
        return output.getvalue()

    def rows(self, kind, *arguments, **options):
        return rows_of(self.text(kind, *arguments, **options))

    def condition_alerts(self, tag=None):
        return [row for row in self.rows("alerts", tag) if row["kind"] != "maintenance-due"]
