"""Filling an empty database with the demo plants, through the same services that users call."""

import random
import secrets
from dataclasses import asdict
from datetime import datetime, timedelta

import numpy as np
from sqlalchemy import Engine
from sqlmodel import Session, select

from analytics.arrays import DAY_MS, HOUR_MS
from analytics.condition.findings import AlertKind
from analytics.signals import Quantity
from assetapp.core.database.transactions import writing
from assetapp.core.language.i18n import N_
from assetapp.core.values.fields import Choice, Values
from assetapp.core.values.parsing import Conventions
from assetapp.core.values.times import Stamp, from_ms, start_of_day, to_ms
from assetapp.demo.energy import add_energy
from assetapp.demo.extras import add_routes, add_spares, finish_order
from assetapp.demo.history import add_history
from assetapp.demo.networks import add_networks
from assetapp.demo.plants import PLANTS, WEEKLY_H, Item, Task
from assetapp.demo.savings import add_savings
from assetapp.demo.simulation import simulate
from assetapp.demo.studies import add_studies
from assetapp.demo.systems import add_systems
from assetapp.demo.water import add_water
from assetapp.demo.waveforms import add_waveforms
from assetapp.demo.wells import add_wells
from assetapp.jobs.run import run_jobs
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert, Verdict
from assetapp.maintenance.alerts.service import give_verdict, make_order
from assetapp.maintenance.inspections.service import Report, log_inspection
from assetapp.maintenance.parts.service import parse_needs
from assetapp.maintenance.plans.models import Basis, LubricationPoint, Plan
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.service import save_plan, sweep
from assetapp.maintenance.work_orders.service import STEPS, advance, assign
from assetapp.plant.accounts.models import ROLES, Role
from assetapp.plant.accounts.organisation import save_organisation
from assetapp.plant.accounts.service import save_user
from assetapp.plant.assets import curves
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import ASSET_FIELDS
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.assets.service import require_asset, save_asset, save_site
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.points import points_of, set_accuracy
from assetapp.reporting.reports.archive import save_schedule

_YEAR = timedelta(days=365)
_LOGGED_INSPECTIONS = 4
NOTICE = N_("Demo: the readings and the work history are simulated.")
_CREW = {"crew_week_s": 3 * 3600.0}  # Assumed: the part of a week that goes to these few pumps.
_ACCURACY = {Quantity.FLOW: 0.015, Quantity.DISCHARGE_PRESSURE: 0.01, Quantity.POWER: 0.01}


def email_of(role: Role) -> str:
    return f"{role}@demo.invalid"


def build_demo(engine: Engine, now: datetime) -> None:
    with Session(engine) as session:
        builder = _Builder(session, now)
        with writing(session):
            save_organisation(session, {"name": "Demo plants", "notice": NOTICE}, builder.opened)
            builder.add_plants()
            add_history(session, now)
            for add in (add_systems, add_networks, add_wells, add_energy, add_water, add_studies):
                add(session, now)
        run_jobs(engine, now)
        with writing(session):
            add_waveforms(session, require_asset(session, "P1"), Stamp(now))
            builder.add_plans()
            builder.answer_alerts()
            add_savings(session, now)
            # Begun last month, so that the archive has that month's report.
            month_ago = builder.by(Role.PLANNER, now - timedelta(days=now.day + 1))
            save_schedule(session, None, {"kind": "management"}, month_ago)
        run_jobs(engine, now)


