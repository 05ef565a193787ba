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
from assetapp.plant.accounts.access import public, read_signed_token, sign_token
from assetapp.plant.accounts.models import User
from assetapp.plant.accounts.organisation import locale_for
from assetapp.plant.accounts.views import EMAIL, NEW_PASSWORD, begin_sign_in
from assetapp.plant.notices.mail import send_mail
from assetapp.plant.notices.models import NoticeSettings
from assetapp.plant.notices.outbox import notice_settings

blueprint = Blueprint("resets", __name__)
logger = logging.getLogger(__name__)
_PURPOSE = "password reset"
_LINK_LIFETIME = timedelta(hours=1)


@blueprint.route("/forgot", methods=["GET", "POST"])
@public
def ask() -> ResponseReturnValue:
    """Ask for a link. The answer is the same whether or not the address has an account."""
    settings = notice_settings(db())
    if not (settings.mail_host and settings.address):
        message = _("This server sends no mail. Ask an admin to set a new password for you.")
        return render_template("plant/accounts/no_reset.html", message=message)
    form = Form([EMAIL])
    if form.submitted():
        with form.refusals():
            email = form.values["email"]
            # The prefix keeps these apart from the account's attempts to sign in.
            attempts.count(db(), f"reset {email}", request.remote_addr or "", utc_now())
            user = service.find_user(db(), email)
            if user and user.active:
                _mail_link(settings, user)
            flash(_("If that address has an account, a link is on its way."), "success")
            return redirect(url_for("accounts.sign_in"))
    return form.page(title=_("Forgot your password?"), action=_("Mail me a link"))


def _mail_link(settings: NoticeSettings, user: User) -> None:
    """Mail a reset link from another thread, so that no delay shows that the account exists.

    It does not go through the outbox, where admins could read it.
    """
    # The link has the stored address, as the request's own is whatever its sender says.
    link = f"{settings.address.rstrip('/')}/reset/{sign_token(_PURPOSE, user=user)}"
    with use_locale(locale_for(db(), user, current_locale().language)):
        title = _("Reset your assetapp password")
        body = _("This link works once, within an hour. If you did not ask for it, ignore it.")

    # The thread outlives the request's session, so it gets copies in place of stored records.
    settings_copy = NoticeSettings.model_validate(settings)
    email = user.email
    user_id = user.id

    def send() -> None:
        try:
            send_mail(settings_copy, email, title, f"{body}\n{link}")
        except RefusedError as error:
            logger.error("The password link of user %s could not be mailed: %s", user_id, error)

    threading.Thread(target=send, daemon=True).start()


@blueprint.route("/reset/<token>", methods=["GET", "POST"])
@public
def reset(token: str) -> ResponseReturnValue:
    """Set a new password. That changes the user's seal, and so voids the link."""
    user, _content = read_signed_token(_PURPOSE, token, _LINK_LIFETIME, strict=True)
    if user is None:
        message = _("This link was used, or has expired. Ask for another.")
        return render_template("error.html", code=404, message=message), 404
    form = Form([NEW_PASSWORD])
    if form.submitted():
        with form.refusals():
            service.save_user(db(), user, form.values, Stamp(utc_now(), user.id))
            return begin_sign_in(user)
    return form.page(title=_("New password"), subtitle=user.email)
