"""The page on which users make and revoke their API tokens."""

from flask import Blueprint, abort, flash, make_response, redirect, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.listing import Columns, Listing
from assetapp.core.pages.web import db, load
from assetapp.plant.accounts.access import acting_user, requires, stamp
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.tokens import NAME, ApiToken, create_token, revoke_token

blueprint = Blueprint("tokens", __name__)


@blueprint.route("/account/tokens", methods=["GET", "POST"])
@requires(Role.VIEWER)
def tokens() -> ResponseReturnValue:
    """List the tokens, and make one.

    The answer to the form shows the new secret, as a redirect would have to carry it in the cookie.
    """
    form = Form([NAME])
    secret = None
    if form.submitted():
        with form.refusals():
            secret = create_token(db(), acting_user(), form.values["name"], stamp())
    page = form.page("plant/accounts/tokens.html", listing=_token_listing(), secret=secret)
    response = make_response(page)
    response.cache_control.no_store = True
    return response


def _token_listing() -> Listing[ApiToken]:
    """The user's own tokens, or everyone's for an admin."""
    query = select(ApiToken).join(User)
    if not acting_user().may(Role.ADMIN):
        query = query.where(ApiToken.user_id == acting_user().id)
    columns = Columns[ApiToken](
        "tokens",
        {
            _("Name"): lambda token: token.name,
            _("User"): lambda token: token.user.email,
            _("Created"): lambda token: token.created_at,
            _("Last used"): lambda token: token.last_used_at,
            _("Revoked"): lambda token: token.revoked_at,
        },
    )
    return Listing(
        query,
        export=columns,
        search=[col(ApiToken.name), col(User.name), col(User.email)],
        sorts={"name": ApiToken.name, "created": ApiToken.id, "used": ApiToken.last_used_at},
        default_sort="-created",
    )


@blueprint.post("/account/tokens/<int:token_id>/revoke")
@requires(Role.VIEWER)
def revoke(token_id: int) -> ResponseReturnValue:
    """Revoke a token. Raises 404 for someone else's token, except to an admin."""
    token = load(ApiToken, token_id)
    if token.user_id != acting_user().id and not acting_user().may(Role.ADMIN):
        abort(404)
    revoke_token(db(), token, stamp())
    flash(_("“%(name)s” is revoked.", name=token.name), "success")
    return redirect(url_for(".tokens"))
