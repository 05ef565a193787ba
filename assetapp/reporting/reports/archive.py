"""Printing reports on a schedule, keeping them, and mailing them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial

from sqlmodel import Session, col, delete, select

from assetapp.core.batches import failures
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import Locale, use_locale
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp, utc_now
from assetapp.engineering.energy.months import month_after
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.organisation import look_of
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.notices.outbox import mail_file
from assetapp.reporting.reports.kinds import KINDS
from assetapp.reporting.reports.models import ArchivedReport, Cadence, ReportContent, ReportSchedule
from assetapp.reporting.reports.scope import Scope

_DAY = timedelta(days=1)
_MONTHS = {Cadence.MONTH: 1, Cadence.QUARTER: 3, Cadence.YEAR: 12}


def period_around(day: date, cadence: Cadence) -> tuple[date, date]:
    """Its first and last day. A week begins on Monday.

    >>> [str(day) for day in period_around(date(2026, 5, 20), Cadence.QUARTER)]
    ['2026-04-01', '2026-06-30']
    """
    if cadence == Cadence.WEEK:
        return day - day.weekday() * _DAY, day + (6 - day.weekday()) * _DAY
    first = month_after(day, -((day.month - 1) % _MONTHS[cadence]))
    return first, month_after(first, _MONTHS[cadence]) - _DAY


def _scope(session: Session, schedule: ReportSchedule) -> Scope:
    site = session.get(Site, schedule.site_id) if schedule.site_id else None
    asset = session.get(Asset, schedule.asset_id) if schedule.asset_id else None
    return Scope(site, asset)


def _today(session: Session, schedule: ReportSchedule, now: datetime) -> date:
    """At the site whose clock is furthest behind, so that a period has ended at them all."""
    sites = _scope(session, schedule).sites(session)
    return min((site.today(now) for site in sites), default=now.date())


def save_schedule(
    session: Session, schedule: ReportSchedule | None, values: Values, stamp: Stamp
) -> ReportSchedule:
    """Its first report is for the period under way. Nothing is owed for a pause."""
    with writing(session):
        schedule = schedule or ReportSchedule(owed_from=stamp.at.date())
        changed = audit.save(session, schedule, values, stamp)
        scope = _scope(session, schedule)
        if scope.asset and scope.site not in (None, scope.asset.site):
            raise RefusedError(_("That asset is at another site."), "asset_id")
        if changed & {"owed_from", "active", "cadence"}:
            schedule.owed_from = _today(session, schedule, stamp.at)
    return schedule


def print_due(session: Session, now: datetime) -> Iterator[str]:
    """The job. Yields what could not be printed."""
    active = session.exec(select(ReportSchedule).where(col(ReportSchedule.active))).all()
    work = [(str(KINDS[s.kind].title), partial(_catch_up, session, s, now)) for s in active]
    return failures(session, work)


def _catch_up(session: Session, schedule: ReportSchedule, now: datetime) -> None:
    today = _today(session, schedule, now)
    while (days := period_around(owed := schedule.owed_from, schedule.cadence))[1] < today:
        report, content = _printed(session, schedule, days, now)
        with writing(session):
            if schedule.owed_from == owed:  # Or else another process has just printed it.
                schedule.owed_from = days[1] + _DAY
                # After an outage every report is kept, but only the latest is mailed.
                latest = period_around(schedule.owed_from, schedule.cadence)[1] >= today
                _keep(session, report, content, schedule.recipient_ids if latest else [])


def print_now(session: Session, schedule: ReportSchedule, now: datetime) -> ArchivedReport:
    """For the last period that has ended."""
    current = period_around(_today(session, schedule, now), schedule.cadence)
    days = period_around(current[0] - _DAY, schedule.cadence)
    report, content = _printed(session, schedule, days, now)
    with writing(session):
        _keep(session, report, content, schedule.recipient_ids)
    return report


def _printed(
    session: Session, schedule: ReportSchedule, days: tuple[date, date], now: datetime
) -> tuple[ArchivedReport, bytes]:
    if schedule.kind == "plan":  # It looks ahead.
        days = days[1] + _DAY, month_after(days[1] + _DAY, 12) - _DAY
    reader = Locale(schedule.language, schedule.units)
    with Session(session.get_bind()) as reading, use_locale(reader):
        # Any viewer may open the archive, so it holds no restricted order.
        read_as(reading, User(id=0, email="", role=Role.VIEWER))
        scope = replace(_scope(reading, schedule), first=days[0], last=days[1])
        content = KINDS[schedule.kind].build(reading, scope, now, look_of(reading)).content
        site = scope.asset.site if scope.asset else scope.site
        report = ArchivedReport(
            kind=schedule.kind,
            site_id=site.id if site else None,
            subject=scope.asset.label if scope.asset else site.name if site else "",
            first=days[0],
            last=days[1],
            language=schedule.language,
            made_at=now,
            size=len(content),
        )
    return report, content


def _keep(session: Session, report: ArchivedReport, content: bytes, user_ids: list[int]) -> None:
    session.add(report)
    session.flush()
    session.add(ReportContent(report_id=report.id, content=content))

    def words() -> tuple[str, str]:
        period = f"{display.day(report.first)} – {display.day(report.last)}"
        title = " · ".join(filter(None, [str(KINDS[report.kind].title), report.subject, period]))
        return title, _("The report is attached, and is kept in the archive.")

    for user_id in user_ids:
        if session.get_one(User, user_id).may_see(report.site_id):
            file = file_name(report), content
            mail_file(session, user_id, f"/reports/archive/{report.id}.pdf", words, file, utc_now())


def file_name(report: ArchivedReport) -> str:
    return f"{KINDS[report.kind].file_name}-{report.first}-{report.last}.pdf"


def remove_report(session: Session, report: ArchivedReport, stamp: Stamp) -> None:
    with writing(session):
        session.exec(delete(ReportContent).where(col(ReportContent.report_id) == report.id))
        audit.remove(session, report, stamp)
