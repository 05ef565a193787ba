"""What the application works out for itself, and so exports but never imports."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import col, func, select

from assetapp.core.files.spreadsheets import Row, Sheet, on_clock
from assetapp.core.pages.listing import Columns, streamed
from assetapp.core.values.times import from_ms, to_ms
from assetapp.gateways.exports.selection import Selection
from assetapp.maintenance.alerts import wording
from assetapp.maintenance.alerts.models import Alert
from assetapp.maintenance.plans import schedule as plans
from assetapp.plant.assets.models import Asset
from assetapp.plant.results.models import Result
from assetapp.plant.results.notes import in_words

_RESULT_DECIMALS = 4
_DEFAULT_SCHEDULE_SPAN = timedelta(days=365)


class _ResultColumn(NamedTuple):
    header: str
    attribute: str  # of `Result`
    factor_from_si: float

    def cell(self, result: Result) -> float | None:
        value_si: float | None = getattr(result, self.attribute)
        if value_si is None:
            return None
        return round(value_si * self.factor_from_si, _RESULT_DECIMALS)


_RESULT_COLUMNS = [
    _ResultColumn("flow_m3_h", "flow_m3_s", 3600),
    _ResultColumn("head_m", "head_m", 1),
    _ResultColumn("wire_to_water_pct", "wire_to_water", 100),
    _ResultColumn("efficiency_pct", "efficiency", 100),
    _ResultColumn("bep_flow_pct", "best_flow_share", 100),
    _ResultColumn("npsha_m", "npsha_m", 1),
    _ResultColumn("npshr_m", "npshr_m", 1),
    _ResultColumn("npsh_margin_m", "npsh_margin_m", 1),
    _ResultColumn("input_power_kw", "input_power_w", 1e-3),
]


def results(selection: Selection) -> Sheet:
    """Each pump's head, efficiency and NPSH, in order of time."""
    session = selection.session
    pumps = [asset for asset in selection.assets if asset.is_pump]

    def is_selected_for(pump: Asset) -> ColumnElement[bool]:
        start_ms, end_ms = selection.span(pump.site)
        return (col(Result.asset_id) == pump.id) & col(Result.time_ms).between(start_ms, end_ms)

    def rows() -> Iterator[Row]:
        for pump in pumps:
            query = select(Result).where(is_selected_for(pump)).order_by(col(Result.time_ms))
            for result in streamed(session, query):
                yield [
                    pump.tag,
                    from_ms(result.time_ms).astimezone(pump.site.zone),
                    *(column.cell(result) for column in _RESULT_COLUMNS),
                    "; ".join(in_words(result.notes)),
                ]

    def count() -> int:
        queries = (select(func.count()).where(is_selected_for(pump)) for pump in pumps)
        return sum(session.exec(query).one() for query in queries)

    header = ["asset", "time", *(column.header for column in _RESULT_COLUMNS), "note"]
    return Sheet(header, rows(), count)


def alerts(selection: Selection) -> Sheet:
    """The alerts that were open at any time between the selection's dates."""

    def was_open(alert: Alert) -> bool:
        start_ms, end_ms = selection.span(alert.site)
        cleared_before = alert.cleared is not None and to_ms(alert.cleared) < start_ms
        return to_ms(alert.since) <= end_ms and not cleared_before

    query = (
        select(Alert)
        .outerjoin(Asset)
        .where(~col(Alert.withdrawn), selection.has_asset(Alert.asset_id))
        .order_by(col(Asset.tag).nulls_first(), col(Alert.since), col(Alert.id))
    )
    columns = Columns[Alert](
        "alerts",
        {
            "asset": lambda alert: alert.asset.tag if alert.asset else None,
            "kind": lambda alert: alert.kind,
            "severity": lambda alert: "critical" if alert.critical else "warning",
            "since": lambda alert: on_clock(alert.since, alert.site.zone),
            "cleared": lambda alert: on_clock(alert.cleared, alert.site.zone),
            "summary": wording.summary,
            "work_order": lambda alert: alert.order.number if alert.order else None,
            "likely_cause": lambda alert: alert.suspects[0].cause if alert.suspects else None,
            "verdict": lambda alert: alert.verdict,
        },
    )
    return columns.sheet(filter(was_open, selection.session.exec(query)))


def schedule(selection: Selection) -> Sheet:
    """The days on which plans fall due. With no dates, those of the coming year."""
    session = selection.session
    first_day = selection.first or selection.now.date()
    last_day = selection.last or first_day + _DEFAULT_SCHEDULE_SPAN
    selected_plans = plans.all_plans(session, selection.asset.id if selection.asset else None)
    entries = plans.schedule(session, selected_plans, first_day, last_day, selection.now)
    rows: list[Row] = [[entry.plan.asset.tag, entry.plan.task, entry.due] for entry in entries]
    return Sheet(["asset", "task", "due"], rows)
