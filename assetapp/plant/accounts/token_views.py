from flask import Blueprint, abort, flash, make_response, redirect, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.listing import Columns, Listing
from assetapp.core.pages.web import db, load
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.tokens import NAME, ApiToken, create_token, revoke_token

blueprint = Blueprint("tokens", __name__)


@blueprint.route("/account/tokens", methods=["GET", "POST"])
@requires(Role.VIEWER)
def tokens() -> ResponseReturnValue:
    """A new secret is in this answer alone: a redirect would have to carry it in the cookie."""
    form, secret = Form([NAME]), None
    if form.submitted():
        with form.refusals():
            secret = create_token(db(), me(), form.values["name"], stamp())
    query = select(ApiToken).join(User)
    listing = Listing(
        query if me().may(Role.ADMIN) else query.where(ApiToken.user_id == me().id),
        export=Columns[ApiToken](
            "tokens",
            {
                _("Name"): lambda one: one.name,
                _("User"): lambda one: one.user.email,
                _("Created"): lambda one: one.created_at,
                _("Last used"): lambda one: one.last_used_at,
                _("Revoked"): lambda one: one.revoked_at,
            },
        ),
        search=[col(ApiToken.name), col(User.name), col(User.email)],
        sorts={"name": ApiToken.name, "created": ApiToken.id, "used": ApiToken.last_used_at},
        default_sort="-created",
    )
    response = make_response(
        form.page("plant/accounts/tokens.html", listing=listing, secret=secret)
    )
    response.cache_control.no_store = True
    return response


@blueprint.post("/account/tokens/<int:token_id>/revoke")
@requires(Role.VIEWER)
def revoke(token_id: int) -> ResponseReturnValue:
    """Raises 404 for someone else's token, except to an admin."""
    token = load(ApiToken, token_id)
    if token.user_id != me().id and not me().may(Role.ADMIN):
        abort(404)
    revoke_token(db(), token, stamp())
    flash(_("“%(name)s” is revoked.", name=token.name), "success")
    return redirect(url_for(".tokens"))
