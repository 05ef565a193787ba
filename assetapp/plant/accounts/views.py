"""Pages for signing in, for one's own account, and for an admin to manage users."""

import hmac
from collections.abc import Callable
from dataclasses import asdict, replace

from flask import (
    Blueprint,
    Flask,
    abort,
    current_app,
    flash,
    redirect,
    render_template,
    request,
    url_for,
)
from flask import session as cookie
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user
from sqlmodel import Session, col, select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.language.locale import current_locale
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Filter, Listing, field_columns
from assetapp.core.pages.ticks import Ticks
from assetapp.core.pages.web import db, load_optional, next_page_url
from assetapp.core.values.fields import Choice, Secret, Text, Values
from assetapp.core.values.times import Stamp, utc_now
from assetapp.plant.accounts import service
from assetapp.plant.accounts.access import acting_user, public, requires, stamp
from assetapp.plant.accounts.attempts import TooManyAttemptsError
from assetapp.plant.accounts.models import ROLES, Role, User
from assetapp.plant.accounts.organisation import LANGUAGE, UNITS, save_organisation

blueprint = Blueprint("accounts", __name__)

EMAIL = Text("email", _l("E-mail"), required=True)
NEW_PASSWORD = Secret("password", _l("Password"), required=True, hint=_l("At least 8 characters."))
_NAME = Text("name", _l("Name"))
_ROLE = Choice("role", _l("Role"), ROLES, required=True)
_ACTIVE = Choice("active", _l("May sign in"), {True: _l("Yes"), False: _l("No")}, required=True)
_PASSWORD = Secret("password", _l("Password"), required=True, autocomplete="current-password")
_SITE_NAMES = "site names"  # a key of `app.extensions`


def offer_sites(app: Flask, site_names: Callable[[Session], dict[int, str]]) -> None:
    """Tell the user form how to list the sites to which a user can be limited.

    Sites belong to the asset register, which is built on accounts and cannot be imported here.
    """
    app.extensions[_SITE_NAMES] = site_names


def begin_sign_in(user: User) -> ResponseReturnValue:
    """Sign the user in and go on to the page that was asked for, if it is one of ours."""
    login_user(user)
    cookie.permanent = True
    return redirect(next_page_url(url_for("overview.dashboard")))


def _authenticate(email: str, password: str) -> User | None:
    ip_address = request.remote_addr or ""
    return service.authenticate(db(), email, password, ip_address, utc_now())


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    form = Form([EMAIL, _PASSWORD])
    if form.submitted():
        try:
            user = _authenticate(form.values["email"], form.values["password"])
        except TooManyAttemptsError as error:
            form.problems.append(str(error))
            return render_template("plant/accounts/sign_in.html", form=form), 429
        if user:
            return begin_sign_in(user)
        form.problems.append(_("The e-mail or the password is wrong."))
    return form.page("plant/accounts/sign_in.html", needs_admin=not service.has_admin(db()))


@blueprint.post("/sign-out")
@requires(Role.VIEWER)
def sign_out() -> ResponseReturnValue:
    logout_user()
    return redirect(url_for(".sign_in"))


@blueprint.route("/setup/<token>", methods=["GET", "POST"])
@public
def setup(token: str) -> ResponseReturnValue:
    """Create the first admin. Raises 404 for a wrong token, and once there is an admin."""
    expected = service.setup_token(current_app.config["SECRET_KEY"])
    if not hmac.compare_digest(token.encode(), expected.encode()) or service.has_admin(db()):
        abort(404)
    form = Form([LANGUAGE, UNITS, _NAME, EMAIL, NEW_PASSWORD], initial=asdict(current_locale()))
    if form.submitted():
        with form.saving():
            if service.has_admin(db()):  # Someone else may have sent the form meanwhile.
                abort(404)
            return begin_sign_in(_save_first_admin(form.values))
    return form.page(title=_("Create the first admin"), action=_("Create and sign in"))


def _save_first_admin(values: Values) -> User:
    """Save the admin. The language and units that were chosen become the organisation's."""
    now = Stamp(utc_now())
    account = {**values, "role": Role.ADMIN}
    locale = {"language": account.pop("language"), "units": account.pop("units")}
    save_organisation(db(), locale, now)
    return service.save_user(db(), None, account, now)


@blueprint.route("/account/language", methods=["GET", "POST"])
@requires(Role.VIEWER)
def preferences() -> ResponseReturnValue:
    return edit_page(
        Form([LANGUAGE, UNITS], initial=asdict(current_locale())),
        lambda values: service.save_user(db(), acting_user(), values, stamp()),
        url_for("overview.dashboard"),
        title=_("Language and units"),
        intro=_("For your pages, reports and notices. What is stored does not change."),
    )


@blueprint.route("/account/password", methods=["GET", "POST"])
@requires(Role.VIEWER)
def change_password() -> ResponseReturnValue:
    current = replace(_PASSWORD, name="current", label=_("Current password"))
    form = Form([current, replace(NEW_PASSWORD, label=_("New password"))])
    if form.submitted():
        with form.refusals():
            if not _authenticate(acting_user().email, form.values["current"]):
                raise RefusedError(_("That is not your current password."), "current")
            user = service.save_user(
                db(), acting_user(), {"password": form.values["password"]}, stamp()
            )
            flash(_("Your password is changed."), "success")
            return begin_sign_in(user)  # A new password ends every sign-in, this one too.
    return form.page(title=_("Change password"))


@blueprint.get("/users")
@requires(Role.ADMIN)
def users() -> ResponseReturnValue:
    listing = Listing(
        select(User),
        search=[col(User.name), col(User.email)],
        filters=[Filter.on("role", _("Role"), User.role, ROLES)],
        sorts={"name": User.name, "email": User.email, "role": User.role},
        default_sort="email",
        export=Columns("users", field_columns([EMAIL, _NAME, _ROLE, _ACTIVE])),
    )
    return render_template("plant/accounts/users.html", listing=listing, roles=ROLES)


@blueprint.route("/users/new", methods=["GET", "POST"])
@blueprint.route("/users/<int:user_id>", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_user(user_id: int | None = None) -> ResponseReturnValue:
    user = load_optional(User, user_id)
    if user:
        title = _("Edit user")
        hint = _("Leave empty to keep the current one.")
        fields = [_NAME, EMAIL, _ROLE, _ACTIVE, replace(NEW_PASSWORD, required=False, hint=hint)]
        stored_site_ids = user.site_ids or []
    else:
        title = _("New user")
        fields = [_NAME, EMAIL, _ROLE, NEW_PASSWORD]
        stored_site_ids = []

    site_names = current_app.extensions[_SITE_NAMES]
    sites = Ticks(
        name="site",
        label=_("Limit to these sites"),
        options=site_names(db()),
        stored=stored_site_ids,
        hint=_("With none ticked, every site."),
    )

    def save(values: Values) -> None:
        service.save_user(db(), user, {**values, "site_ids": sites.chosen or None}, stamp())

    return edit_page(Form(fields, user), save, url_for(".users"), title=title, ticks=sites)
