"""An asset on paper: its nameplate, curves, trends, findings and life record."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import Any

from sqlmodel import Session, col

from assetapp.condition.health import wording as health_words
from assetapp.condition.health.condition import KEY_FIGURES, Condition, conditions
from assetapp.condition.health.predicted import waste_in
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.printing.paper import Look
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.fields import Field, Text
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.energy.months import past_year
from assetapp.engineering.savings.wording import money
from assetapp.engineering.studies.beside_design import compared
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
from assetapp.plant.readings.quantities import QUANTITIES, label, shown
from assetapp.plant.results.notes import in_words
from assetapp.plant.results.queries import last_result
from assetapp.reporting.indicators.period import Period
from assetapp.reporting.indicators.selection import Selection, today_at
from assetapp.reporting.indicators.wording import INDICATORS
from assetapp.reporting.overview import life_record
from assetapp.reporting.overview.charts import curve_charts, trend_charts
from assetapp.reporting.reports import installations
from assetapp.reporting.reports.scope import Scope

_INDICATORS = ("availability", "mtbf", "mttr", "compliance", "cost", "energy")


def asset_report(session: Session, scope: Scope, now: datetime, look: Look) -> pdf.Pdf:
    """Of one asset, or else of each pump in the scope. By default, the year to its last reading."""
    pumps = (a for a in all_assets(session) if a.is_pump and not a.retired and scope.covers(a))
    fleet = [conditions(session, now, one)[0] for one in ([scope.asset] if scope.asset else pumps)]
    sites = scope.sites(session)
    today = today_at(sites, now)
    first, last = past_year(scope.first, scope.last, today)
    read = [one.asset.site.today(one.last_reading) for one in fleet if one.last_reading]
    if read and max(read) < first and not (scope.first or scope.last):
        first = past_year(None, max(read), today)[0]  # So that an old record still shows.
    document = pdf.Document(_("Asset report"), scope.subtitle(sites, first, last, today), look)
    if not fleet:
        document.paragraph(_("There are no pumps in the register."))
    for n, one in enumerate(fleet):
        if n:
            document.new_page()
        if len(fleet) > 1:
            document.part(one.asset.label)
        _asset(document, session, one, Selection(first, last, asset=one.asset))
    return document.finish()


def _asset(document: pdf.Document, session: Session, one: Condition, chosen: Selection) -> None:
    asset, zone = one.asset, one.asset.site.zone
    machine, period = Machine.load(session, asset), Period.of(session, chosen, one.now)
    ends = (chosen.first, chosen.last + timedelta(days=1))
    start_ms, end_ms = (to_ms(start_of_day(day, zone)) for day in ends)
    span = start_ms, end_ms - 1
    _condition(document, session, one)
    _findings(document, session, one)
    _nameplate(document, asset)
    if asset.type == AssetType.WELL:
        installations.wells(document, session, Scope(asset=asset), asset.site, one.now)
    if curves := list(curve_charts(session, machine, span)) if asset.is_pump else []:
        about = _("Measured points are referred to the speed of the curve.")
        document.heading(_("Curves"), about, room_mm=80)
        document.charts(curves, across=3 if len(curves) == 3 else 2, height_mm=58)
    if beside := compared(session, asset, one.now):
        document.heading(_("Measured against design"), room_mm=30)
        document.tiles(beside, len(beside))
    if trends := list(trend_charts(session, machine, list(one.values), span)):
        document.heading(_("Trends"), room_mm=65)
        document.charts(trends, height_mm=42)
    document.heading(_("Indicators"))
    names = _INDICATORS if asset.is_pump else _INDICATORS[:-1]
    document.tiles([INDICATORS[name].tile(period) for name in names], 3)
    if plans := progress_of(session, all_plans(session, asset.id), one.now):
        document.heading(_("Plans"), room_mm=30)
        rows = [[p.plan.task, EVERY.show(p.plan.every), display.day(p.next_due)] for p in plans]
        document.table([_("Task"), _("Every"), _("Next due")], rows, [3, 1.5, 1])
    _life(document, session, period, asset)


def _condition(document: pdf.Document, session: Session, one: Condition) -> None:
    health = _("Health %(health)s of 100", health=one.score.health) if one.score else ""
    tiles = [Tile(_("Condition"), str(one.label), health, one.tone)]
    for quantity in KEY_FIGURES:
        if last := one.value(quantity):
            value = "≈ " * last.estimated + shown(quantity, last.value)
            when = display.moment(last.time_ms, one.asset.site.zone)
            tiles.append(Tile(QUANTITIES[quantity].label, value, when))
    document.tiles(tiles, 3)
    result = last_result(session, one.asset.id) if one.asset.is_pump else None
    notes = in_words(result.notes) if result else []
    document.paragraph(" ".join(f"{note}." for note in notes), small=True)


def _findings(document: pdf.Document, session: Session, one: Condition) -> None:
    asset, lines = one.asset, []
    for alert in one.alerts:
        said = alert_words.finding(alert)
        tone = "critical" if alert.critical else "warning"
        lines.append((f"{said}\n{alert_words.task(alert)}. {alert_words.advice(alert)}", tone))
    for drift in one.outlook.drifts:
        if drift.shown:
            change = f"{label(drift.signal)} {health_words.change(drift.signal, drift.change)}"
            lines.append((f"{change}. {health_words.prospect(drift, asset)}", "neutral"))
    if (waste := waste_in(session, one)) and waste.cost_per_year:
        cost = _("%(amount)s a year", amount=money(waste.cost_per_year, asset.site.currency))
        lines.append((f"{_('Cost of wear')}: {cost}.", "neutral"))
    document.heading(_("Findings"), room_mm=25)
    document.verdict(lines or [(_("No condition alert is open."), "neutral")])


def _nameplate(document: pdf.Document, asset: Asset) -> None:
    def facts(fields: Sequence[Field]) -> list[list[Any]]:
        values = ((field, getattr(asset, field.name)) for field in fields)
        return [
            [document.text(field.label, size=7.5, colour=pdf.MUTED), field.show(value)]
            for field, value in values
            if value not in (None, "")
        ]

    own = [field for section in SECTIONS if asset.type in section.types for field in section.fields]
    long = [field for field in IDENTITY if isinstance(field, Text) and field.lines > 1]
    pairs = [[document.text(_("Site"), size=7.5, colour=pdf.MUTED), asset.site.name]]
    pairs += facts([field for field in (*IDENTITY, *own) if field not in long])
    half = -(-len(pairs) // 2)
    rows = [a + b for a, b in zip_longest(pairs[:half], pairs[half:], fillvalue=["", ""])]
    document.heading(_("Nameplate"))
    document.table([], rows, [3, 2, 3, 2])
    document.table([], facts(long), [3, 7])


def _life(document: pdf.Document, session: Session, period: Period, asset: Asset) -> None:
    """Edits of its data, and inspections with nothing to remark, stay on its page."""
    totals, rows = totals_by_order(session, col(WorkOrder.asset_id) == asset.id), []
    for line in life_record.lines_of(session, asset, ""):
        if line.kind == "change" or not period.has(asset, line.at):
            continue
        what, state = life_record.in_words(line)
        total = totals.get(line.record.id) if line.kind == "order" else None
        cost = display.money(total.amount, asset.site.currency) if total and total.amount else ""
        if what or state:
            day = display.day(asset.site.today(line.at))
            rows.append([day, what, state, cost])
    document.heading(_("Life record"), room_mm=30)
    header = [_("When"), _("What"), _("State"), _("Cost")]
    empty = _("Nothing is recorded in this period.")
    document.table(header, rows, [13, 52, 14, 21], empty=empty, figures=(3,))
