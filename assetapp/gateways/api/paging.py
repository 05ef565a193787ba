"""Lists, a page at a time.

A page goes on from a cursor, which names the last item of the page before. So no item repeats or
is missed as records come and go.
"""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, Generic, TypeVar

from sqlmodel import col, select
from sqlmodel.sql.expression import SelectOfScalar

from analytics.arrays import BEGINNING_MS, END_MS
from assetapp.core.database.tables import LARGEST_ID, Record
from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.core.values.times import to_ms
from assetapp.gateways.api.references import asset_id_of, site_id_of
from assetapp.gateways.api.schema import Instant, Name, Output, Query, about, optional
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.queries import Span

Item = TypeVar("Item", bound=Output)
RecordT = TypeVar("RecordT", bound=Record)
_AFTER = _l("The “next” of the page before.")


class Page(Output, Generic[Item]):
    items: list[Item]
    next: str | None = about(_l("Pass this as “after” for the next page. Null on the last."))

    @classmethod
    def model_parametrized_name(cls, params: tuple[Any, ...]) -> str:
        """The schema's name, such as `AssetPage`."""
        return f"{params[0].__name__}Page"


class Paged(Query):
    """The query of a list of records, which come in the order that they were made."""

    limit: int = about(_l("The most items on a page."), default=100, ge=1, le=1000)
    after: str | None = optional(_AFTER, pattern="^[0-9]{1,10}$")


class OfAssets(Paged):
    """The query of a list of records that belong to assets."""

    asset: Name | None = optional(_l("Only this asset's, by its tag."))
    site: Name | None = optional(_l("Only this site's, by its name."))

    def conditions(self, site_id: Any = Asset.site_id) -> list[Any]:
        """The filters as SQL conditions, for a statement that is joined to `Asset`."""
        return equality_filters(
            (Asset.id, asset_id_of(self.asset)), (site_id, site_id_of(self.site))
        )


class InPeriod(OfAssets):
    """The query of a list of records that also have a time."""

    start: Instant | None = optional(_l("At this time or later."), alias="from")
    end: Instant | None = optional(_l("Before this time."), alias="to")


class History(InPeriod):
    """The query of readings or results, which come asset by asset, and each asset's by time.

    Its cursor is an asset's id and a time in milliseconds, such as `7_1772352000000`.
    """

    after: str | None = optional(_AFTER, pattern="^[0-9]{1,10}_-?[0-9]{1,15}$")

    def page(
        self, items_of: Callable[[int, str, Span, int], Iterable[tuple[int, Item]]]
    ) -> Page[Item]:
        """The page that was asked for.

        `items_of(asset_id, tag, span, count)` gives an asset's first `count` items in a span, each
        after its time in milliseconds.
        """
        after_asset_id, after_ms = map(int, (self.after or "0_0").split("_"))
        first_ms = to_ms(self.start) if self.start else BEGINNING_MS
        last_ms = to_ms(self.end) - 1 if self.end else END_MS
        assets = (
            select(Asset.id, Asset.tag)
            .where(Asset.id >= min(after_asset_id, LARGEST_ID), *self.conditions())
            .order_by(col(Asset.id))
        )
        entries: list[tuple[str, Item]] = []
        for asset_id, tag in db().exec(assets).all():
            start_ms = max(first_ms, after_ms + 1) if asset_id == after_asset_id else first_ms
            still_wanted = self.limit + 1 - len(entries)
            for time_ms, item in items_of(asset_id, tag, (start_ms, last_ms), still_wanted):
                entries.append((f"{asset_id}_{time_ms}", item))
            if len(entries) > self.limit:
                break
        return _page(entries, self.limit)


def equality_filters(*pairs: tuple[Any, Any]) -> list[Any]:
    """The condition `column == wanted` for each pair whose wanted value is not None."""
    return [column == wanted for column, wanted in pairs if wanted is not None]


def period_filters(column: Any, start: date | None, end: date | None) -> list[Any]:
    """The conditions for a period. Its end is left out, so that periods do not overlap."""
    conditions = []
    if start:
        conditions.append(column >= start)
    if end:
        conditions.append(column < end)
    return conditions


def page_of(
    records: SelectOfScalar[RecordT], query: Paged, show: Callable[[RecordT], Item]
) -> Page[Item]:
    """The page of some records that a query asks for. Its cursor is a record's id."""
    id_column = records.column_descriptions[0]["entity"].id
    after_id = min(int(query.after or 0), LARGEST_ID)
    statement = records.where(id_column > after_id).order_by(id_column).limit(query.limit + 1)
    entries = [(str(record.id), show(record)) for record in db().exec(statement).all()]
    return _page(entries, query.limit)


def _page(entries: list[tuple[str, Item]], limit: int) -> Page[Item]:
    """A page from pairs of a cursor and an item. One over the limit shows that more follow."""
    next_cursor = None
    if len(entries) > limit:
        next_cursor, _last_item = entries[limit - 1]
    return Page(items=[item for _cursor, item in entries[:limit]], next=next_cursor)
