"""The maintenance plan: each pump's condition, the work in hand, and the year ahead."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from sqlmodel import Session, col, select

from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.condition.health.predicted import PredictedWork, predicted_work
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.units import Dimension
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.schedule import Work, agenda, all_plans, schedule
from assetapp.maintenance.work_orders.fields import STATUSES, TYPES
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.fields import CRITICALITIES, DUTIES
from assetapp.plant.readings.quantities import QUANTITIES
from assetapp.reporting.reports import budget
from assetapp.reporting.reports.cells import last_figure, state_cell
from assetapp.reporting.reports.checklists import checklists
from assetapp.reporting.reports.scope import Scope
from assetapp.reporting.reports.year_plan import year_plan

_COMING_DAYS = 30
_MAX_YEARS = 10
# A cleared alert is still listed if it ended within this time before the asset's last reading.
_RECENT = timedelta(days=90)
_MAX_CLEARED_ALERTS = 3


class _WorkRow(NamedTuple):
    """A row of the table of work due. The fields are in the order of its columns."""

    due: date | None
    number: str
    tag: str
    task: Any
    trade: str
    hours: str
    assignee: str
    state: Any


def plan_report(session: Session, scope: Scope, now: datetime, look: Letterhead) -> pdf.Pdf:
    """The maintenance plan. The scope's days are those of the year plan; the rest is as of now."""
    fleet = [condition for condition in conditions(session, now) if scope.covers(condition.asset)]
    sites = {condition.asset.site.name: condition.asset.site for condition in fleet}
    today = min((site.today(now) for site in sites.values()), default=now.date())
    first, last = _plan_period(scope, today)

    horizon = today + timedelta(days=_COMING_DAYS)
    coming = agenda(session, today, horizon, now, backlog=True)
    work = [job for job in coming if job.to_do and scope.covers(job.asset)]
    # An unfinished order may be due later than that. One with no date counts as due today.
    work_by_horizon = [job for job in work if (job.due or today) <= horizon]
    predicted = predicted_work(session, fleet)
    predicted_by_horizon = [job for job in predicted if job.due <= horizon]
    plans = [
        plan for plan in all_plans(session) if scope.covers(plan.asset) and not plan.asset.retired
    ]

    subtitle = scope.subtitle(sites.values(), first, last, today)
    document = pdf.Document(_("Maintenance plan"), subtitle, look, wide=True)
    _summary(document, fleet, work, now)
    _findings(document, session, fleet)
    _pumps(document, fleet)
    _work_due(document, work, predicted_by_horizon, user_names(session), now)
    _workload(document, work_by_horizon, today)
    year_plan(document, schedule(session, plans, first, last, now), predicted, first, last)
    roles = (_("Prepared by"), _("Approved by"))
    document.signatures([f"{role}\n{_('Name, date and signature')}" for role in roles])
    checklists(document, session, work_by_horizon)
    return document.finish()


def _plan_period(scope: Scope, today: date) -> tuple[date, date]:
    """The first and last day of the year plan. By default, twelve months beginning with this."""
    if scope.first:
        first = scope.first
    elif scope.last:
        first = (scope.last - relativedelta(months=11)).replace(day=1)
    else:
        first = today.replace(day=1)
    last = scope.last or first + relativedelta(years=1, days=-1)
    if not first <= last < first + relativedelta(years=_MAX_YEARS):
        raise RefusedError(_("A plan covers from one day to %(count)s years.", count=_MAX_YEARS))
    return first, last


def _hours(seconds: float | None) -> str:
    return display.amount(seconds, Dimension.DURATION, as_typed=True)


def _summary(
    document: pdf.Document, fleet: Sequence[Condition], work: Sequence[Work], now: datetime
) -> None:
    tones = [condition.tone for condition in fleet]
    orders = [job.order for job in work if job.order]
    overdue = [order for order in orders if order.days_late(now) > 0]
    work_s = sum(job.source.estimated_s or 0 for job in work)
    tiles = [
        Tile(_("Assets to act on now"), str(tones.count("critical"))),
        Tile(_("Assets to plan work for"), str(tones.count("warning"))),
        Tile(_("Work orders overdue"), str(len(overdue))),
        Tile(_("Work orders unfinished"), str(len(orders))),
        Tile(_("Estimated work in hand and in the next 30 days"), _hours(work_s or None)),
    ]
    document.tiles(tiles, across=len(tiles))


def _findings(document: pdf.Document, session: Session, fleet: Sequence[Condition]) -> None:
    document.heading(_("What needs attention"), _("Open alerts, then those lately cleared."))
    cleared = _recently_cleared(session, fleet)
    rows = []
    for condition in fleet:
        asset = condition.asset
        alerts = [*condition.alerts, *cleared[asset.id][-_MAX_CLEARED_ALERTS:]]
        if not (alerts or condition.out_of_service or condition.analysis_failed):
            continue
        criticality = _("Criticality: %(level)s", level=CRITICALITIES[asset.criticality])
        about = f"{asset.site.name} · {DUTIES[asset.duty]}\n{criticality}"
        name = [
            document.text(asset.label, bold=True),
            document.text(about, size=7, colour=pdf.MUTED),
        ]
        findings = []
        for alert in alerts:
            colour = pdf.MUTED if alert.cleared else pdf.INK
            findings.append(document.text(wording.finding(alert), colour=colour, size=8))
        state = state_cell(document, condition.label, condition.tone)
        rows.append([name, state, findings, "\n".join(condition.advice)])
    header = [_("Asset"), _("Condition"), _("Findings"), _("Advised action")]
    document.table(header, rows, [20, 9, 33, 40], empty=_("No condition alert is open."))