class _Builder:
    def __init__(self, session: Session, now: datetime) -> None:
        self.session, self.now, self.random = session, now, random.Random(1)
        self.opened = Stamp(now - _YEAR)
        self.users = {
            role: save_user(
                session,
                None,
                {"email": email_of(role), "name": str(label), "role": role},
                self.opened,
            ).id
            for role, label in ROLES.items()
        }

    def by(self, role: Role, at: datetime) -> Stamp:
        return Stamp(at, self.users[role])

    def add_plants(self) -> None:
        for plant in PLANTS:
            site = save_site(self.session, None, plant.site | _CREW, self.opened)
            for item in plant.items:
                asset = self._add_asset(item, site.id)
                self._add_readings(item, asset)
        add_spares(self.session, self.opened)

    def add_plans(self) -> None:
        """After the results, from which plans by run hours count."""
        for item in (item for plant in PLANTS for item in plant.items):
            for task in item.tasks:
                self._add_plan(task, require_asset(self.session, item.tag))
        add_routes(self.session, self.users[Role.TECHNICIAN], self.by(Role.PLANNER, self.now))

    def answer_alerts(self) -> None:
        """Past episodes were repaired, the wear has an order, and the rest await a visitor."""
        query = select(Alert).where(ABOUT_CONDITION)
        for alert in self.session.exec(query).all():
            if alert.cleared:
                raised = self.by(Role.PLANNER, max(alert.since, alert.cleared - timedelta(days=6)))
                order = make_order(self.session, alert, raised)
                done = self.by(Role.TECHNICIAN, max(raised.at, alert.cleared - timedelta(hours=6)))
                if alert.kind == AlertKind.VIBRATION:
                    order.planned_parts = parse_needs(self.session, "2 x BRG-6309")
                    order.estimated_s, order.down_from = 4 * 3600.0, done.at - timedelta(hours=5)
                    order.down_until, order.failure_mode = done.at, "VIB"
                    order.failure_cause, order.failed_item = "wear", "radial bearing"
                finish_order(self.session, order, done, "Drive-end bearing renewed.")
                give_verdict(self.session, alert, Verdict.CONFIRMED, "Outer race pitted.", done)
            elif alert.kind == AlertKind.DEGRADATION:
                raised = self.by(Role.PLANNER, self.now - timedelta(days=5))
                order = make_order(self.session, alert, raised)
                order.estimated_s = 8 * 3600.0
                assign(self.session, order, self.users[Role.TECHNICIAN], raised)
                advance(self.session, order, STEPS["hold"], raised, "Waiting for wear rings.")

    def _add_asset(self, item: Item, site_id: int) -> Asset:
        values = {"tag": item.tag, "name": item.name, "site_id": site_id, **item.values}
        for field in ASSET_FIELDS:
            if isinstance(field, Choice) and field.name in values:
                values[field.name] = field.parse(values[field.name], Conventions())
        if item.parent:
            values["parent_id"] = require_asset(self.session, item.parent).id
        asset = save_asset(self.session, None, values, self.opened)
        points: dict[float, Values] = {}
        for point in item.curve:
            curves.add_point(points, asdict(point))
        if points:
            curves.save_curve(self.session, asset, [*points.values()], None, self.opened)
        return asset

    def _add_readings(self, item: Item, asset: Asset) -> None:
        if item.service is None:
            return
        by_hand = item.every_h == WEEKLY_H
        last_ms = to_ms(self.now) // HOUR_MS * HOUR_MS - by_hand * 2 * DAY_MS
        time_ms = np.arange(last_ms, to_ms(self.opened.at), -item.every_h * HOUR_MS)[::-1]
        pump = Machine.load(self.session, asset).pump(self.session)
        everything = simulate(pump, item.service, time_ms, seed=asset.id)
        channels = {s: values for s, values in everything.items() if s.quantity in item.channels}
        count = time_ms.size - by_hand * _LOGGED_INSPECTIONS
        series = (
            readings.Series(asset.id, s, time_ms[:count], v[:count]) for s, v in channels.items()
        )
        compared = [readings.compare(self.session, one) for one in series]
        readings.store(self.session, compared, "simulation", Stamp(self.now))
        for point in points_of(self.session, asset.id):
            if share := _ACCURACY.get(point.quantity):
                set_accuracy(self.session, point, share, None, self.opened)
        for row in range(count, time_ms.size):
            at = from_ms(time_ms[row])
            values = {signal: float(f"{column[row]:.3g}") for signal, column in channels.items()}
            checks = [{"label": "No leaks at the seal or joints", "passed": True}]
            report = Report(secrets.token_hex(16), at, values, checks)
            log_inspection(self.session, asset, report, self.by(Role.TECHNICIAN, at))

    def _add_plan(self, task: Task, asset: Asset) -> None:
        lubricates = task.title == "Grease the bearings"
        values = {
            "asset_id": asset.id,
            "task": task.title,
            "every": task.every,
            "first_due": asset.site.today(self.opened.at)
            + timedelta(days=self.random.randrange(8, 100)),
            "basis": Basis(task.basis),
            "lead_days": 7,
            "trade": task.trade,
            "estimated_s": task.hours * 3600.0,
            "checklist": task.checklist,
            "lubricates": lubricates,
            "planned_parts": parse_needs(self.session, task.parts),
            "assignee_id": self.users[Role.TECHNICIAN] if task.trade == "mechanic" else None,
        }
        for place in ("Drive-end bearing", "Far-end bearing") * lubricates:
            point = LubricationPoint(
                asset_id=asset.id, place=place, lubricant="Lithium grease, NLGI 2"
            )
            self.session.add(point)
        self._live_through(save_plan(self.session, None, values, self.opened))

    def _live_through(self, plan: Plan) -> None:
        """Each order of the plan's year is done, mostly on time."""
        asset = plan.asset
        while day := progress_of(self.session, [plan], self.now)[0].next_due:
            due = start_of_day(day, asset.site.zone)
            if (raised := due - timedelta(days=plan.lead_days - 1)) > self.now:
                return
            sweep(self.session, plan, raised)
            done = due + timedelta(
                days=self.random.choice([-3, -2, -1, -1, 0, 0, 0, 2, 12]), hours=10
            )
            order = progress_of(self.session, [plan], self.now)[0].open_order
            # The valve's last job is left undone, so that there is overdue work to see.
            forgotten = asset.type == AssetType.VALVE and self.now - due < timedelta(days=35)
            if done > self.now or forgotten or order is None:
                return
            finish_order(self.session, order, self.by(Role.TECHNICIAN, done))
