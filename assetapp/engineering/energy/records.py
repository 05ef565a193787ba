"""The small records that a site keeps for its accounts, such as bills: one life for all of them."""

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
from assetapp.core.values.times import YEARS, Stamp
from assetapp.plant.assets.models import Site, SiteRecord

NOTES = Text("notes", _l("Notes"), longest=2000, lines=2)


@dataclass(frozen=True)
class Month(Field):
    """Its value is the month's first day."""

    def parse(self, text: str, conventions: Conventions) -> date:
        found = re.fullmatch(r"(\d{4})[-/.](\d\d?)|(\d\d?)[-/.](\d{4})", text)
        year, month = (int(found[1] or found[4]), int(found[2] or found[3])) if found else (0, 0)
        if year not in YEARS or not 1 <= month <= 12:
            raise RefusedError(_("“%(text)s” is not a month. Write it as 2026-03.", text=text))
        return date(year, month, 1)

    def write(self, value: date) -> str:
        return f"{value:%Y-%m}"

    def show(self, value: date) -> str:
        return display.day(value, "MMM y")


@dataclass(frozen=True)
class Price(Number):
    """Shown with all its decimals, of which the price of a kWh has many."""

    def show(self, value: float) -> str:
        return display.precise(value)


@dataclass(frozen=True)
class SiteRecordKind:
    """`unique` names what no two of a site's records share, and `fixed` what all of these do."""

    name: str
    model: type[SiteRecord]
    title: str
    fields: Sequence[Field]
    order: Any = None
    unique: Sequence[str] = ()
    fixed: Mapping[str, Any] = field(default_factory=dict)
    # Given the values and the site's date today. Raises `RefusedError`.
    check: Callable[[Values, date], None] | None = None

    def records(self, session: Session, site: Site) -> Sequence[Any]:
        query = select(self.model).filter_by(site_id=site.id, **self.fixed)
        query = query if self.order is None else query.order_by(self.order)
        return session.exec(query.order_by(col(self.model.id))).all()

    def save(
        self, session: Session, site: Site, record: SiteRecord | None, values: Values, stamp: Stamp
    ) -> SiteRecord:
        with writing(session):
            if self.check:
                self.check(values, site.today(stamp.at))
            key = {name: values.get(name, site.id) for name in self.unique}
            twins = select(self.model).filter_by(**{"site_id": site.id, **key})
            if key and session.exec(twins).first() not in (None, record):
                raise RefusedError(
                    _("This site has that already. Edit it instead."), self.unique[0]
                )
            record = record or self.model(site_id=site.id)
            audit.save(session, record, {**values, **self.fixed}, stamp)
        return record


def refuse_future(values: Values, name: str, today: date) -> None:
    if values[name] > today:
        raise RefusedError(_("That is in the future."), name)
