"""Filling an empty database with the demo plants, through the same services that users call."""

from datetime import datetime, timedelta

from sqlalchemy import Engine
from sqlmodel import Session

from assetapp.core.database.transactions import writing
from assetapp.core.garbage import rare_garbage_collection
from assetapp.core.language.i18n import N_
from assetapp.core.values.times import Stamp
from assetapp.demo.assets import add_plants
from assetapp.demo.energy import add_energy, sites_by_name
from assetapp.demo.history import add_history
from assetapp.demo.networks import add_networks
from assetapp.demo.routes import add_routes
from assetapp.demo.savings import add_savings
from assetapp.demo.spares import add_spares
from assetapp.demo.staff import Staff, add_staff
from assetapp.demo.studies import add_studies
from assetapp.demo.systems import add_systems
from assetapp.demo.water import add_water
from assetapp.demo.waveforms import add_waveforms
from assetapp.demo.wells import add_wells
from assetapp.demo.work import add_plans, answer_alerts
from assetapp.jobs.run import run_jobs
from assetapp.plant.accounts.organisation import save_organisation
from assetapp.plant.assets.service import require_asset
from assetapp.reporting.reports.archive import save_schedule

NOTICE = N_("Demo: the readings and the work history are simulated.")


def build_demo(engine: Engine, now: datetime) -> None:
    """Simulate the year up to `now`. The same time always gives the same plants and history."""
    opened = Stamp(now - timedelta(days=365))
    with rare_garbage_collection(), Session(engine) as session:
        # 1. What the plants are, and what was measured.
        with writing(session):
            staff = add_staff(session, opened)
            save_organisation(session, {"name": "Demo plants", "notice": NOTICE}, opened)
            add_plants(session, staff, opened, now)
            add_spares(session, opened)
            add_history(session, now)
            add_systems(session, now)
            add_networks(session, now)
            add_wells(session, now)
            add_energy(session, now)
            add_water(session, now)
            add_studies(session, now)

        # 2. The results and alerts, which the next step needs.
        run_jobs(engine, now)

        # 3. What the crews did about them.
        with writing(session):
            add_waveforms(session, require_asset(session, "P1"), Stamp(now))
            add_plans(session, staff, opened, now)
            add_routes(session, staff.technician_id, staff.planner(now))
            answer_alerts(session, staff, now)
            add_savings(session, now)
            _schedule_monthly_report(session, staff, now)

        # 4. Today's orders, stock alerts and report.
        run_jobs(engine, now)


def _schedule_monthly_report(session: Session, staff: Staff, now: datetime) -> None:
    """Begin the schedule late last month, so that the archive has that month's report."""
    # A month's report is printed once the month has ended at every site.
    today = min(site.today(now) for site in sites_by_name(session).values())
    begun_at = now - timedelta(days=today.day + 1)
    save_schedule(session, None, {"kind": "management"}, staff.planner(begun_at))
