"""Importing spare parts. A row with a store also counts the stock there."""

from assetapp.core.database import audit
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Text, Values
from assetapp.gateways.imports.records import Records, Rows, require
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

_STOCK_FIELDS = [STORE, Text("site_id", _l("Site"), header="site"), QUANTITY, MINIMUM, UNIT_COST]


def _save_parts(rows: Rows) -> None:
    seen: set[tuple[str, str]] = set()
    for number, values in rows.good:
        with rows.saving(number):
            require(values, "number")
            held = {f.name: values.pop(f.name) for f in _STOCK_FIELDS if f.name in values}
            if (key := (values["number"].lower(), held.get("store", "").lower())) in seen:
                raise RefusedError(_("An earlier row has the same part and store."), "number")
            stored = service.find_part(rows.session, values["number"])
            part, changed = service.save_part(rows.session, stored, values, rows.stamp)
            counted = bool(held) and _save_stock(rows, part, held)
            seen.add(key)
            rows.count(new=stored is None, changed=changed or counted)


def _save_stock(rows: Rows, part: Part, held: Values) -> bool:
    session, name = rows.session, held.pop("store", None) or _("Main store")
    site_id = None
    if site_name := held.pop("site_id", None):
        if (site := find_site(session, site_name)) is None:
            raise RefusedError(_("There is no site “%(name)s”.", name=site_name), "site_id")
        site_id = site.id
    elif service.find_store(session, name) is None and len(sites := site_names(session)) == 1:
        [site_id] = sites
    stock = service.ensure_stock(session, part, name, site_id, rows.stamp)
    quantity = held.pop("quantity", stock.quantity)
    edited = bool(audit.save(session, stock, held, rows.stamp))
    return service.count(session, stock, quantity, rows.stamp) or edited


PARTS = Records([*PART_FIELDS, USED_BY, *_STOCK_FIELDS], ["number"], _save_parts)
