"""Records by what people call them: a tag, a site's name, an e-mail address."""

from flask import abort, g
from sqlmodel import select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.web import db
from assetapp.plant.accounts.models import User
from assetapp.plant.accounts.service import find_user
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import find_asset, require_asset, require_site

TAG = _l("The asset's tag.")


def asset_at(tag: str) -> Asset:
    """The asset that an address names, or 404."""
    return find_asset(db(), tag) or abort(404)


def asset_id_of(tag: str | None) -> int | None:
    return None if tag is None else require_asset(db(), tag).id


def asset_id_in_service(tag: str, field: str = "asset") -> int:
    """The id of the asset that a field names. Refuses one that is unknown or retired."""
    asset = require_asset(db(), tag, field)
    if asset.retired:
        raise RefusedError(_("%(tag)s is retired.", tag=asset.tag), field)
    return asset.id


def site_id_of(name: str | None) -> int | None:
    return None if name is None else require_site(db(), name).id


def assignee_named(email: str) -> User:
    if user := find_user(db(), email):
        return user
    raise RefusedError(_("%(email)s has no account.", email=email), "assignee")


def email_of(user_id: int | None) -> str | None:
    """A user's address. All are read once a request, as a page names the same few many times."""
    if user_id is None:
        return None
    if "emails" not in g:
        g.emails = dict(db().exec(select(User.id, User.email)).all())
    return str(g.emails[user_id])
