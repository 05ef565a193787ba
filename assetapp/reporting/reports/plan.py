"""The maintenance plan: each pump's condition, the work in hand, and the year ahead."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import groupby
from typing import Any

from dateutil.relativedelta import relativedelta
from sqlmodel import Session, col, select

from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.condition.health.predicted import Predicted, predicted_work
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.units import Dimension
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.schedule import Entry, Work, agenda, all_plans, schedule
from assetapp.maintenance.work_orders.fields import STATUSES, TYPES
from assetapp.maintenance.work_orders.models import OrderStatus
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.fields import CRITICALITIES, DUTIES
from assetapp.plant.readings.quantities import QUANTITIES, shown
from assetapp.reporting.reports import budget
from assetapp.reporting.reports.checklists import checklists
from assetapp.reporting.reports.scope import Scope

_COMING_DAYS = 30
_RECENT = timedelta(days=90)
_MOST_YEARS = 10


def plan_report(session: Session, scope: Scope, now: datetime, look: Look) -> pdf.Pdf:
    fleet = [one for one in conditions(session, now) if scope.covers(one.asset)]
    sites = {one.asset.site.name: one.asset.site for one in fleet}
    today = min((site.today(now) for site in sites.values()), default=now.date())
    first = scope.first or (scope.last - relativedelta(months=11) if scope.last else today).replace(
        day=1
    )
    last = scope.last or first + relativedelta(years=1, days=-1)
    if not first <= last < first + relativedelta(years=_MOST_YEARS):
        raise RefusedError(_("A plan covers from one day to %(count)s years.", count=_MOST_YEARS))

    plans = [
        plan for plan in all_plans(session) if scope.covers(plan.asset) and not plan.asset.retired
    ]
    soon = agenda(session, today, today + timedelta(days=_COMING_DAYS), now, backlog=True)
    work = [one for one in soon if one.to_do and scope.covers(one.asset)]
    subtitle = scope.subtitle(sites.values(), first, last, today)
    document = pdf.Document(_("Maintenance plan"), subtitle, look, wide=True)

    _summary(document, fleet, work, now)
    _findings(document, session, fleet)
    _pumps(document, [one for one in fleet if one.asset.is_pump and not one.asset.retired])
    predicted = predicted_work(session, fleet)
    near = today + timedelta(days=_COMING_DAYS)
    _work(document, work, [one for one in predicted if one.due <= near], user_names(session), now)
    document.heading(_("Workload by trade"), _("By the week that begins on each date."), room_mm=30)
    weeks = (today + timedelta(days=n) for n in range(0, _COMING_DAYS + 1, 7))
    dated = [one for one in work if (one.due or today) <= near]
    budget.workload(document, dated, {day: display.day(day, "d MMM") for day in weeks})
    entries = schedule(session, plans, first, last, now)
    months = _months(first, last)
    for start in range(0, len(months), 12):
        ahead = [one for one in predicted if first <= one.due <= last]
        _year_grid(document, entries, ahead, months[start : start + 12])
    roles = (_("Prepared by"), _("Approved by"))
    document.signatures([f"{role}\n{_('Name, date and signature')}" for role in roles])
    checklists(document, session, dated)
    return document.finish()


def _hours(seconds: float | None) -> str:
    return display.amount(seconds, Dimension.DURATION, as_typed=True)


def _summary(
    document: pdf.Document,
    fleet: Sequence[Condition],
    work: Sequence[Work],
    now: datetime,
) -> None:
    orders = [one.order for one in work if one.order]
    work_s = sum(one.source.estimated_s or 0 for one in work)
    figures = {
        _("Assets to act on now"): str(sum(one.tone == "critical" for one in fleet)),
        _("Assets to plan work for"): str(sum(one.tone == "warning" for one in fleet)),
        _("Work orders overdue"): str(sum(order.days_late(now) > 0 for order in orders)),
        _("Work orders unfinished"): str(len(orders)),
        _("Estimated work in hand and in the next 30 days"): _hours(work_s or None),
    }
    document.tiles([Tile(label, figure) for label, figure in figures.items()], len(figures))


def _standing(document: pdf.Document, one: Condition) -> Any:
    return document.text(one.label, bold=True, colour=pdf.TONES[one.tone], size=8)


def _findings(document: pdf.Document, session: Session, fleet: Sequence[Condition]) -> None:
    document.heading(_("What needs attention"), _("Open alerts, then those lately cleared."))
    past, rows = _recently_cleared(session, fleet), []
    for one in fleet:
        asset = one.asset
        about = f"{asset.site.name} · {DUTIES[asset.duty]}\n"
        about += _("Criticality: %(level)s", level=CRITICALITIES[asset.criticality])
        name = [
            document.text(asset.label, bold=True),
            document.text(about, size=7, colour=pdf.MUTED),
        ]
        findings = [
            document.text(
                wording.finding(alert), colour=pdf.MUTED if alert.cleared else pdf.INK, size=8
            )
            for alert in [*one.alerts, *past[asset.id][-3:]]
        ]
        if findings or one.out_of_service:
            rows.append([name, _standing(document, one), findings, "\n".join(one.advice)])
    header = [_("Asset"), _("Condition"), _("Findings"), _("Advised action")]
    document.table(header, rows, [20, 9, 33, 40], empty=_("No condition alert is open."))


def _pumps(document: pdf.Document, fleet: Sequence[Condition]) -> None:
    document.heading(
        _("Condition of each pump"), _("The last figures taken while running. ≈ marks an estimate.")
    )
    rows = []
    for one in fleet:
        values = ((quantity, one.value(quantity)) for quantity in KEY_FIGURES)
        figures = ("≈ " * v.estimated + shown(q, v.value) if v else "" for q, v in values)
        read = display.day(one.asset.site.today(one.last_reading)) if one.last_reading else ""
        action = "; ".join(map(wording.task, one.alerts)) or one.advice[0]
        rows.append([one.asset.label, _standing(document, one), *figures, read, action])
    names = (QUANTITIES[quantity].label for quantity in KEY_FIGURES)
    header = [_("Pump"), _("Condition"), *names, _("Last read"), _("Advised action")]
    shares = [21, 10, 9, 7, 8, 8, 8, 9, 22]
    document.table(header, rows, shares, empty=_("There are no pumps in the register."))


def _recently_cleared(session: Session, fleet: Sequence[Condition]) -> dict[int, list[Alert]]:
    """Episodes that ended shortly before each asset's last reading."""
    since = {one.asset.id: one.last_reading - _RECENT for one in fleet if one.last_reading}
    found: dict[int, list[Alert]] = defaultdict(list)
    if since:
        query = select(Alert).where(ABOUT_CONDITION, ~col(Alert.withdrawn))
        query = query.where(col(Alert.cleared) >= min(since.values())).order_by(col(Alert.since))
        for alert in session.exec(query):
            start = since.get(alert.asset_id or 0)
            if alert.asset_id and start and alert.cleared and alert.cleared >= start:
                found[alert.asset_id].append(alert)
    return found


