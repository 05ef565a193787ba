"""Listing readings, and storing a batch of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime
from functools import partial
from typing import Annotated

import sqlalchemy as sa
from pydantic import Field, RootModel
from sqlmodel import col

from analytics.signals import Quantity, Signal
from assetapp.core.database.bulk import fetch_rows
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, lazy_text
from assetapp.core.pages.web import db
from assetapp.core.values.times import from_ms
from assetapp.core.values.units import metric_unit
from assetapp.gateways.api.errors import ApiError
from assetapp.gateways.api.paging import History, Page
from assetapp.gateways.api.references import TAG
from assetapp.gateways.api.resource import Resource
from assetapp.gateways.api.schema import Input, Instant, Name, Output, about, optional
from assetapp.gateways.api.units import from_si
from assetapp.plant.accounts.access import stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.readings import models
from assetapp.plant.readings.intake import SentValue, take
from assetapp.plant.readings.points import points_of
from assetapp.plant.readings.quantities import QUANTITIES, header
from assetapp.plant.readings.queries import Span, visible

resource = Resource(
    "readings", _l("Readings"), _l("What was measured: an asset's values at one time.")
)
# A batch is one transaction, and every other writer waits for it.
MAX_VALUES = 10_000
MAX_POINTS = 1000
MAX_POINTS_PER_ASSET = 100

VALUES = _l("By header, as in files: a quantity, perhaps a place, and [the unit].")
SentValues = Annotated[
    dict[Name, float | None],
    Field(max_length=MAX_POINTS_PER_ASSET, examples=[{"flow [m3/h]": 71.5}]),
]


class Reading(Output):
    asset: str = about(TAG)
    time: datetime
    values: dict[str, float | None] = about(VALUES)


class NewReading(Input):
    asset: Name = about(TAG, examples=["P-101"])
    time: Instant = Field(examples=["2026-03-01T08:00:00Z"])
    values: SentValues = about(VALUES)


class Batch(RootModel[list[NewReading]]):
    root: list[NewReading] = Field(max_length=MAX_VALUES)


class Receipt(Output):
    added: int = about(_l("Values that are new."))
    unchanged: int = about(_l("Values that were already stored."))
    impossible: int = about(_l("Of those added, values that no pump gives: kept, but never used."))


class ReadingQuery(History):
    quantity: Quantity | None = optional(_l("Only this quantity, at every place."))


def _limits_in_words() -> str:
    return _(
        "A batch has at most %(values)s values, for %(points)s measuring points, "
        "and %(of_asset)s of those on one asset.",
        values=MAX_VALUES,
        points=MAX_POINTS,
        of_asset=MAX_POINTS_PER_ASSET,
    )


@resource.operation(
    "GET /readings",
    Role.VIEWER,
    _l("List readings"),
    _l("Asset by asset, the oldest first, in the form in which they are sent."),
)
def list_readings(query: ReadingQuery) -> Page[Reading]:
    return query.page(partial(_readings_of, query.quantity))


@resource.operation(
    "POST /readings",
    Role.TECHNICIAN,
    _l("Store a batch of readings"),
    lazy_text(
        lambda: _(
            "All are on disk when it answers, or none is. Repeating a batch adds nothing, and "
            "another value for a stored time is a conflict. %(limits)s",
            limits=_limits_in_words(),
        )
    ),
)
def store_readings(body: Batch) -> Receipt:
    sent: list[SentValue] = []
    row_of_sent: list[int] = []  # each value's position in the body
    for row, reading in enumerate(body.root):
        for name, value in without_nulls(reading.values).items():
            sent.append(SentValue(reading.asset, reading.time, name, value))
            row_of_sent.append(row)
    _check_size(sent)

    receipt = take(db(), sent, "API", stamp(), whole=True)
    if receipt.refused:
        # The values of one row share its asset and its time, so a fault in those is listed once.
        message_by_path = {}
        for position, error in sorted(receipt.refused.items()):
            path = _path_of_fault(row_of_sent[position], sent[position], error)
            message_by_path[path] = str(error)
        only_conflicts = all(error.field == "conflict" for error in receipt.refused.values())
        raise ApiError(409 if only_conflicts else 422, problems=message_by_path.items())
    return Receipt(added=receipt.added, unchanged=receipt.unchanged, impossible=receipt.impossible)


def without_nulls(values: SentValues) -> dict[str, float]:
    """The values that are not null. As with an empty cell in a file, null is no reading."""
    return {name: value for name, value in values.items() if value is not None}


def by_header(values: Iterable[tuple[Signal, float]]) -> dict[str, float | None]:
    """Values by their headers, each converted from SI to the unit that its header names."""
    return {
        header(signal): from_si(value, metric_unit(QUANTITIES[signal.quantity].dimension))
        for signal, value in values
    }


def _check_size(sent: list[SentValue]) -> None:
    points = {(reading.tag, reading.header) for reading in sent}
    point_count_by_asset = Counter(tag.lower() for tag, _header in points)
    if (
        len(sent) > MAX_VALUES
        or len(points) > MAX_POINTS
        or max(point_count_by_asset.values(), default=0) > MAX_POINTS_PER_ASSET
    ):
        raise ApiError(422, problems=[(None, _limits_in_words())])


def _path_of_fault(row: int, sent: SentValue, error: RefusedError) -> str:
    """The place in the body that a refusal is about, such as `0.time`."""
    if error.field in ("asset", "time"):
        return f"{row}.{error.field}"
    return f"{row}.values.{sent.header}"


def _readings_of(
    quantity: Quantity | None, asset_id: int, tag: str, span: Span, count: int
) -> Iterable[tuple[int, Reading]]:
    """An asset's readings at its first `count` times in a span.

    Those times are among the first `count` of each point, which the table's key finds quickly.
    """
    time_column = col(models.Reading.time_ms)
    earliest = (
        sa.select(time_column, col(models.Reading.value))
        .where(time_column.between(*span), visible())
        .order_by(time_column)
        .limit(count)
    )
    values_by_time: dict[int, list[tuple[Signal, float]]] = defaultdict(list)
    for point in points_of(db(), asset_id):
        if quantity is None or point.quantity == quantity:
            query = earliest.where(col(models.Reading.point_id) == point.id)
            for time_ms, value in fetch_rows(db(), query):
                values_by_time[time_ms].append((point.signal, value))
    for time_ms in sorted(values_by_time)[:count]:
        values = by_header(values_by_time[time_ms])
        yield time_ms, Reading(asset=tag, time=from_ms(time_ms), values=values)
