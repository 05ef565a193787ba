"""A plant on which only the health job runs, which takes a fraction of the time of all jobs."""

from assetapp.jobs.run import jobs, run_job
from tests.support.common import at
from tests.support.plant import Plant


class HealthOnlyPlant(Plant):
    def run(self, as_of="2026-06-01"):
        self.session.rollback()
        assert run_job(self.session.get_bind(), "health", jobs()["health"], at(as_of)) == []
