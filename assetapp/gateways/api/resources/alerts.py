"""Alerts with their evidence, and what staff can do with one."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated

from pydantic import Strict
from sqlmodel import col, func, select

from analytics.condition.findings import AlertKind, Method
from analytics.condition.findings import Severity as Rank
from analytics.signals import Quantity
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Text
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import Dimension
from assetapp.gateways.api.errors import ApiError
from assetapp.gateways.api.fields import takes
from assetapp.gateways.api.paging import InPeriod, Page, equality_filters, page_of, period_filters
from assetapp.gateways.api.references import email_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.resources.work_orders import WorkOrder, show_order
from assetapp.gateways.api.schema import Flag, Input, Output, about, optional
from assetapp.gateways.api.units import UNIT, from_si
from assetapp.maintenance.alerts import causes, models, service, wording
from assetapp.maintenance.parts.models import Stock, Store
from assetapp.maintenance.work_orders.visibility import RestrictedOrderError
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.quantities import QUANTITIES

resource = Resource(
    "alerts", _l("Alerts"), _l("An alert is one episode of a problem, with its evidence.")
)


class Severity(StrEnum):
    WARNING = "warning"
    CRITICAL = "critical"


class AlertState(StrEnum):
    OPEN = "open"
    CLEARED = "cleared"
    WITHDRAWN = "withdrawn"


_IN_STATE = {
    AlertState.OPEN: models.IS_OPEN,
    AlertState.CLEARED: models.IS_CLEARED,
    AlertState.WITHDRAWN: col(models.Alert.withdrawn),
}


class Observation(Output):
    time: datetime
    measured: float | None
    reference: float | None = about(_l("The limit, or what was expected."))
    text: str


class Evidence(Output):
    quantity: Quantity
    place: str | None
    method: Method = about(_l("What the reading was compared with."))
    unit: str = about(_l("Of the measured and reference values."))
    worst: Observation
    latest: Observation


class LikelyCause(Output):
    code: str
    name: str
    reason: str


class Alert(Output):
    id: int
    asset: str | None = about(_l("The asset's tag. Null for low stock."))
    site: str
    kind: AlertKind
    severity: Severity
    state: AlertState = about(_l("Withdrawn means that corrected data shows it never happened."))
    since: datetime = about(_l("The time of the reading at which it could first be raised."))
    cleared_at: datetime | None
    title: str
    summary: str
    advice: str | None
    evidence: list[Evidence] = about(_l("The most telling first."))
    causes: list[LikelyCause] = about(_l("The likeliest first."))
    acknowledged_at: datetime | None
    acknowledged_by: str | None = about(_l("An e-mail address."))
    snoozed_until: datetime | None
    verdict: models.Verdict | None
    verdict_note: str | None
    work_order: str | None = about(_l("The number of its order."))


@takes([Text("verdict_note", _l("What was found"), longest=2000, lines=3)])
class NewVerdict(Input):
    verdict: Annotated[models.Verdict, Strict(False)] | None = about(_l("Null takes it back."))


class AlertQuery(InPeriod):
    state: AlertState | None = None
    kind: AlertKind | None = None
    severity: Severity | None = None
    acknowledged: Flag | None = optional(_l("Whether someone has taken it on."))


@resource.operation(
    "GET /alerts", Role.VIEWER, _l("List alerts"), _l("“from” and “to” apply to “since”.")
)
def list_alerts(query: AlertQuery) -> Page[Alert]:
    severity = Rank[query.severity.name].value if query.severity else None
    alerts = select(models.Alert).outerjoin(Asset).outerjoin(Stock).outerjoin(Store)
    alerts = alerts.where(
        *query.conditions(func.coalesce(Asset.site_id, Store.site_id)),
        *period_filters(models.Alert.since, query.start, query.end),
        *equality_filters(
            (models.Alert.kind, query.kind),
            (models.Alert.severity, severity),
            (col(models.Alert.acknowledged_at).is_not(None), query.acknowledged),
        ),
    )
    if query.state:
        alerts = alerts.where(_IN_STATE[query.state])
    return page_of(alerts, query, _show)


@resource.operation("GET /alerts/<int:id>", Role.VIEWER, _l("Read an alert"))
def get_alert(id: int) -> Alert:
    return _show(load(models.Alert, id))


@resource.operation(
    "POST /alerts/<int:id>/acknowledge",
    Role.TECHNICIAN,
    _l("Acknowledge an alert"),
    _l("It is then not escalated. Doing so again changes nothing."),
)
def acknowledge_alert(id: int) -> Alert:
    alert = load(models.Alert, id)
    service.acknowledge(db(), alert, stamp())
    return _show(alert)


@resource.operation(
    "PUT /alerts/<int:id>/verdict",
    Role.TECHNICIAN,
    _l("Say whether an alert was right"),
    _l("A false alarm asks for no more attention, unless it gets worse."),
)
def give_verdict(id: int, body: NewVerdict) -> Alert:
    alert = load(models.Alert, id)
    note = body.given().get("verdict_note", "")
    service.give_verdict(db(), alert, body.verdict, note, stamp())
    return _show(alert)


@resource.operation(
    "POST /alerts/<int:id>/work-order",
    Role.TECHNICIAN,
    _l("Make an alert's work order"),
    _l("If it has one under way, that one is the answer."),
)
def make_work_order(id: int) -> WorkOrder:
    alert = load(models.Alert, id)
    try:
        order = service.make_order(db(), alert, stamp())
    except RestrictedOrderError as error:
        raise ApiError(403, str(error)) from None
    return show_order(order)


def _state_of(alert: models.Alert) -> AlertState:
    if alert.cleared is None:
        return AlertState.OPEN
    return AlertState.WITHDRAWN if alert.withdrawn else AlertState.CLEARED


def _show(alert: models.Alert) -> Alert:
    return Alert(
        id=alert.id,
        asset=alert.asset.tag if alert.asset else None,
        site=alert.site.name,
        kind=alert.kind,
        severity=Severity[Rank(alert.severity).name],
        state=_state_of(alert),
        since=alert.since,
        cleared_at=alert.cleared,
        title=wording.title(alert),
        summary=wording.summary(alert),
        advice=wording.advice(alert) or None,
        evidence=[_evidence(alert, clue) for clue in alert.clues],
        causes=[
            LikelyCause(
                code=suspect.cause, name=causes.name(suspect), reason=causes.reason(suspect)
            )
            for suspect in alert.suspects
        ],
        acknowledged_at=alert.acknowledged_at,
        acknowledged_by=email_of(alert.acknowledged_by_id),
        snoozed_until=alert.snoozed_until,
        verdict=alert.verdict,
        verdict_note=alert.verdict_note or None,
        work_order=alert.order.number if alert.order else None,
    )


def _evidence(alert: models.Alert, clue: models.Clue) -> Evidence:
    silence = clue.method in (Method.SILENT, Method.OFFLINE)
    unit = UNIT[Dimension.DURATION if silence else QUANTITIES[clue.quantity].dimension]

    def observed(seen: models.Observation) -> Observation:
        return Observation(
            time=from_ms(seen.time_ms),
            measured=from_si(seen.measured, unit),
            reference=from_si(seen.reference, unit),
            text=wording.sentence(alert, clue, seen),
        )

    return Evidence(
        quantity=clue.quantity,
        place=clue.place or None,
        method=clue.method,
        unit=unit.plain,
        worst=observed(clue.worst),
        latest=observed(clue.latest),
    )
