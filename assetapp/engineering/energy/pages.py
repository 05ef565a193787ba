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
from assetapp.core.pages.listing import Columns, field_columns, offer_export
from assetapp.core.pages.web import asked_day, asked_id, db, load, load_optional
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy.months import past_year
from assetapp.engineering.energy.records import SiteRecordKind
from assetapp.plant.accounts.access import stamp
from assetapp.plant.assets.models import Site, SiteRecord
from assetapp.plant.assets.service import site_names


@dataclass(frozen=True)
class RecordList:
    """A site's records of one kind, with the links to their files."""

    kind: SiteRecordKind
    records: Sequence[Any]
    files: dict[str, str]

    @classmethod
    def of(
        cls,
        kind: SiteRecordKind,
        site: Site,
        extra_columns: Mapping[str, Callable[[Any], Cell]] | None = None,
    ) -> "RecordList":
        """Load the records. Their files have a column for each field, then `extra_columns`."""
        records = kind.records(db(), site)
        columns = Columns(kind.name, {**field_columns(kind.fields), **(extra_columns or {})})
        return cls(kind, records, offer_export(columns, lambda: records, of=site.name))


def asked_site() -> tuple[Site | None, dict[int, str]]:
    """The site that the address asks for, or else the first, and the names of all sites by id."""
    sites = site_names(db())
    first_id = next(iter(sites), None)
    return load_optional(Site, asked_id("site") or first_id), sites


def asked_period(site: Site) -> tuple[date, date]:
    """The period that the address asks for, or else this month and the eleven before it."""
    today = site.today(utc_now())
    with flashing_refusals():
        return past_year(asked_day("from"), asked_day("to"), today)
    # The period was refused, and the page says why.
    return past_year(None, None, today)


def find_kind(kinds: Sequence[SiteRecordKind], name: str) -> SiteRecordKind:
    """The kind of record with that name. Raises 404 if there is none."""
    by_name = {kind.name: kind for kind in kinds}
    if name not in by_name:
        abort(404)
    return by_name[name]


def load_record(kind: SiteRecordKind, site: Site, record_id: int | None) -> SiteRecord | None:
    """The record, or None without an id. Raises 404 for a record of another site or kind."""
    record = load_optional(kind.model, record_id)
    expected = {"site_id": site.id, **kind.fixed}
    if record and any(getattr(record, name) != value for name, value in expected.items()):
        abort(404)
    return record


def form_heading(kind: SiteRecordKind, site: Site, record: SiteRecord | None) -> dict[str, Any]:
    """The title and subtitle of a record's form, and the address that removes the record."""
    remove_url = None
    if record:
        remove_url = url_for(".remove_record", site_id=site.id, name=kind.name, record_id=record.id)
    subtitle = f"{site.name} · {site.currency}" if site.currency else site.name
    return {"title": kind.title, "subtitle": subtitle, "remove": remove_url}


def record_page(
    kind: SiteRecordKind, site_id: int, record_id: int | None, back: str
) -> ResponseReturnValue:
    """The page that adds or edits a record, and then goes to `back`."""
    site = load(Site, site_id)
    record = load_record(kind, site, record_id)
    return edit_page(
        Form(kind.fields, record or kind.model),
        lambda values: kind.save(db(), site, record, values, stamp()),
        back,
        **form_heading(kind, site, record),
    )


def removal(kind: SiteRecordKind, site_id: int, record_id: int, back: str) -> ResponseReturnValue:
    """Remove a record and go to `back`. Raises 404 if the site has no such record."""
    record = load_record(kind, load(Site, site_id), record_id)
    if record is None:
        abort(404)
    audit.remove(db(), record, stamp())
    return redirect(back)
