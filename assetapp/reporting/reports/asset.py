"""An asset on paper: its nameplate, curves, trends, findings and life record."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import zip_longest
from math import ceil
from typing import Any

from sqlmodel import Session, col

from assetapp.condition.health import wording as health_words
from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.condition.health.predicted import waste_of_condition
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Letterhead
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.fields import Field, Text
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.energy.months import past_year
from assetapp.engineering.savings.wording import money
from assetapp.engineering.studies.beside_design import design_comparison_tiles
from assetapp.maintenance.alerts import wording as alert_words
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.progress import progress_of
from assetapp.maintenance.plans.schedule import all_plans
from assetapp.maintenance.work_orders.costs import totals_by_order
from assetapp.maintenance.work_orders.models import WorkOrder
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import IDENTITY, SECTIONS
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.assets.service import all_assets
from assetapp.plant.readings.quantities import QUANTITIES, label
from assetapp.plant.readings.queries import Span
from assetapp.plant.results.notes import in_words
from assetapp.plant.results.queries import last_result
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.selection import Selection, today_at
from assetapp.reporting.indicators.wording import INDICATORS
from assetapp.reporting.overview import life_record
from assetapp.reporting.overview.charts import curve_charts, trend_charts
from assetapp.reporting.reports import installations
from assetapp.reporting.reports.cells import last_figure
from assetapp.reporting.reports.scope import Scope

_INDICATOR_NAMES = ("availability", "mtbf", "mttr", "compliance", "cost")


def asset_report(session: Session, scope: Scope, now: datetime, look: Letterhead) -> pdf.Pdf:
    """The report of the scope's asset, or else of each pump in the scope."""
    fleet = [conditions(session, now, asset)[0] for asset in _assets_in(session, scope)]
    sites = scope.sites(session)
    today = today_at(sites, now)
    first, last = _report_period(scope, fleet, today)
    document = pdf.Document(_("Asset report"), scope.subtitle(sites, first, last, today), look)
    if not fleet:
        document.paragraph(_("There are no pumps in the register."))
    for index, condition in enumerate(fleet):
        if index > 0:
            document.new_page()
        if len(fleet) > 1:
            document.part(condition.asset.label)
        _asset(document, session, condition, Selection(first, last, asset=condition.asset))
    return document.finish()


def _assets_in(session: Session, scope: Scope) -> list[Asset]:
    if scope.asset:
        return [scope.asset]
    return [
        asset
        for asset in all_assets(session)
        if asset.is_pump and not asset.retired and scope.covers(asset)
    ]


def _report_period(scope: Scope, fleet: Sequence[Condition], today: date) -> tuple[date, date]:
    """The first and last day. By default the past year, or more if that has no reading."""
    first, last = past_year(scope.first, scope.last, today)
    if scope.first or scope.last:
        return first, last
    days_last_read = [
        condition.asset.site.today(condition.last_reading)
        for condition in fleet
        if condition.last_reading
    ]
    if days_last_read and max(days_last_read) < first:
        # Reach back to the year before the last reading, so that an old record still shows.
        first, _last_read = past_year(None, max(days_last_read), today)
    return first, last


def _asset(
    document: pdf.Document, session: Session, condition: Condition, selection: Selection
) -> None:
    asset = condition.asset
    now = condition.now
    machine = Machine.load(session, asset)
    period = Period.of(session, selection, now)
    start = start_of_day(selection.first, asset.site.zone)
    end = start_of_day(selection.last + timedelta(days=1), asset.site.zone)
    span = (to_ms(start), to_ms(end) - 1)

    _condition(document, session, condition)
    _findings(document, session, condition)
    _nameplate(document, asset)
    if asset.type == AssetType.WELL:
        installations.wells(document, session, Scope(asset=asset), asset.site, now)
    if asset.is_pump:
        _curves(document, session, machine, span)
    if against_design := design_comparison_tiles(session, asset, now):
        document.heading(_("Measured against design"), room_mm=30)
        document.tiles(against_design, across=len(against_design))
    if trends := list(trend_charts(session, machine, list(condition.values), span)):
        document.heading(_("Trends"), room_mm=65)
        document.charts(trends, height_mm=42)
    _indicators(document, period, asset)
    _plans(document, session, asset, now)
    _life_record(document, session, period, asset)


def _condition(document: pdf.Document, session: Session, condition: Condition) -> None:
    asset = condition.asset
    health = ""
    if condition.score:
        health = _("Health %(health)s of 100", health=condition.score.health)
    tiles = [Tile(_("Condition"), str(condition.label), health, condition.tone)]
    for quantity in KEY_FIGURES:
        if last := condition.value(quantity):
            when = display.moment(last.time_ms, asset.site.zone)
            tiles.append(Tile(QUANTITIES[quantity].label, last_figure(condition, quantity), when))
    document.tiles(tiles, across=3)

    result = last_result(session, asset.id) if asset.is_pump else None
    notes = in_words(result.notes) if result else []
    document.paragraph(" ".join(f"{note}." for note in notes), small=True)


