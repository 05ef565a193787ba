"""The management report: one page to decide from, and then the figures behind it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from sqlmodel import Session, col, select

from assetapp.condition.health.condition import Condition, conditions
from assetapp.condition.health.predicted import Predicted, predicted_work, wastes_in
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.times import start_of_day
from assetapp.engineering.energy.months import by_month
from assetapp.engineering.savings.ranking import savings_of
from assetapp.engineering.savings.wording import money
from assetapp.maintenance.alerts import wording as alert_words
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, Alert
from assetapp.maintenance.plans.schedule import agenda
from assetapp.maintenance.work_orders.fields import PRIORITIES, TYPES
from assetapp.maintenance.work_orders.models import OrderType, WorkOrder
from assetapp.reporting.indicators import wording
from assetapp.reporting.indicators.ledger import Ledger
from assetapp.reporting.indicators.period import Period, by_currency
from assetapp.reporting.indicators.records import mode_name
from assetapp.reporting.indicators.selection import today_at
from assetapp.reporting.indicators.trends import trend_charts
from assetapp.reporting.reports import budget, savings
from assetapp.reporting.reports.decisions import Decision, decisions
from assetapp.reporting.reports.scope import Scope

_ON_FIRST_PAGE, _WORST = 5, 10
_LONGEST_ON_FIRST_PAGE = 170


def management_report(session: Session, scope: Scope, now: datetime, look: Look) -> pdf.Pdf:
    """Indicators are for the period. Decisions, risk and the quarter ahead are as of `now`."""
    chosen, sites = scope.selection(session, now), scope.sites(session)
    today = today_at(sites, now)
    past_year = replace(chosen, first=today - timedelta(364), last=today)
    ledger = Ledger(session, chosen, now, back_to=past_year.first)
    period, year = Period(ledger, chosen), Period(ledger, past_year)
    fleet = [one for one in conditions(session, now) if scope.covers(one.asset)]
    wastes = wastes_in(session, fleet)
    offers = savings_of(
        session,
        now,
        site_id=scope.site.id if scope.site else None,
        asset_id=scope.asset.id if scope.asset else None,
    )
    offers = [one for one in offers if any(scope.covers(pump.asset) for pump in one.pumps)]
    to_decide = decisions(fleet, wastes, [m for one in offers for m in one.counted], year)
    overdue = [order for one in fleet for order in one.orders if order.days_late(now)]

    subtitle = scope.subtitle(sites, chosen.first, chosen.last, today)
    document = pdf.Document(_("Management report"), subtitle, look)
    if not fleet and not period.ledger.assets:
        document.paragraph(_("There are no assets in the register."))
        return document.finish()
    _headlines(document, period, fleet, to_decide, overdue)
    document.heading(_("What needs a decision"), _("As things stand today, the most urgent first."))
    _decisions(document, to_decide[:_ON_FIRST_PAGE], _LONGEST_ON_FIRST_PAGE)
    if rest := to_decide[_ON_FIRST_PAGE:]:
        tags = display.listed([one.asset.tag for one in rest])
        document.paragraph(_("Also, further on: %(tags)s.", tags=tags), small=True)
    _changes(document, session, scope, period)

    document.new_page()
    _indicators(document, period)
    if rest:
        document.heading(_("Further decisions"))
        _decisions(document, rest)
    _fleet(document, fleet)
    _work(document, period, overdue, now)
    for one in offers:
        if one.counted or one.ordered:
            savings.ranked(document, one, best_only=True, named=len(sites) > 1)
            savings.measured(document, one.ordered)
    _quarter(document, session, scope, predicted_work(session, fleet, wastes), year, today)
    document.heading(_("Definitions"), room_mm=90)
    rows = [[one.label, one.definition] for one in wording.INDICATORS.values()]
    document.table([], rows, [1, 4])
    return document.finish()


def _headlines(
    document: pdf.Document,
    period: Period,
    fleet: Sequence[Condition],
    to_decide: Sequence[Decision],
    overdue: Sequence[WorkOrder],
) -> None:
    critical = sum(one.tone == "critical" for one in fleet)
    waiting = by_currency((one.asset.site.currency, one.per_month) for one in to_decide)
    to_plan = _("%(count)s more to plan work for", count=sum(c.tone == "warning" for c in fleet))
    document.tiles(
        [
            Tile(_("Assets to act on now"), str(critical), to_plan, "critical" * bool(critical)),
            Tile(_("Waiting costs, a month"), wording.money(waiting), _("in wasted energy alone")),
            Tile(_("Work orders overdue"), str(len(overdue)), "", "critical" * bool(overdue)),
            wording.INDICATORS["availability"].tile(period),
        ]
    )


def _decisions(document: pdf.Document, found: Sequence[Decision], longest: int = 2000) -> None:
    def cut(text: str) -> str:
        return text if len(text) <= longest else text[:longest].rsplit(" ", 1)[0] + "…"

    rows = []
    for one in found:
        asset, cost = one.asset, ""
        if one.per_month:
            cost = _("%(amount)s a month", amount=money(one.per_month, asset.site.currency))
        standing = document.text(one.standing, bold=True, colour=pdf.TONES[one.tone], size=8)
        rows.append(
            [
                [
                    *document.noted(asset.tag, cut(asset.name or asset.site.name), bold=True),
                    standing,
                ],
                document.noted(cut(one.action), cut(one.reason)),
                document.noted(
                    cost, cut(one.risk or ("" if cost else _("Not priced."))), bold=True
                ),
            ]
        )
    header = [_("Asset"), _("Decision"), _("Cost of waiting")]
    document.table(header, rows, [19, 49, 32], empty=_("No alert, fault or saving awaits one."))


def _changes(document: pdf.Document, session: Session, scope: Scope, period: Period) -> None:
    before = period.before.selection
    against = {"first": display.day(before.first), "last": display.day(before.last)}
    document.heading(_("What changed"), _("Against %(first)s to %(last)s", **against), room_mm=30)
    since = start_of_day(before.last, ZoneInfo("UTC"))  # in any time zone, before the period
    query = select(Alert).where(ABOUT_CONDITION, ~col(Alert.withdrawn))
    query = query.where(col(Alert.cleared).is_(None) | (col(Alert.cleared) >= since))
    alerts = [(a, a.asset) for a in session.exec(query) if a.asset and not a.false_alarm]
    lines = []
    for end, tone, lead in (
        ("since", "warning", _("New alerts")),
        ("cleared", "good", _("Alerts cleared")),
    ):
        named = [
            f"{asset.tag} ({alert_words.KINDS[alert.kind].lower()})"
            for alert, asset in alerts
            if scope.covers(asset) and period.has(asset, getattr(alert, end))
        ]
        lines += [(f"{lead}: {display.listed(named, most=5)}.", tone)] * bool(named)
    if lines := lines + wording.changes(period):
        document.verdict(lines)
    else:
        document.paragraph(_("No figure has changed, or there is none to compare with."))


def _indicators(document: pdf.Document, period: Period) -> None:
    document.heading(_("Indicators"))
    document.tiles([one.tile(period) for one in wording.INDICATORS.values()], 3)
    document.charts(trend_charts(period), height_mm=44)
    if period.by_asset:
        document.heading(_("Worst assets"), _("By failures, then downtime, then cost."))
        rows = [
            [
                one.asset.label,
                str(one.failures),
                wording.hours(one.down_s or None),
                money(one.cost, one.asset.site.currency),
            ]
            for one in period.by_asset[:_WORST]
        ]
        header = [_("Asset"), _("Failures"), _("Downtime"), _("Cost")]
        document.table(header, rows, [3, 1, 1.2, 1.2], figures=(1, 2, 3))
    if period.by_mode:
        document.heading(_("Worst failure modes"), room_mm=25)
        rows = [
            [mode_name(one.mode), str(one.failures), wording.hours(one.down_s or None)]
            for one in period.by_mode[:_WORST]
        ]
        document.table([_("Failure mode"), *header[1:3]], rows, [4.2, 1, 1.2], figures=(1, 2))


def _fleet(document: pdf.Document, fleet: Sequence[Condition]) -> None:
    explanation = _("Health is out of 100. Risk weighs the points lost by criticality and duty.")
    document.heading(_("The fleet by risk"), explanation)
    listed = (one for one in fleet if one.asset.is_pump or one.risk)
    rows = [
        [
            one.asset.label,
            one.asset.site.name,
            document.text(one.label, bold=True, colour=pdf.TONES[one.tone], size=8),
            "; ".join(map(alert_words.title, one.alerts)),
            *(map(str, (one.score.health, one.risk)) if one.score else [display.UNKNOWN] * 2),
        ]
        for one in sorted(listed, key=lambda one: -one.risk)
    ]
    header = [_("Asset"), _("Site"), _("Condition"), _("Findings"), _("Health"), _("Risk")]
    empty = _("There are no pumps in the register.")
    document.table(header, rows, [27, 19, 15, 23, 8, 8], empty=empty, figures=(4, 5))


def _work(
    document: pdf.Document, period: Period, overdue: Sequence[WorkOrder], now: datetime
) -> None:
    document.heading(_("Work done"), room_mm=30)
    rows = []
    for kind in OrderType:
        if orders := [order for order in period.completed if order.type == kind]:
            totals = filter(None, (period.ledger.totals.get(order.id) for order in orders))
            cost = by_currency((o.asset.site.currency, period.cost_of(o)) for o in orders)
            labour = wording.hours(sum(one.labour_s for one in totals) or None)
            rows.append([TYPES[kind], str(len(orders)), labour, wording.money(cost)])
    header = [_("Type"), _("Orders"), _("Labour"), _("Cost")]
    document.table(
        header, rows, [2, 1, 1, 2], empty=_("No order was completed."), figures=(1, 2, 3)
    )

    document.heading(_("Work overdue"), room_mm=30)
    rows = [
        [
            o.number,
            o.asset.tag,
            o.title,
            PRIORITIES[o.priority],
            display.day(o.due),
            str(o.days_late(now)),
        ]
        for o in sorted(overdue, key=lambda order: -order.days_late(now))
    ]
    header = [_("Order"), _("Asset"), _("Task"), _("Priority"), _("Due"), _("Days late")]
    empty = _("No work is overdue.")
    document.table(header, rows, [12, 13, 40, 11, 14, 10], empty=empty, figures=(5,))


def _quarter(
    document: pdf.Document,
    session: Session,
    scope: Scope,
    predicted: Sequence[Predicted],
    year: Period,
    today: date,
) -> None:
    last, now = today + relativedelta(months=3, days=-1), year.ledger.now
    coming = agenda(session, today, last, now, backlog=True)
    work = [w for w in coming if w.to_do and scope.covers(w.asset) and (w.due or today) <= last]
    predicted = [one for one in predicted if one.due <= last]
    needs = budget.needs_of(session, work)
    about = _("Unfinished and planned work, up to %(day)s.", day=display.day(last))
    document.heading(_("The next quarter"), about, room_mm=55)
    months = {start: display.day(start, "MMM y") for start, _end in by_month(today, last)}
    budget.workload(document, work, months)
    document.gap()
    budget.parts(document, needs)
    document.gap()
    sites = scope.sites(session)
    budget.budget(document, [(s, budget.amounts(s, work, needs, predicted, year)) for s in sites])
