"""The management report: one page to decide from, and then the figures behind it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from sqlmodel import Session, col, select

from assetapp.condition.health.condition import Condition, conditions
from assetapp.condition.health.predicted import PredictedWork, predicted_work, wastes_by_asset
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.times import start_of_day
from assetapp.engineering.energy.months import by_month
from assetapp.engineering.savings.ranking import SiteSavings, savings_of
from assetapp.engineering.savings.wording import money
from assetapp.maintenance.alerts import wording as alert_words
from assetapp.maintenance.alerts.models import ABOUT_CONDITION, IS_OPEN, Alert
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
from assetapp.reporting.reports.cells import state_cell
from assetapp.reporting.reports.decisions import Decision, decisions
from assetapp.reporting.reports.scope import Scope

_DECISIONS_ON_FIRST_PAGE = 5
# The most characters in a cell of a decision. The first page has to stay one page.
_MAX_TEXT_ON_FIRST_PAGE = 170
_MAX_TEXT = 2000
_MAX_WORST = 10
_MAX_ALERTS_NAMED = 5


def management_report(session: Session, scope: Scope, now: datetime, look: Letterhead) -> pdf.Pdf:
    """The management report.

    Its indicators are for the scope's period. Decisions, risk and the quarter ahead are as of now.
    """
    selection = scope.selection(session, now)
    sites = scope.sites(session)
    today = today_at(sites, now)
    year_to_today = replace(selection, first=today - timedelta(days=364), last=today)
    ledger = Ledger(session, selection, now, back_to=year_to_today.first)
    period = Period(ledger, selection)
    past_year = Period(ledger, year_to_today)

    fleet = [condition for condition in conditions(session, now) if scope.covers(condition.asset)]
    wastes = wastes_by_asset(session, fleet)
    savings_by_site = _savings_in(session, scope, now)
    measures = [measure for at_site in savings_by_site for measure in at_site.counted]
    to_decide = decisions(fleet, wastes, measures, past_year)
    overdue = [order for condition in fleet for order in condition.orders if order.days_late(now)]

    subtitle = scope.subtitle(sites, selection.first, selection.last, today)
    document = pdf.Document(_("Management report"), subtitle, look)
    if not fleet and not ledger.assets:
        document.paragraph(_("There are no assets in the register."))
        return document.finish()

    most_urgent = to_decide[:_DECISIONS_ON_FIRST_PAGE]
    further = to_decide[_DECISIONS_ON_FIRST_PAGE:]
    _headlines(document, period, fleet, to_decide, overdue)
    _first_decisions(document, most_urgent, further)
    _changes(document, session, scope, period)

    document.new_page()
    _indicators(document, period)
    _worst_assets(document, period)
    _worst_modes(document, period)
    if further:
        document.heading(_("Further decisions"))
        _decision_table(document, further, _MAX_TEXT)
    _fleet_by_risk(document, fleet)
    _work_done(document, period)
    _work_overdue(document, overdue, now)
    for at_site in savings_by_site:
        if at_site.counted or at_site.ordered:
            savings.ranked(document, at_site, best_only=True, name_site=len(sites) > 1)
            savings.measured(document, at_site.ordered)
    predicted = predicted_work(session, fleet, wastes)
    _next_quarter(document, session, scope, predicted, past_year, today)
    _definitions(document)
    return document.finish()


def _savings_in(session: Session, scope: Scope, now: datetime) -> list[SiteSavings]:
    """The savings of each site that has a pump in the scope."""
    by_site = savings_of(
        session,
        now,
        site_id=scope.site.id if scope.site else None,
        asset_id=scope.asset.id if scope.asset else None,
    )
    return [
        at_site for at_site in by_site if any(scope.covers(pump.asset) for pump in at_site.pumps)
    ]


def _headlines(
    document: pdf.Document,
    period: Period,
    fleet: Sequence[Condition],
    to_decide: Sequence[Decision],
    overdue: Sequence[WorkOrder],
) -> None:
    tones = [condition.tone for condition in fleet]
    critical = tones.count("critical")
    to_plan = _("%(count)s more to plan work for", count=tones.count("warning"))
    waste = by_currency(
        (decision.asset.site.currency, decision.waste_per_month) for decision in to_decide
    )
    document.tiles(
        [
            Tile(_("Assets to act on now"), str(critical), to_plan, "critical" if critical else ""),
            Tile(_("Waiting costs, a month"), wording.money(waste), _("in wasted energy alone")),
            Tile(_("Work orders overdue"), str(len(overdue)), tone="critical" if overdue else ""),
            wording.INDICATORS["availability"].tile(period),
        ]
    )


def _first_decisions(
    document: pdf.Document, most_urgent: Sequence[Decision], further: Sequence[Decision]
) -> None:
    document.heading(_("What needs a decision"), _("As things stand today, the most urgent first."))
    _decision_table(document, most_urgent, _MAX_TEXT_ON_FIRST_PAGE)
    if further:
        tags = display.listed([decision.asset.tag for decision in further])
        document.paragraph(_("Also, further on: %(tags)s.", tags=tags), small=True)


def _decision_table(document: pdf.Document, to_decide: Sequence[Decision], max_text: int) -> None:
    def shortened(text: str) -> str:
        if len(text) <= max_text:
            return text
        whole_words = text[:max_text].rsplit(" ", 1)[0]
        return f"{whole_words}…"

    rows = []
    for decision in to_decide:
        asset = decision.asset
        cost = ""
        risk = decision.risk
        if decision.waste_per_month:
            amount = money(decision.waste_per_month, asset.site.currency)
            cost = _("%(amount)s a month", amount=amount)
        elif not risk:
            risk = _("Not priced.")
        name = document.noted(asset.tag, shortened(asset.name or asset.site.name), bold=True)
        rows.append(
            [
                [*name, state_cell(document, decision.state, decision.tone)],
                document.noted(shortened(decision.action), shortened(decision.reason)),
                document.noted(cost, shortened(risk), bold=True),
            ]
        )
    header = [_("Asset"), _("Decision"), _("Cost of waiting")]
    document.table(header, rows, [19, 49, 32], empty=_("No alert, fault or saving awaits one."))


def _changes(document: pdf.Document, session: Session, scope: Scope, period: Period) -> None:
    before = period.before.selection
    against = _(
        "Against %(first)s to %(last)s",
        first=display.day(before.first),
        last=display.day(before.last),
    )
    document.heading(_("What changed"), against, room_mm=30)
    remarks = _alert_changes(session, scope, period) + wording.changes(period)
    if remarks:
        document.verdict(remarks)
    else:
        document.paragraph(_("No figure has changed, or there is none to compare with."))


def _alert_changes(session: Session, scope: Scope, period: Period) -> list[wording.Remark]:
    """A sentence for the alerts that began in the period, and one for those that were cleared."""
    # The start of the previous day in UTC is before the period in any time zone.
    since = start_of_day(period.before.selection.last, ZoneInfo("UTC"))
    query = select(Alert).where(
        ABOUT_CONDITION,
        ~col(Alert.withdrawn),
        IS_OPEN | (col(Alert.cleared) >= since),
    )
    new = []
    cleared = []
    for alert in session.exec(query):
        asset = alert.asset
        if asset is None or alert.false_alarm or not scope.covers(asset):
            continue
        name = f"{asset.tag} ({alert_words.KINDS[alert.kind].lower()})"
        if period.contains(asset, alert.since):
            new.append(name)
        if period.contains(asset, alert.cleared):
            cleared.append(name)

    def remark(lead: str, names: list[str], tone: str) -> wording.Remark:
        return wording.Remark(f"{lead}: {display.listed(names, most=_MAX_ALERTS_NAMED)}.", tone)

    remarks = []
    if new:
        remarks.append(remark(_("New alerts"), new, "warning"))
    if cleared:
        remarks.append(remark(_("Alerts cleared"), cleared, "good"))
    return remarks


def _indicators(document: pdf.Document, period: Period) -> None:
    document.heading(_("Indicators"))
    document.tiles([indicator.tile(period) for indicator in wording.INDICATORS.values()], across=3)
    document.charts(trend_charts(period), height_mm=44)


def _worst_assets(document: pdf.Document, period: Period) -> None:
    if not period.by_asset:
        return
    document.heading(_("Worst assets"), _("By failures, then downtime, then cost."))
    rows = [
        [
            line.asset.label,
            str(line.failures),
            wording.hours(line.down_s or None),
            money(line.cost, line.asset.site.currency),
        ]
        for line in period.by_asset[:_MAX_WORST]
    ]
    header = [_("Asset"), _("Failures"), _("Downtime"), _("Cost")]
    document.table(header, rows, [3, 1, 1.2, 1.2], figures=(1, 2, 3))


def _worst_modes(document: pdf.Document, period: Period) -> None:
    if not period.by_mode:
        return
    document.heading(_("Worst failure modes"), room_mm=25)
    rows = [
        [mode_name(line.mode), str(line.failures), wording.hours(line.down_s or None)]
        for line in period.by_mode[:_MAX_WORST]
    ]
    header = [_("Failure mode"), _("Failures"), _("Downtime")]
    document.table(header, rows, [4.2, 1, 1.2], figures=(1, 2))


def _fleet_by_risk(document: pdf.Document, fleet: Sequence[Condition]) -> None:
    explanation = _("Health is out of 100. Risk weighs the points lost by criticality and duty.")
    document.heading(_("The fleet by risk"), explanation)
    listed = [condition for condition in fleet if condition.asset.is_pump or condition.risk]
    rows = []
    for condition in sorted(listed, key=lambda condition: -condition.risk):
        score = condition.score
        rows.append(
            [
                condition.asset.label,
                condition.asset.site.name,
                state_cell(document, condition.label, condition.tone),
                "; ".join(alert_words.title(alert) for alert in condition.alerts),
                str(score.health) if score else display.UNKNOWN,
                str(condition.risk) if score else display.UNKNOWN,
            ]
        )
    header = [_("Asset"), _("Site"), _("Condition"), _("Findings"), _("Health"), _("Risk")]
    empty = _("There are no pumps in the register.")
    document.table(header, rows, [27, 19, 15, 23, 8, 8], empty=empty, figures=(4, 5))


def _work_done(document: pdf.Document, period: Period) -> None:
    document.heading(_("Work done"), room_mm=30)
    totals = period.ledger.totals
    rows = []
    for order_type in OrderType:
        orders = period.completed_of(order_type)
        if not orders:
            continue
        labour_s = sum(totals[order.id].labour_s for order in orders if order.id in totals)
        cost = wording.money(period.total_cost_of(orders))
        rows.append([TYPES[order_type], str(len(orders)), wording.hours(labour_s or None), cost])
    header = [_("Type"), _("Orders"), _("Labour"), _("Cost")]
    empty = _("No order was completed.")
    document.table(header, rows, [2, 1, 1, 2], empty=empty, figures=(1, 2, 3))


def _work_overdue(document: pdf.Document, overdue: Sequence[WorkOrder], now: datetime) -> None:
    document.heading(_("Work overdue"), room_mm=30)
    rows = [
        [
            order.number,
            order.asset.tag,
            order.title,
            PRIORITIES[order.priority],
            display.day(order.due),
            str(order.days_late(now)),
        ]
        for order in sorted(overdue, key=lambda order: -order.days_late(now))
    ]
    header = [_("Order"), _("Asset"), _("Task"), _("Priority"), _("Due"), _("Days late")]
    empty = _("No work is overdue.")
    document.table(header, rows, [12, 13, 40, 11, 14, 10], empty=empty, figures=(5,))


def _next_quarter(
    document: pdf.Document,
    session: Session,
    scope: Scope,
    predicted: Sequence[PredictedWork],
    past_year: Period,
    today: date,
) -> None:
    last = today + relativedelta(months=3, days=-1)
    work = [
        job
        for job in agenda(session, today, last, past_year.ledger.now, backlog=True)
        if job.to_do and scope.covers(job.asset) and (job.due or today) <= last
    ]
    predicted = [job for job in predicted if job.due <= last]
    needs = budget.part_needs(session, work)
    budgets = [
        budget.site_budget(site, work, needs, predicted, past_year) for site in scope.sites(session)
    ]
    month_titles = {start: display.day(start, "MMM y") for start, _end in by_month(today, last)}

    explanation = _("Unfinished and planned work, up to %(day)s.", day=display.day(last))
    document.heading(_("The next quarter"), explanation, room_mm=55)
    budget.workload(document, work, month_titles)
    document.gap()
    budget.parts_table(document, needs)
    document.gap()
    budget.budget_table(document, budgets)


def _definitions(document: pdf.Document) -> None:
    document.heading(_("Definitions"), room_mm=90)
    rows = [[indicator.label, indicator.definition] for indicator in wording.INDICATORS.values()]
    document.table([], rows, [1, 4])