def _work(
    document: pdf.Document,
    work: Sequence[Work],
    predicted: Sequence[Predicted],
    names: dict[int, str],
    now: datetime,
) -> None:
    document.heading(
        _("Work due and overdue"),
        _("Unfinished work orders, and the planned and predicted work of the next 30 days."),
    )
    rows: list[tuple[date | None, list[Any]]] = []
    for one in work:
        order, job = one.order, one.source
        state: Any = STATUSES[order.status] if order else _("Planned")
        if order and (late := order.days_late(now)):
            words = _("%(status)s, overdue %(days)s d", status=state, days=late)
            state = document.text(words, bold=True, colour=pdf.RED, size=8)
        what = [
            order.number if order else "",
            one.asset.tag,
            document.noted(one.title, _reason(one)),
            job.trade,
            _hours(job.estimated_s),
        ]
        rows.append((one.due, [*what, names.get(job.assignee_id or 0, ""), state]))
    for more in predicted:
        task = document.noted(more.title, more.reason)
        rows.append((more.due, ["", more.asset.tag, task, "", "", "", _("Predicted")]))
    rows.sort(key=lambda row: row[0] or date.max)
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
        [[display.day(due), *cells] for due, cells in rows],
        [9, 8, 10, 33, 11, 6, 11, 15],
        empty=_("No work is due."),
    )


