"""Resetting a forgotten password by a mailed link."""

import logging
import threading
from datetime import timedelta

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.language.locale import current_locale, use_locale
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db
from assetapp.core.values.times import Stamp, utc_now
from assetapp.plant.accounts import attempts, service
from assetapp.plant.accounts.access import bearer, public, sign
from assetapp.plant.accounts.models import User
from assetapp.plant.accounts.organisation import locale_for
from assetapp.plant.accounts.views import EMAIL, NEW_PASSWORD, begin_sign_in
from assetapp.plant.notices import sending
from assetapp.plant.notices.models import Destination, NoticeSettings
from assetapp.plant.notices.outbox import notice_settings

blueprint = Blueprint("resets", __name__)
logger = logging.getLogger(__name__)
_PURPOSE, _LASTS = "password reset", timedelta(hours=1)


@blueprint.route("/forgot", methods=["GET", "POST"])
@public
def ask() -> ResponseReturnValue:
    settings = notice_settings(db())
    if not (settings.mail_host and settings.address):
        message = _("This server sends no mail. Ask an admin to set a new password for you.")
        return render_template("plant/accounts/no_reset.html", message=message)
    form = Form([EMAIL])
    if form.submitted():
        with form.refusals():
            attempts.count(
                db(), f"reset {form.values['email']}", request.remote_addr or "", utc_now()
            )
            if (user := service.find_user(db(), form.values["email"])) and user.active:
                _mail_link(settings, user)
            flash(_("If that address has an account, a link is on its way."), "success")
            return redirect(url_for("accounts.sign_in"))
    return form.page(title=_("Forgot your password?"), action=_("Mail me a link"))


def _mail_link(stored: NoticeSettings, user: User) -> None:
    """Not by the outbox, where admins could read it. And no delay may betray the account."""
    # The stored address, as the request's own is whatever its sender says.
    link = f"{stored.address.rstrip('/')}/reset/{sign(_PURPOSE, user=user)}"
    with use_locale(locale_for(db(), user, current_locale().language)):
        title = _("Reset your assetapp password")
        body = _("This link works once, within an hour. If you did not ask for it, ignore it.")
    settings = NoticeSettings(
        **{name: getattr(stored, name) for name in NoticeSettings.model_fields}
    )
    destination, user_id = Destination(user=User(email=user.email)), user.id

    def send() -> None:
        try:
            sending.send(settings, destination, title, f"{body}\n{link}")
        except RefusedError:
            logger.error("The password link of user %s could not be mailed", user_id)

    threading.Thread(target=send, daemon=True).start()


@blueprint.route("/reset/<token>", methods=["GET", "POST"])
@public
def reset(token: str) -> ResponseReturnValue:
    """A new password changes the user's seal, which voids the link."""
    user, _content = bearer(_PURPOSE, token, _LASTS, strict=True)
    if user is None:
        message = _("This link was used, or has expired. Ask for another.")
        return render_template("error.html", code=404, message=message), 404
    form = Form([NEW_PASSWORD])
    if form.submitted():
        with form.refusals():
            service.save_user(db(), user, form.values, Stamp(utc_now(), user.id))
            return begin_sign_in(user)
    return form.page(title=_("New password"), subtitle=user.email)
