"""Importing spare parts. A row with a store also counts the stock there."""

from dataclasses import replace

from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Text, Values
from assetapp.gateways.imports.records import Records, Rows, require, take_values
from assetapp.maintenance.parts import service
from assetapp.maintenance.parts.fields import (
    MINIMUM,
    PART_FIELDS,
    QUANTITY,
    STORE,
    UNIT_COST,
    USED_BY,
)
from assetapp.maintenance.parts.models import Part
from assetapp.plant.assets.service import find_site, site_names

_STORE_SITE = Text("site_id", _l("Site"), header="site")
# An export's list can be longer than the form allows: it has spaces, and tags can be renamed.
_USED_BY_IN_FILE = replace(USED_BY, longest=100_000)
_STOCK_FIELDS = [STORE, _STORE_SITE, QUANTITY, MINIMUM, UNIT_COST]


def _save_parts(rows: Rows) -> None:
    seen: set[tuple[str, str]] = set()
    for row_number, values in rows.good:
        with rows.saving(row_number):
            require(values, "number")
            stock_values = take_values(values, _STOCK_FIELDS)
            part_and_store = (values["number"].lower(), stock_values.get("store", "").lower())
            if part_and_store in seen:
                raise RefusedError(_("An earlier row has the same part and store."), "number")

            stored = service.find_part(rows.session, values["number"])
            part, part_changed = service.save_part(rows.session, stored, values, rows.stamp)
            stock_changed = False
            if stock_values:
                stock_changed = _save_stock(rows, part, stock_values)
            seen.add(part_and_store)
            rows.count(new=stored is None, changed=part_changed or stock_changed)


def _save_stock(rows: Rows, part: Part, values: Values) -> bool:
    """Save a part's stock in one store, and return whether that changed anything."""
    store_name = values.pop("store", None) or _("Main store")
    site_id = _store_site_id(rows, store_name, values.pop("site_id", None))
    stock = service.ensure_stock(rows.session, part, store_name, site_id, rows.stamp)
    quantity = values.pop("quantity", stock.quantity)
    edited = bool(audit.save(rows.session, stock, values, rows.stamp))
    recounted = service.count(rows.session, stock, quantity, rows.stamp)
    return edited or recounted


def _store_site_id(rows: Rows, store_name: str, site_name: str | None) -> int | None:
    """The site that the row names. With none, a new store goes to the only site, if any."""
    if site_name:
        site = find_site(rows.session, site_name)
        if site is None:
            raise RefusedError(_("There is no site “%(name)s”.", name=site_name), "site_id")
        return site.id
    if service.find_store(rows.session, store_name) is not None:
        return None
    site_ids = list(site_names(rows.session))
    return site_ids[0] if len(site_ids) == 1 else None


PARTS = Records(
    fields=[*PART_FIELDS, USED_BY, *_STOCK_FIELDS],
    needed=["number"],
    save=_save_parts,
    also=[_USED_BY_IN_FILE],
)
