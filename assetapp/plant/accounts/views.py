import hmac
from dataclasses import asdict, replace

import sqlalchemy as sa
from flask import Blueprint, abort, current_app, flash, redirect, render_template, request, url_for
from flask import session as cookie
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user
from sqlmodel import col, select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.language.locale import current_locale
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Filter, Listing, described
from assetapp.core.pages.ticks import Ticks
from assetapp.core.pages.web import db, load_optional, onward
from assetapp.core.values.fields import Choice, Secret, Text
from assetapp.core.values.times import Stamp, utc_now
from assetapp.plant.accounts import service
from assetapp.plant.accounts.access import me, public, requires, stamp
from assetapp.plant.accounts.attempts import TooManyAttemptsError
from assetapp.plant.accounts.models import ROLES, Role, User
from assetapp.plant.accounts.organisation import LANGUAGE, UNITS, save_organisation

blueprint = Blueprint("accounts", __name__)

EMAIL = Text("email", _l("E-mail"), required=True)
_NAME = Text("name", _l("Name"))
_ROLE = Choice("role", _l("Role"), ROLES, required=True)
_ACTIVE = Choice("active", _l("May sign in"), {True: _l("Yes"), False: _l("No")}, required=True)
_PASSWORD = Secret("password", _l("Password"), required=True, autocomplete="current-password")
NEW_PASSWORD = Secret("password", _l("Password"), required=True, hint=_l("At least 8 characters."))


def begin_sign_in(user: User) -> ResponseReturnValue:
    """Sign the user in and go on to the page that was asked for, if it is one of ours."""
    login_user(user)
    cookie.permanent = True
    return redirect(onward(url_for("overview.dashboard")))


def _authenticate(email: str, password: str) -> User | None:
    return service.authenticate(db(), email, password, request.remote_addr or "", utc_now())


@blueprint.route("/sign-in", methods=["GET", "POST"])
@public
def sign_in() -> ResponseReturnValue:
    form = Form([EMAIL, _PASSWORD])
    if form.submitted():
        try:
            if user := _authenticate(form.values["email"], form.values["password"]):
                return begin_sign_in(user)
        except TooManyAttemptsError as error:
            form.problems.append(str(error))
            return render_template("plant/accounts/sign_in.html", form=form), 429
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
    expected = service.setup_token(current_app.config["SECRET_KEY"])
    if not hmac.compare_digest(token.encode(), expected.encode()) or service.has_admin(db()):
        abort(404)
    form = Form([LANGUAGE, UNITS, _NAME, EMAIL, NEW_PASSWORD], initial=asdict(current_locale()))
    if form.submitted():
        with form.saving():
            if service.has_admin(db()):
                abort(404)
            values, now = {**form.values, "role": Role.ADMIN}, Stamp(utc_now())
            save_organisation(
                db(), {name: values.pop(name) for name in asdict(current_locale())}, now
            )
            return begin_sign_in(service.save_user(db(), None, values, now))
    return form.page(title=_("Create the first admin"), action=_("Create and sign in"))


@blueprint.route("/account/language", methods=["GET", "POST"])
@requires(Role.VIEWER)
def preferences() -> ResponseReturnValue:
    return edit_page(
        Form([LANGUAGE, UNITS], initial=asdict(current_locale())),
        lambda values: service.save_user(db(), me(), values, stamp()),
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
            if not _authenticate(me().email, form.values["current"]):
                raise RefusedError(_("That is not your current password."), "current")
            user = service.save_user(db(), me(), {"password": form.values["password"]}, stamp())
            flash(_("Your password is changed."), "success")
            return begin_sign_in(user)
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
        export=Columns("users", described([EMAIL, _NAME, _ROLE, _ACTIVE])),
    )
    return render_template("plant/accounts/users.html", listing=listing, roles=ROLES)


@blueprint.route("/users/new", methods=["GET", "POST"])
@blueprint.route("/users/<int:user_id>", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_user(user_id: int | None = None) -> ResponseReturnValue:
    user = load_optional(User, user_id)
    reset = replace(NEW_PASSWORD, required=False, hint=_("Leave empty to keep the current one."))
    form = Form([_NAME, EMAIL, _ROLE, *([_ACTIVE, reset] if user else [NEW_PASSWORD])], user)
    # By table, as the register is built on accounts and cannot be imported here.
    site = sa.table("site", sa.column("id"), sa.column("name"))
    sites: dict[int, str] = dict(
        db().connection().execute(sa.select(site).order_by(site.c.name)).all()
    )
    stored, hint = (user and user.site_ids) or [], _("With none ticked, every site.")
    ticks = Ticks("site", _("Limit to these sites"), sites, stored, hint)
    limits = {"site_ids": ticks.chosen or None}
    return edit_page(
        form,
        lambda values: service.save_user(db(), user, values | limits, stamp()),
        url_for(".users"),
        title=_("Edit user") if user else _("New user"),
        ticks=ticks,
    )
