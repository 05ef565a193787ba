"""Importing assets, with their sites."""

from dataclasses import replace

from sqlmodel import select

from assetapp.core.database.audit import differences
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Text, Values
from assetapp.gateways.imports.records import Records, Rows, require
from assetapp.plant.assets import service
from assetapp.plant.assets.fields import ASSET_FIELDS, SITE_FIELDS
from assetapp.plant.assets.models import Asset, Site

# An asset and its site both have a name.
_SITE_NAME = replace(SITE_FIELDS[0], name="site")
_PARENT = Text("parent_id", _l("Part of"), header="parent")


def save_assets(rows: Rows) -> None:
    first_row: dict[str, int] = {}
    said_of_site: dict[int, Values] = {}
    for number, values in _parents_first(rows.good):
        with rows.saving(number):
            require(values, "tag")
            if (first := first_row.setdefault(values["tag"].lower(), number)) != number:
                raise RefusedError(_("Row %(row)s has the same tag.", row=first), "tag")
            asset = service.find_asset(rows.session, values["tag"])
            parent = None
            if tag := values.get("parent_id"):
                parent = service.require_asset(rows.session, tag, "parent_id")
                values["parent_id"] = parent.id
            site, site_changed = site_of(rows, values, parent or asset, said_of_site)
            values["site_id"] = site.id
            changed = site_changed or bool(differences(asset, values))
            service.save_asset(rows.session, asset, values, rows.stamp)
            rows.count(new=asset is None, changed=changed)


def _parents_first(rows: list[tuple[int, Values]]) -> list[tuple[int, Values]]:
    parent_of = {v.get("tag", "").lower(): v.get("parent_id", "").lower() for _number, v in rows}

    def depth(row: tuple[int, Values]) -> int:
        tag, above = row[1].get("tag", "").lower(), set()
        while (tag := parent_of.get(tag, "")) and tag not in above:
            above.add(tag)
        return len(above)

    return sorted(rows, key=depth)


def site_of(
    rows: Rows, values: Values, relative: Asset | None, said: dict[int, Values]
) -> tuple[Site, bool]:
    """Take the site's values out of the row, save them, and say whether that changed the site."""
    given = {f.name: values.pop(f.name) for f in SITE_FIELDS[1:] if f.name in values}
    name = values.pop("site", None) or (relative.site.name if relative else _usual_site(rows))
    site = service.find_site(rows.session, name)
    if site is None:
        if "time_zone" not in given:
            rows.source.warn(_("The new site “%(name)s” keeps UTC: set its time zone.", name=name))
        site = service.save_site(rows.session, None, {"name": name, **given}, rows.stamp)
        said.pop(site.id, None)  # The id may be that of a site whose row was undone.
    earlier = said.setdefault(site.id, {})
    for field, value in given.items():
        if earlier.setdefault(field, value) != value:
            raise RefusedError(_("An earlier row gives %(name)s another value.", name=name), field)
    changed = bool(differences(site, given))
    return service.save_site(rows.session, site, given, rows.stamp), changed


def _usual_site(rows: Rows) -> str:
    names = rows.session.exec(select(Site.name).limit(2)).all()
    name = names[0] if len(names) == 1 else _("Main site")
    rows.source.warn(_("Assets with no site go to “%(name)s”.", name=name))
    return name


ASSETS = Records(
    [*ASSET_FIELDS[:3], _SITE_NAME, *SITE_FIELDS[1:], _PARENT, *ASSET_FIELDS[3:]],
    ["tag"],
    save_assets,
)
