"""What the application works out for itself, and so exports but never imports."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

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

_RESULT_COLUMNS = {  # column: the attribute, and its factor from SI
    "flow_m3_h": ("flow_m3_s", 3600),
    "head_m": ("head_m", 1),
    "wire_to_water_pct": ("wire_to_water", 100),
    "efficiency_pct": ("efficiency", 100),
    "bep_flow_pct": ("best_flow_share", 100),
    "npsha_m": ("npsha_m", 1),
    "npshr_m": ("npshr_m", 1),
    "npsh_margin_m": ("npsh_margin_m", 1),
    "input_power_kw": ("input_power_w", 1e-3),
}


def results(selection: Selection) -> Sheet:
    session, pumps = selection.session, [asset for asset in selection.assets if asset.is_pump]

    def of(pump: Asset) -> Any:
        span = selection.span(pump.site)
        return (col(Result.asset_id) == pump.id) & col(Result.time_ms).between(*span)

    def rows() -> Iterator[Row]:
        for pump in pumps:
            query = select(Result).where(of(pump)).order_by(col(Result.time_ms))
            for result in streamed(session, query):
                values = ((getattr(result, name), by) for name, by in _RESULT_COLUMNS.values())
                yield [
                    pump.tag,
                    from_ms(result.time_ms).astimezone(pump.site.zone),
                    *(None if value is None else round(value * by, 4) for value, by in values),
                    "; ".join(in_words(result.notes)),
                ]

    def count() -> int:
        return sum(session.exec(select(func.count()).where(of(pump))).one() for pump in pumps)

    return Sheet(["asset", "time", *_RESULT_COLUMNS, "note"], rows(), count)


def alerts(selection: Selection) -> Sheet:
    def overlaps(alert: Alert) -> bool:
        start_ms, end_ms = selection.span(alert.site)
        return to_ms(alert.since) <= end_ms and not (
            alert.cleared and to_ms(alert.cleared) < start_ms
        )

    query = select(Alert).outerjoin(Asset)
    query = query.where(~col(Alert.withdrawn), selection.holds(Alert.asset_id))
    found = selection.session.exec(
        query.order_by(col(Asset.tag).nulls_first(), col(Alert.since), col(Alert.id))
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
            "likely_cause": lambda alert: next((one.cause for one in alert.suspects), None),
            "verdict": lambda alert: alert.verdict,
        },
    )
    return columns.sheet(filter(overlaps, found))


def schedule(selection: Selection) -> Sheet:
    session, asset, now = selection.session, selection.asset, selection.now
    first = selection.first or now.date()
    last = selection.last or first + timedelta(days=365)
    chosen = plans.all_plans(session, asset.id if asset else None)
    entries = plans.schedule(session, chosen, first, last, now)
    return Sheet(
        ["asset", "task", "due"], [[one.plan.asset.tag, one.plan.task, one.due] for one in entries]
    )