def _recently_cleared(session: Session, fleet: Sequence[Condition]) -> dict[int, list[Alert]]:
    """The alerts that ended shortly before an asset's last reading or since, by asset id."""
    recent_from = {
        condition.asset.id: condition.last_reading - _RECENT
        for condition in fleet
        if condition.last_reading
    }
    alerts: dict[int, list[Alert]] = defaultdict(list)
    if not recent_from:
        return alerts
    query = select(Alert).where(
        ABOUT_CONDITION, ~col(Alert.withdrawn), col(Alert.cleared) >= min(recent_from.values())
    )
    for alert in session.exec(query.order_by(col(Alert.since))):
        if alert.asset_id not in recent_from or alert.cleared is None:
            continue
        if alert.cleared >= recent_from[alert.asset_id]:
            alerts[alert.asset_id].append(alert)
    return alerts


def _pumps(document: pdf.Document, fleet: Sequence[Condition]) -> None:
    document.heading(
        _("Condition of each pump"), _("The last figures taken while running. ≈ marks an estimate.")
    )
    rows = []
    for condition in fleet:
        asset = condition.asset
        if not asset.is_pump or asset.retired:
            continue
        state = state_cell(document, condition.label, condition.tone)
        figures = [last_figure(condition, quantity) for quantity in KEY_FIGURES]
        last_read = ""
        if condition.last_reading:
            last_read = display.day(asset.site.today(condition.last_reading))
        tasks = "; ".join(wording.task(alert) for alert in condition.alerts)
        rows.append([asset.label, state, *figures, last_read, tasks or condition.advice[0]])
    figure_titles = [QUANTITIES[quantity].label for quantity in KEY_FIGURES]
    header = [_("Pump"), _("Condition"), *figure_titles, _("Last read"), _("Advised action")]
    shares = [21, 10, 9, 7, 8, 8, 8, 9, 22]
    document.table(header, rows, shares, empty=_("There are no pumps in the register."))


def _work_due(
    document: pdf.Document,
    work: Sequence[Work],
    predicted: Sequence[PredictedWork],
    name_by_user: dict[int, str],
    now: datetime,
) -> None:
    document.heading(
        _("Work due and overdue"),
        _("Unfinished work orders, and the planned and predicted work of the next 30 days."),
    )
    rows = [_work_row(document, job, name_by_user, now) for job in work]
    rows += [_predicted_row(document, job) for job in predicted]
    rows.sort(key=lambda row: row.due or date.max)
    header = [
        _("Due"),
        _("Order"),
        _("Asset"),
        _("Task"),
        _("Trade"),
        _("Hours"),
        _("Assigned to"),
        _("State"),
    ]
    document.table(
        header,
        [[display.day(due), *cells] for due, *cells in rows],
        [9, 8, 10, 33, 11, 6, 11, 15],
        empty=_("No work is due."),
    )


def _work_row(
    document: pdf.Document, job: Work, name_by_user: dict[int, str], now: datetime
) -> _WorkRow:
    order = job.order
    state: Any
    if order is None:
        state = _("Planned")
    elif days_late := order.days_late(now):
        overdue = _("%(status)s, overdue %(days)s d", status=STATUSES[order.status], days=days_late)
        state = state_cell(document, overdue, "critical")
    else:
        state = STATUSES[order.status]
    return _WorkRow(
        due=job.due,
        number=order.number if order else "",
        tag=job.asset.tag,
        task=document.noted(job.title, _reason(job)),
        trade=job.source.trade,
        hours=_hours(job.source.estimated_s),
        assignee=name_by_user.get(job.source.assignee_id or 0, ""),
        state=state,
    )


def _predicted_row(document: pdf.Document, job: PredictedWork) -> _WorkRow:
    return _WorkRow(
        due=job.due,
        number="",
        tag=job.asset.tag,
        task=document.noted(job.title, job.reason),
        trade="",
        hours="",
        assignee="",
        state=_("Predicted"),
    )


def _reason(job: Work) -> str:
    """The type of an order, or the interval of a plan that has raised no order yet."""
    source = job.source
    if not isinstance(source, Plan):
        return str(TYPES[source.type])
    interval = _("Interval: %(every)s", every=EVERY.show(source.every))
    if source.triggers.counts:
        return f"{interval}. {_('The date is forecast from its use.')}"
    return interval


def _workload(document: pdf.Document, work: Sequence[Work], today: date) -> None:
    document.heading(_("Workload by trade"), _("By the week that begins on each date."), room_mm=30)
    week_starts = [today + timedelta(days=days) for days in range(0, _COMING_DAYS + 1, 7)]
    budget.workload(document, work, {day: display.day(day, "d MMM") for day in week_starts})
