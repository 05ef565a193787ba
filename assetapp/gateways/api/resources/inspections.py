"""Inspections, with their readings and checks."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from sqlmodel import select

from analytics.hydraulics.head import barometric_pressure_pa
from analytics.signals import Signal
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Text
from assetapp.core.values.parsing import normalise_name
from assetapp.gateways.api.errors import ApiError
from assetapp.gateways.api.fields import parse_amount, takes
from assetapp.gateways.api.paging import InPeriod, Page, equality_filters, page_of, period_filters
from assetapp.gateways.api.references import TAG, email_of
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.resources.readings import VALUES, SentValues, by_header, without_nulls
from assetapp.gateways.api.schema import Flag, Input, Instant, Name, Output, about, optional
from assetapp.maintenance.inspections import models, queries
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset
from assetapp.plant.readings.headers import measure_of
from assetapp.plant.readings.quantities import field_name, value_field
from assetapp.workflows.inspections import service

resource = Resource(
    "inspections", _l("Inspections"), _l("A visit to an asset: readings, checks and a note.")
)
_KEY = Text(
    "key",
    _l("Key"),
    required=True,
    longest=64,
    hint=_l("The sender's own name for it, unlike any other, such as a UUID."),
)
_LABEL = _l("What was checked or asked.")
_PASSED = _l("A check that fails gets a work order, unless it has one.")


class Answer(Output):
    label: str = about(_LABEL)
    passed: bool | None = about(_PASSED)
    text: str | None
    work_order: str | None = about(_l("The number of the order for a failed check."))


class Inspection(Output):
    id: int
    key: str = about(_KEY.hint)
    asset: str = about(TAG)
    time: datetime
    received_at: datetime
    inspector: str | None = about(_l("The e-mail address of whoever sent it."))
    failed: bool = about(_l("Whether any check failed."))
    values: dict[str, float | None] = about(_l("The asset's readings at that time, by header."))
    answers: list[Answer]
    note: str | None


@takes([Text("text", _l("Answer"), longest=5000, lines=2)])
class NewAnswer(Input):
    label: Name = about(_LABEL)
    passed: bool | None = optional(_PASSED)


@takes([_KEY, Text("note", _l("Note"), longest=50_000, lines=2)])
class NewInspection(Input):
    key: str
    asset: Name = about(TAG)
    time: Instant | None = optional(_l("When it was taken. Now, if left out."))
    values: SentValues = about(VALUES, default_factory=dict)
    answers: list[NewAnswer] = about(_l("Checks and questions."), default=[], max_length=100)


class InspectionQuery(InPeriod):
    failed: Flag | None = optional(_l("Whether any check failed."))


@resource.operation("GET /inspections", Role.VIEWER, _l("List inspections"))
def list_inspections(query: InspectionQuery) -> Page[Inspection]:
    inspections = select(models.Inspection).join(Asset).where(*query.conditions())
    inspections = inspections.where(
        *period_filters(models.Inspection.at, query.start, query.end),
        *equality_filters((models.Inspection.failed, query.failed)),
    )
    return page_of(inspections, query, _show)


@resource.operation(
    "POST /inspections",
    Role.TECHNICIAN,
    _l("Log an inspection"),
    _l("Sending the same key again stores nothing, and answers with the first."),
    status=201,
    also={200: _l("It was already stored.")},
)
def log_inspection(body: NewInspection) -> tuple[Inspection, int]:
    with writing(db()):
        asset = require_asset(db(), body.asset)
        earlier = queries.find_inspection(db(), body.key)
        if earlier and earlier.asset_id != asset.id:
            message = _("That key belongs to an inspection of %(tag)s.", tag=earlier.asset.tag)
            raise ApiError(409, problems=[("key", message)])
        inspection = earlier or _log(asset, body)
    status = 200 if earlier else 201
    return _show(inspection), status


@resource.operation("GET /inspections/<int:id>", Role.VIEWER, _l("Read an inspection"))
def get_inspection(id: int) -> Inspection:
    return _show(load(models.Inspection, id))


def _log(asset: Asset, body: NewInspection) -> models.Inspection:
    now = stamp()
    values, paths = _measured(asset, without_nulls(body.values))
    report = InspectionReport(
        key=body.key,
        at=body.time or now.at,
        values=values,
        answers=[_answer(position, answer) for position, answer in enumerate(body.answers)],
        note=body.given().get("note", ""),
    )
    try:
        return service.log_inspection(db(), asset, report, now)
    except RefusedError as error:
        field = (paths | {"at": "time", "asset_id": "asset"}).get(error.field or "")
        raise ApiError(422, problems=[(field, str(error))]) from None


def _measured(asset: Asset, sent: dict[str, float]) -> tuple[dict[Signal, float], dict[str, str]]:
    """The values in SI, and a map from the field that a refusal names to its path in the body."""
    values: dict[Signal, float] = {}
    paths: dict[str, str] = {}
    for header, amount in sent.items():
        try:
            signal, unit = measure_of(header)
            if any(_same_point(signal, earlier) for earlier in values):
                raise RefusedError(_("Another value was sent for the same time."))
            if unit.absolute:
                unit = replace(unit, offset=-barometric_pressure_pa(asset.site.altitude_m or 0.0))
            values[signal] = parse_amount(value_field(header, signal), unit, amount)
        except RefusedError as error:
            raise RefusedError(str(error), f"values.{header}") from None
        paths[field_name(signal)] = f"values.{header}"
    return values, paths


def _same_point(signal: Signal, other: Signal) -> bool:
    return signal.quantity == other.quantity and normalise_name(signal.place) == normalise_name(
        other.place
    )


def _answer(position: int, sent: NewAnswer) -> dict[str, Any]:
    answer = {name: value for name, value in sent.given().items() if value not in (None, "")}
    if answer.keys() == {"label"}:
        raise RefusedError(_("Say whether it passed, or give a text."), f"answers.{position}")
    return answer


def _show(inspection: models.Inspection) -> Inspection:
    repairs = queries.repairs_of(db(), inspection) if inspection.failed else {}
    order_numbers = {label: order.number for label, order in repairs.items()}
    readings = queries.readings_of(db(), inspection)
    return Inspection(
        id=inspection.id,
        key=inspection.key,
        asset=inspection.asset.tag,
        time=inspection.at,
        received_at=inspection.received_at,
        inspector=email_of(inspection.user_id),
        failed=inspection.failed,
        values=by_header((point.signal, reading.value) for point, reading in readings),
        answers=[
            Answer(
                label=answer["label"],
                passed=answer.get("passed"),
                text=answer.get("text"),
                work_order=order_numbers.get(answer["label"]),
            )
            for answer in inspection.answers
        ],
        note=inspection.note or None,
    )
