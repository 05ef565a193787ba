"""Importing assets, with their sites."""

from dataclasses import replace

from sqlmodel import select

from assetapp.core.database.audit import differences
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Text, Values
from assetapp.gateways.imports.records import Records, Rows, require, take_values
from assetapp.plant.assets import service
from assetapp.plant.assets.fields import ASSET_FIELDS, SITE_FIELDS
from assetapp.plant.assets.models import Asset, Site

# An asset and its site both have a name, so the site's is called "site" here.
_SITE_NAME = replace(SITE_FIELDS[0], name="site")
_SITE_DETAILS = SITE_FIELDS[1:]
_PARENT = Text("parent_id", _l("Part of"), header="parent")


def save_assets(rows: Rows) -> None:
    """Add or change the asset of each row, and its site."""
    first_row_of_tag: dict[str, int] = {}
    earlier_site_values: dict[int, Values] = {}
    for row_number, values in _parents_first(rows.good):
        with rows.saving(row_number):
            require(values, "tag")
            first_row = first_row_of_tag.setdefault(values["tag"].lower(), row_number)
            if first_row != row_number:
                raise RefusedError(_("Row %(row)s has the same tag.", row=first_row), "tag")

            asset = service.find_asset(rows.session, values["tag"])
            parent = None
            if parent_tag := values.get("parent_id"):
                parent = service.require_asset(rows.session, parent_tag, "parent_id")
                values["parent_id"] = parent.id
            site, site_changed = save_row_site(rows, values, parent or asset, earlier_site_values)
            values["site_id"] = site.id

            changed = site_changed or bool(differences(asset, values))
            service.save_asset(rows.session, asset, values, rows.stamp)
            rows.count(new=asset is None, changed=changed)


def _parents_first(rows: list[tuple[int, Values]]) -> list[tuple[int, Values]]:
    """The rows in an order that has each asset after its parent."""
    parent_of = {
        values.get("tag", "").lower(): values.get("parent_id", "").lower()
        for _row_number, values in rows
    }

    def depth(row: tuple[int, Values]) -> int:
        _row_number, values = row
        ancestors = set()
        parent = parent_of[values.get("tag", "").lower()]
        while parent and parent not in ancestors:  # A bad file's parents may form a loop.
            ancestors.add(parent)
            parent = parent_of.get(parent, "")
        return len(ancestors)

    return sorted(rows, key=depth)


def save_row_site(
    rows: Rows, values: Values, relative: Asset | None, earlier_values: dict[int, Values]
) -> tuple[Site, bool]:
    """Take the site's values out of a row and save them. Returns the site, and whether it changed.

    A row that names no site gets that of `relative`, which is the asset's parent or the asset as
    it is stored. `earlier_values` gathers what the file says of each site, by the site's id, so
    that rows cannot contradict one another.
    """
    details = take_values(values, _SITE_DETAILS)
    name = values.pop("site", None)
    if not name:
        name = relative.site.name if relative else _default_site_name(rows)

    site = service.find_site(rows.session, name)
    if site is None:
        if "time_zone" not in details:
            rows.source.warn(_("The new site “%(name)s” keeps UTC: set its time zone.", name=name))
        site = service.save_site(rows.session, None, {"name": name, **details}, rows.stamp)
        earlier_values.pop(site.id, None)  # The id may be that of a site whose row was undone.

    earlier = earlier_values.setdefault(site.id, {})
    for field_name, value in details.items():
        if earlier.setdefault(field_name, value) != value:
            message = _("An earlier row gives %(name)s another value.", name=name)
            raise RefusedError(message, field_name)
    changed = bool(differences(site, details))
    return service.save_site(rows.session, site, details, rows.stamp), changed


def _default_site_name(rows: Rows) -> str:
    """The name of the only site, or "Main site" if there are none or several."""
    names = rows.session.exec(select(Site.name).limit(2)).all()
    name = names[0] if len(names) == 1 else _("Main site")
    rows.source.warn(_("Assets with no site go to “%(name)s”.", name=name))
    return name


ASSETS = Records(
    # The site and the parent come after the asset's tag, name and type.
    fields=[*ASSET_FIELDS[:3], _SITE_NAME, *_SITE_DETAILS, _PARENT, *ASSET_FIELDS[3:]],
    needed=["tag"],
    save=save_assets,
)
