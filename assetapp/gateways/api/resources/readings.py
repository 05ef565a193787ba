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
from assetapp.core.language.i18n import _, _l, lazily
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
from assetapp.plant.readings.intake import Sent, take
from assetapp.plant.readings.points import points_of
from assetapp.plant.readings.quantities import QUANTITIES, header
from assetapp.plant.readings.queries import Span, visible

resource = Resource(
    "readings", _l("Readings"), _l("What was measured: an asset's values at one time.")
)
# A batch is one transaction, and every other writer waits for it.
MOST_VALUES = 10_000
MOST_POINTS = 1000
MOST_POINTS_OF_ASSET = 100

VALUES = _l("By header, as in files: a quantity, perhaps a place, and [the unit].")
SentValues = Annotated[
    dict[Name, float | None],
    Field(max_length=MOST_POINTS_OF_ASSET, examples=[{"flow [m3/h]": 71.5}]),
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
    root: list[NewReading] = Field(max_length=MOST_VALUES)


class Receipt(Output):
    added: int = about(_l("Values that are new."))
    unchanged: int = about(_l("Values that were already stored."))
    impossible: int = about(_l("Of those added, values that no pump gives: kept, but never used."))


class ReadingQuery(History):
    quantity: Quantity | None = optional(_l("Only this quantity, at every place."))


def _limits() -> str:
    return _(
        "A batch has at most %(values)s values, for %(points)s measuring points, "
        "and %(of_asset)s of those on one asset.",
        values=MOST_VALUES,
        points=MOST_POINTS,
        of_asset=MOST_POINTS_OF_ASSET,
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
    lazily(
        lambda: _(
            "All are on disk when it answers, or none is. Repeating a batch adds nothing, and "
            "another value for a stored time is a conflict. %(limits)s",
            limits=_limits(),
        )
    ),
)
def store_readings(body: Batch) -> Receipt:
    rows, sent = list[int](), list[Sent]()
    for position, row in enumerate(body.root):
        for name, value in known(row.values).items():
            rows.append(position)
            sent.append(Sent(row.asset, row.time, name, value))
    _check_size(sent)
    receipt = take(db(), sent, "API", stamp(), whole=True)
    if refused := sorted(receipt.refused.items()):
        # The values of one row share its asset and its time, and so any fault in those.
        problems = {_path(rows[at], sent[at], error): str(error) for at, error in refused}
        conflict = all(error.field == "conflict" for _at, error in refused)
        raise ApiError(409 if conflict else 422, problems=problems.items())
    return Receipt(added=receipt.added, unchanged=receipt.unchanged, impossible=receipt.impossible)


def known(values: SentValues) -> dict[str, float]:
    """As with an empty cell in a file, null is no reading."""
    return {name: value for name, value in values.items() if value is not None}


def by_header(values: Iterable[tuple[Signal, float]]) -> dict[str, float | None]:
    """Values in SI, each in the unit that its header names."""
    return {
        header(signal): from_si(value, metric_unit(QUANTITIES[signal.quantity].dimension))
        for signal, value in values
    }


def _check_size(sent: list[Sent]) -> None:
    points = Counter(tag.lower() for tag, _header in {(one.tag, one.header) for one in sent})
    crowded = max(points.values(), default=0) > MOST_POINTS_OF_ASSET
    if crowded or len(sent) > MOST_VALUES or points.total() > MOST_POINTS:
        raise ApiError(422, problems=[(None, _limits())])


def _path(row: int, sent: Sent, error: RefusedError) -> str:
    whole_row = error.field in ("asset", "time")
    return f"{row}.{error.field}" if whole_row else f"{row}.values.{sent.header}"


def _readings_of(
    quantity: Quantity | None, asset_id: int, tag: str, span: Span, count: int
) -> Iterable[tuple[int, Reading]]:
    """The first `count` times are among each point's own first `count`, which its key finds."""
    time_ms, value = col(models.Reading.time_ms), col(models.Reading.value)
    first = sa.select(time_ms, value).where(time_ms.between(*span), visible())
    first = first.order_by(time_ms).limit(count)
    by_time = defaultdict[int, list[tuple[Signal, float]]](list)
    for point in points_of(db(), asset_id):
        if quantity in (None, point.quantity):
            for at, one in fetch_rows(db(), first.where(col(models.Reading.point_id) == point.id)):
                by_time[at].append((point.signal, one))
    for at in sorted(by_time)[:count]:
        yield at, Reading(asset=tag, time=from_ms(at), values=by_header(by_time[at]))