def _reason(work: Work) -> str:
    if work.order:
        return str(TYPES[work.order.type])
    assert isinstance(work.source, Plan)
    every = _("Interval: %(every)s", every=EVERY.show(work.source.every))
    return (
        f"{every}. {_('The date is forecast from its use.')}"
        if work.source.triggers.counts
        else every
    )


def _months(first: date, last: date) -> list[date]:
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [first.replace(day=1) + relativedelta(months=n) for n in range(count)]


def _mark(entry: Entry) -> str:
    status = entry.order.status if entry.order else None
    if entry.missed or status == OrderStatus.CANCELLED:
        return "✗"
    return "✓" if status == OrderStatus.COMPLETED else ""


def _month_cell(entries: Sequence[Entry]) -> str:
    if len(entries) <= 2:
        return ", ".join(f"{entry.due.day}{_mark(entry)}" for entry in entries)
    marks = [_mark(entry) for entry in entries]
    return " ".join(f"{marks.count(mark)}×{mark}" for mark in ("✓", "✗", "") if mark in marks)


def _year_grid(
    document: pdf.Document,
    entries: Sequence[Entry],
    predicted: Sequence[Predicted],
    months: Sequence[date],
) -> None:
    document.heading(
        _("Year plan from %(month)s", month=display.day(months[0], "MMMM y")),
        _("The day that each task is due, or how often (4×). ✓ is done; ✗ is missed or cancelled."),
    )
    entries = [entry for entry in entries if entry.due.replace(day=1) in months]

    def by_month(some: Sequence[Entry]) -> list[list[Entry]]:
        return [[entry for entry in some if entry.due.replace(day=1) == month] for month in months]

    def cell(text: str, bold: bool = False) -> Any:
        return document.text(text, size=7.5, centred=True, bold=bold)

    rows: list[list[Any]] = []
    commands: list[tuple[Any, ...]] = [("LINEBEFORE", (4, 0), (-1, -1), 0.4, pdf.RULE)]
    entries.sort(key=lambda e: (e.plan.asset.site.name, e.plan.asset.tag, e.plan.id, e.due))
    for _plan_id, group in groupby(entries, lambda entry: entry.plan.id):
        own = list(group)
        plan, grid = own[0].plan, by_month(own)
        about = [
            document.text(plan.asset.tag, bold=True, size=8),
            plan.task,
            EVERY.show(plan.every),
            plan.trade,
        ]
        rows.append([*about, *(cell(_month_cell(month)) for month in grid)])
        filled = [(4 + n, len(rows)) for n, month in enumerate(grid) if month]
        commands += [("BACKGROUND", at, at, pdf.TINT) for at in filled]
    for one in (one for one in predicted if one.due.replace(day=1) in months):
        about = [document.text(one.asset.tag, bold=True, size=8), one.title, _("Predicted"), ""]
        at = months.index(one.due.replace(day=1))
        rows.append([*about, *(cell(f"≈ {one.due.day}" * (n == at)) for n in range(len(months)))])
        commands.append(("BACKGROUND", (4 + at, len(rows)), (4 + at, len(rows)), pdf.TINT))
    for trade in sorted({entry.plan.trade for entry in entries if entry.plan.estimated_s}):
        grid = by_month([entry for entry in entries if entry.plan.trade == trade])
        totals = (sum(entry.plan.estimated_s or 0 for entry in month) for month in grid)
        label = document.text(_("Hours of planned work"), bold=True, size=8)
        rows.append(
            [
                "",
                label,
                "",
                trade,
                *(cell(display.precise(round(s / 3600, 1)) if s else "", True) for s in totals),
            ]
        )
    names = [cell(display.day(month, "MMM"), True) for month in months]
    header = [_("Asset"), _("Task"), _("Every"), _("Trade"), *names]
    shares = [11, 24.5, 9.5, 9, *[51 / len(months)] * len(months)]
    document.table(header, rows, shares, commands, empty=_("No plan falls due in this period."))
