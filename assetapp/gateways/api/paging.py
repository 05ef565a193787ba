"""Pages that go on from the last item, so that none repeats or is missed as records come and go."""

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
R = TypeVar("R", bound=Record)
_AFTER = _l("The “next” of the page before.")


class Page(Output, Generic[Item]):
    items: list[Item]
    next: str | None = about(_l("Pass this as “after” for the next page. Null on the last."))

    @classmethod
    def model_parametrized_name(cls, params: tuple[Any, ...]) -> str:
        return f"{params[0].__name__}Page"


class Paged(Query):
    """For records, which come in the order that they were made."""

    limit: int = about(_l("The most items on a page."), default=100, ge=1, le=1000)
    after: str | None = optional(_AFTER, pattern="^[0-9]{1,10}$")


class OfAssets(Paged):
    asset: Name | None = optional(_l("Only this asset's, by its tag."))
    site: Name | None = optional(_l("Only this site's, by its name."))

    def conditions(self, site_id: Any = Asset.site_id) -> list[Any]:
        """For a query that is joined to `Asset`."""
        return equal((Asset.id, asset_id_of(self.asset)), (site_id, site_id_of(self.site)))


class InPeriod(OfAssets):
    start: Instant | None = optional(_l("At this time or later."), alias="from")
    end: Instant | None = optional(_l("Before this time."), alias="to")


class History(InPeriod):
    """For readings and results, which come asset by asset, and each asset's in time order."""

    after: str | None = optional(_AFTER, pattern="^[0-9]{1,10}_-?[0-9]{1,15}$")

    def page(
        self, rows_of: Callable[[int, str, Span, int], Iterable[tuple[int, Item]]]
    ) -> Page[Item]:
        """`rows_of` takes an asset's id and tag, a span and a count, and gives times with items."""
        after_id, after_ms = map(int, (self.after or "0_0").split("_"))
        first_ms = to_ms(self.start) if self.start else BEGINNING_MS
        last_ms = to_ms(self.end) - 1 if self.end else END_MS
        assets = select(Asset.id, Asset.tag).where(Asset.id >= min(after_id, LARGEST_ID))
        found: list[tuple[str, Item]] = []
        for asset_id, tag in (
            db().exec(assets.where(*self.conditions()).order_by(col(Asset.id))).all()
        ):
            start_ms = max(first_ms, after_ms + 1) if asset_id == after_id else first_ms
            rows = rows_of(asset_id, tag, (start_ms, last_ms), self.limit + 1 - len(found))
            found += [(f"{asset_id}_{time_ms}", item) for time_ms, item in rows]
            if len(found) > self.limit:
                break
        return _page(found, self.limit)


def equal(*pairs: tuple[Any, Any]) -> list[Any]:
    """A condition for each column whose filter was given."""
    return [column == wanted for column, wanted in pairs if wanted is not None]


def between(column: Any, start: date | None, end: date | None) -> list[Any]:
    """The end is left out, so that periods which meet share nothing."""
    return [*([column >= start] if start else []), *([column < end] if end else [])]


def page_of(records: SelectOfScalar[R], query: Paged, show: Callable[[R], Item]) -> Page[Item]:
    key = records.column_descriptions[0]["entity"].id
    after = min(int(query.after or 0), LARGEST_ID)
    found = db().exec(records.where(key > after).order_by(key).limit(query.limit + 1)).all()
    return _page([(str(record.id), show(record)) for record in found], query.limit)


def _page(found: list[tuple[str, Item]], limit: int) -> Page[Item]:
    """From items with their cursors. One more than the limit shows that there is a next page."""
    following = found[limit - 1][0] if len(found) > limit else None
    return Page(items=[item for _cursor, item in found[:limit]], next=following)
