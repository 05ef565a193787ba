"""What the energy and water pages share: the site and period asked for, and editing a record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from flask import abort, redirect, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.database import audit
from assetapp.core.files.spreadsheets import Cell
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Columns, described, offer
from assetapp.core.pages.web import asked_day, asked_id, db, load, load_optional
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy.months import past_year
from assetapp.engineering.energy.records import SiteRecordKind
from assetapp.plant.accounts.access import stamp
from assetapp.plant.assets.models import Site, SiteRecord
from assetapp.plant.assets.service import site_names


@dataclass(frozen=True)
class Shelf:
    """A site's records of one kind, with the links to their files."""

    kind: SiteRecordKind
    records: Sequence[Any]
    files: dict[str, str]

    @classmethod
    def of(
        cls,
        kind: SiteRecordKind,
        site: Site,
        more: Mapping[str, Callable[[Any], Cell]] | None = None,
    ) -> "Shelf":
        records = kind.records(db(), site)
        columns = Columns(kind.name, {**described(kind.fields), **(more or {})})
        return cls(kind, records, offer(columns, lambda: records, of=site.name))


def asked_site() -> tuple[Site | None, dict[int, str]]:
    """That of the address, or else the first; and the names of all."""
    sites = site_names(db())
    return load_optional(Site, asked_id("site") or next(iter(sites), None)), sites


def asked_period(site: Site) -> tuple[date, date]:
    """That of the address, or else this month and the eleven before it."""
    today = site.today(utc_now())
    with flashing_refusals():
        return past_year(asked_day("from"), asked_day("to"), today)
    return past_year(None, None, today)


def find_kind(kinds: Sequence[SiteRecordKind], name: str) -> SiteRecordKind:
    return next((kind for kind in kinds if kind.name == name), None) or abort(404)


def load_record(kind: SiteRecordKind, site: Site, record_id: int | None) -> SiteRecord | None:
    """404 for one of another site or kind."""
    record = load_optional(kind.model, record_id)
    belongs = {"site_id": site.id, **kind.fixed}
    if record and any(getattr(record, name) != value for name, value in belongs.items()):
        abort(404)
    return record


def about(kind: SiteRecordKind, site: Site, record: SiteRecord | None) -> dict[str, Any]:
    """For the head of a record's form."""
    where: dict[str, Any] = {"site_id": site.id, "name": kind.name}
    return {
        "title": kind.title,
        "subtitle": " · ".join(filter(None, (site.name, site.currency))),
        "remove": record and url_for(".remove_record", record_id=record.id, **where),
    }


def record_page(
    kind: SiteRecordKind, site_id: int, record_id: int | None, back: str
) -> ResponseReturnValue:
    site = load(Site, site_id)
    record = load_record(kind, site, record_id)
    return edit_page(
        Form(kind.fields, record or kind.model),
        lambda values: kind.save(db(), site, record, values, stamp()),
        back,
        **about(kind, site, record),
    )


def removal(kind: SiteRecordKind, site_id: int, record_id: int, back: str) -> ResponseReturnValue:
    audit.remove(db(), load_record(kind, load(Site, site_id), record_id) or abort(404), stamp())
    return redirect(back)
