"""Letting a request in by its token."""

from flask import Flask, request

from assetapp.core.language.i18n import _
from assetapp.core.pages.web import db
from assetapp.core.values.times import utc_now
from assetapp.gateways.api.errors import ApiError
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.access import act_as, acting_user, least_role
from assetapp.plant.accounts.models import ROLES, Role
from assetapp.plant.accounts.tokens import use_token


def init_app(api: Flask) -> None:
    api.before_request(_admit)


def require(role: Role) -> None:
    """Raises 403 for a caller whose role is lower."""
    if not acting_user().may(role):
        raise ApiError(403, _("This needs the role “%(role)s” or a higher one.", role=ROLES[role]))


def _admit() -> None:
    """Act as the token's user. Raises 401 or 403, before any of the body is read."""
    role = least_role(request.endpoint) if request.endpoint else None
    if role is None:
        return
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    user = None
    if scheme.lower() == "bearer":
        user = use_token(db(), secret.strip(), utc_now())
    if user is None:
        raise ApiError(401, headers={"WWW-Authenticate": "Bearer"})
    act_as(user)
    require(role)
    read_as(db(), user)