def _findings(document: pdf.Document, session: Session, condition: Condition) -> None:
    asset = condition.asset
    lines = []
    if condition.analysis_failed:
        lines.append((condition.failure_advice, "warning"))
    for alert in condition.alerts:
        advice = f"{alert_words.task(alert)}. {alert_words.advice(alert)}"
        tone = "critical" if alert.critical else "warning"
        lines.append((f"{alert_words.finding(alert)}\n{advice}", tone))
    for drift in condition.outlook.drifts:
        if drift.shown:
            change = f"{label(drift.signal)} {health_words.change(drift.signal, drift.change)}"
            lines.append((f"{change}. {health_words.prospect(drift, asset)}", "neutral"))
    waste = waste_of_condition(session, condition)
    if waste and waste.cost_per_year:
        cost = _("%(amount)s a year", amount=money(waste.cost_per_year, asset.site.currency))
        lines.append((f"{_('Cost of wear')}: {cost}.", "neutral"))
    if not lines:
        lines.append((_("No condition alert is open."), "neutral"))
    document.heading(_("Findings"), room_mm=25)
    document.verdict(lines)


def _nameplate(document: pdf.Document, asset: Asset) -> None:
    """Print the short facts in two columns, and the notes across the page below them."""

    def fact(title: str, text: str) -> list[Any]:
        return [document.text(title, size=7.5, colour=pdf.MUTED), text]

    def facts(fields: Sequence[Field]) -> list[list[Any]]:
        rows = []
        for field in fields:
            value = getattr(asset, field.name)
            if value not in (None, ""):
                rows.append(fact(field.label, field.show(value)))
        return rows

    long_fields = [field for field in IDENTITY if isinstance(field, Text) and field.lines > 1]
    short_fields = [field for field in IDENTITY if field not in long_fields]
    for section in SECTIONS:
        if asset.type in section.types:
            short_fields.extend(section.fields)

    short_facts = [fact(_("Site"), asset.site.name), *facts(short_fields)]
    half = ceil(len(short_facts) / 2)
    side_by_side = zip_longest(short_facts[:half], short_facts[half:], fillvalue=["", ""])
    document.heading(_("Nameplate"))
    document.table([], [left + right for left, right in side_by_side], [3, 2, 3, 2])
    document.table([], facts(long_fields), [3, 7])


def _curves(document: pdf.Document, session: Session, machine: Machine, span: Span) -> None:
    charts = list(curve_charts(session, machine, span))
    if not charts:
        return
    explanation = _("Measured points are referred to the speed of the curve.")
    document.heading(_("Curves"), explanation, room_mm=80)
    document.charts(charts, across=3 if len(charts) == 3 else 2, height_mm=58)


def _indicators(document: pdf.Document, period: Period, asset: Asset) -> None:
    names = list(_INDICATOR_NAMES)
    if asset.is_pump:
        names.append("energy")
    document.heading(_("Indicators"))
    document.tiles([INDICATORS[name].tile(period) for name in names], across=3)


def _plans(document: pdf.Document, session: Session, asset: Asset, now: datetime) -> None:
    rows = [
        [progress.plan.task, EVERY.show(progress.plan.every), display.day(progress.next_due)]
        for progress in progress_of(session, all_plans(session, asset.id), now)
    ]
    if rows:
        document.heading(_("Plans"), room_mm=30)
        document.table([_("Task"), _("Every"), _("Next due")], rows, [3, 1.5, 1])


def _life_record(document: pdf.Document, session: Session, period: Period, asset: Asset) -> None:
    """Print the period's orders, alerts and inspections.

    Edits of the asset's data, and inspections with nothing to remark, are only on its page.
    """
    totals = totals_by_order(session, col(WorkOrder.asset_id) == asset.id)
    rows = []
    for line in life_record.lines_of(session, asset):
        if line.kind == "change" or not period.contains(asset, line.at):
            continue
        what, state = life_record.in_words(line)
        if not (what or state):
            continue
        total = totals.get(line.record.id) if line.kind == "order" else None
        cost = ""
        if total and total.amount:
            cost = display.money(total.amount, asset.site.currency)
        rows.append([display.day(asset.site.today(line.at)), what, state, cost])
    document.heading(_("Life record"), room_mm=30)
    header = [_("When"), _("What"), _("State"), _("Cost")]
    empty = _("Nothing is recorded in this period.")
    document.table(header, rows, [13, 52, 14, 21], empty=empty, figures=(3,))
