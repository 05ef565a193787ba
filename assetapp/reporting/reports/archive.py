"""Printing reports on a schedule, keeping them, and mailing them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

from sqlmodel import Session, col, delete, select

from assetapp.core.batches import run_each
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
from assetapp.plant.accounts.organisation import letterhead_of
from assetapp.plant.assets.models import Asset, Site
from assetapp.plant.notices.outbox import mail_file
from assetapp.reporting.reports.kinds import KINDS
from assetapp.reporting.reports.models import ArchivedReport, Cadence, ReportContent, ReportSchedule
from assetapp.reporting.reports.scope import Scope

_DAY = timedelta(days=1)
_MONTHS_IN = {Cadence.MONTH: 1, Cadence.QUARTER: 3, Cadence.YEAR: 12}


class Days(NamedTuple):
    """A period, with its first and its last day both included."""

    first: date
    last: date


def period_around(day: date, cadence: Cadence) -> Days:
    """The week, month, quarter or year that a day is in. A week begins on Monday.

    >>> [str(day) for day in period_around(date(2026, 5, 20), Cadence.QUARTER)]
    ['2026-04-01', '2026-06-30']
    """
    if cadence == Cadence.WEEK:
        monday = day - timedelta(days=day.weekday())
        return Days(monday, monday + timedelta(days=6))
    length_months = _MONTHS_IN[cadence]
    months_passed = (day.month - 1) % length_months
    first = month_after(day, -months_passed)
    return Days(first, month_after(first, length_months) - _DAY)


def _scope(session: Session, schedule: ReportSchedule) -> Scope:
    site = session.get(Site, schedule.site_id) if schedule.site_id else None
    asset = session.get(Asset, schedule.asset_id) if schedule.asset_id else None
    return Scope(site, asset)


def _today(session: Session, schedule: ReportSchedule, now: datetime) -> date:
    """The date at the site whose clock is furthest behind, so that a period ends at all sites."""
    sites = _scope(session, schedule).sites(session)
    return min((site.today(now) for site in sites), default=now.date())


def save_schedule(
    session: Session, schedule: ReportSchedule | None, values: Values, stamp: Stamp
) -> ReportSchedule:
    """Add or change a schedule.

    Its first report is for the period under way. No report is printed for the time of a pause.
    """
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
    """Print every report that is due, and yield a message for each schedule that fails."""
    schedules = session.exec(select(ReportSchedule).where(col(ReportSchedule.active))).all()
    tasks = [
        (str(KINDS[schedule.kind].title), partial(_catch_up, session, schedule, now))
        for schedule in schedules
    ]
    return run_each(session, tasks)


def _catch_up(session: Session, schedule: ReportSchedule, now: datetime) -> None:
    """Print and keep a report for each period that has ended and has none yet."""
    today = _today(session, schedule, now)
    while True:
        owed_from = schedule.owed_from
        period = period_around(owed_from, schedule.cadence)
        if period.last >= today:
            return
        # Printing is slow, so it is done before the transaction.
        report, content = _print(session, schedule, period, now)
        with writing(session):
            if schedule.owed_from != owed_from:
                continue  # Another process has just printed this period.
            schedule.owed_from = period.last + _DAY
            # After an outage every report is kept, but only the latest is mailed.
            is_latest = period_around(schedule.owed_from, schedule.cadence).last >= today
            _keep_and_mail(session, report, content, schedule.recipient_ids if is_latest else [])


def print_now(session: Session, schedule: ReportSchedule, now: datetime) -> ArchivedReport:
    """Print, keep and mail the report of the last period that has ended."""
    current = period_around(_today(session, schedule, now), schedule.cadence)
    previous = period_around(current.first - _DAY, schedule.cadence)
    report, content = _print(session, schedule, previous, now)
    with writing(session):
        _keep_and_mail(session, report, content, schedule.recipient_ids)
    return report


def _print(
    session: Session, schedule: ReportSchedule, period: Days, now: datetime
) -> tuple[ArchivedReport, bytes]:
    """The archive's record and the PDF for a period that has ended. Neither is stored yet."""
    if schedule.kind == "plan":
        # A plan looks ahead, so it covers the twelve months after the period.
        first = period.last + _DAY
        period = Days(first, month_after(first, 12) - _DAY)
    locale = Locale(schedule.language, schedule.units)
    with Session(session.get_bind()) as viewer_session, use_locale(locale):
        # Any viewer may open the archive, so it holds no restricted order.
        read_as(viewer_session, User(id=0, email="", role=Role.VIEWER))
        scope = replace(_scope(viewer_session, schedule), first=period.first, last=period.last)
        printed = KINDS[schedule.kind].build(
            viewer_session, scope, now, letterhead_of(viewer_session)
        )
        report = ArchivedReport(
            kind=schedule.kind,
            first=period.first,
            last=period.last,
            language=schedule.language,
            made_at=now,
            size=len(printed.content),
        )
        if scope.asset:
            report.site_id = scope.asset.site_id
            report.subject = scope.asset.label
        elif scope.site:
            report.site_id = scope.site.id
            report.subject = scope.site.name
    return report, printed.content


def _keep_and_mail(
    session: Session, report: ArchivedReport, content: bytes, recipient_ids: list[int]
) -> None:
    """Store a report, and queue it for each recipient who may see its site."""
    session.add(report)
    session.flush()
    session.add(ReportContent(report_id=report.id, content=content))

    def subject_and_body() -> tuple[str, str]:
        """A function, so that the mail can be worded in each recipient's language."""
        title = str(KINDS[report.kind].title)
        period = f"{display.day(report.first)} – {display.day(report.last)}"
        subject = " · ".join(filter(None, [title, report.subject, period]))
        return subject, _("The report is attached, and is kept in the archive.")

    path = f"/reports/archive/{report.id}.pdf"
    attachment = (file_name(report), content)
    for user_id in recipient_ids:
        if session.get_one(User, user_id).may_see(report.site_id):
            mail_file(session, user_id, path, subject_and_body, attachment, utc_now())


def file_name(report: ArchivedReport) -> str:
    return f"{KINDS[report.kind].file_name}-{report.first}-{report.last}.pdf"


def remove_report(session: Session, report: ArchivedReport, stamp: Stamp) -> None:
    with writing(session):
        session.exec(delete(ReportContent).where(col(ReportContent.report_id) == report.id))
        audit.remove(session, report, stamp)
