"""Listing and saving the small records that a site keeps for its accounts, such as bills."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values import display
from assetapp.core.values.fields import Field, Number, Text, Values
from assetapp.core.values.parsing import Conventions
from assetapp.core.values.times import PLAUSIBLE_YEARS, Stamp
from assetapp.plant.assets.models import Site, SiteRecord

NOTES = Text("notes", _l("Notes"), longest=2000, lines=2)
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)")
_MONTH_FIRST = re.compile(r"(?P<month>\d\d?)[-/.](?P<year>\d{4})")


@dataclass(frozen=True)
class Month(Field):
    """A month, typed as 2026-03 or 3/2026. Its value is the month's first day."""

    def parse(self, text: str, conventions: Conventions) -> date:
        match = _YEAR_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text)
        if match:
            year = int(match["year"])
            month = int(match["month"])
            if year in PLAUSIBLE_YEARS and 1 <= month <= 12:
                return date(year, month, 1)
        raise RefusedError(_("“%(text)s” is not a month. Write it as 2026-03.", text=text))

    def write(self, value: date) -> str:
        return f"{value:%Y-%m}"

    def show(self, value: date) -> str:
        return display.day(value, "MMM y")


@dataclass(frozen=True)
class Price(Number):
    """A number that is shown with all its decimals, as the price of a kWh has many."""

    def show(self, value: float) -> str:
        return display.precise(value)


@dataclass(frozen=True)
class SiteRecordKind:
    """A kind of record, with its form and its rules. `name` stands in its addresses.

    No two of a site's records may agree in all the columns that `unique` names. Where kinds share
    a table, `fixed` has the values that mark a row as being of this kind.
    """

    name: str
    model: type[SiteRecord]
    title: str
    fields: Sequence[Field]
    order: Any = None
    unique: Sequence[str] = ()
    fixed: Mapping[str, Any] = field(default_factory=dict)
    # It is given the values and the site's date today, and raises `RefusedError`.
    check: Callable[[Values, date], None] | None = None

    def records(self, session: Session, site: Site) -> Sequence[Any]:
        """The site's records of this kind, in order."""
        query = select(self.model).filter_by(site_id=site.id, **self.fixed)
        if self.order is not None:
            query = query.order_by(self.order)
        return session.exec(query.order_by(col(self.model.id))).all()

    def save(
        self, session: Session, site: Site, record: SiteRecord | None, values: Values, stamp: Stamp
    ) -> SiteRecord:
        """Check the values and store them, in a new record if `record` is None."""
        with writing(session):
            if self.check:
                self.check(values, site.today(stamp.at))
            if self.unique:
                self._refuse_duplicate(session, site, record, values)
            record = record or self.model(site_id=site.id)
            audit.save(session, record, {**values, **self.fixed}, stamp)
        return record

    def _refuse_duplicate(
        self, session: Session, site: Site, record: SiteRecord | None, values: Values
    ) -> None:
        key = {name: values[name] for name in self.unique if name != "site_id"}
        existing = session.exec(select(self.model).filter_by(site_id=site.id, **key)).first()
        if existing not in (None, record):
            raise RefusedError(_("This site has that already. Edit it instead."), self.unique[0])


def refuse_future(values: Values, name: str, today: date) -> None:
    """Refuse the date in the named field if it is after today."""
    if values[name] > today:
        raise RefusedError(_("That is in the future."), name)
