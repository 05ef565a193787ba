"""Setting where notices go. Secrets are stored, but never shown again or put in the change log."""

import re

from sqlmodel import Session

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.plant.notices import sending
from assetapp.plant.notices.models import Destination
from assetapp.plant.notices.outbox import notice_settings, retry_now


def save_settings(session: Session, values: Values, stamp: Stamp) -> None:
    values = dict(values)
    password = values.pop("mail_password", None)
    if values.get("address"):
        check_address(values["address"])
    if host := values.get("mail_host"):
        if not re.fullmatch(r"[\w.-]+", host):
            raise RefusedError(
                _("Give only the server's name, such as mail.example.com."), "mail_host"
            )
        if not re.fullmatch(r"[^@\s]+@[^@\s]+", values.get("mail_sender", "")):
            raise RefusedError(_("Give the e-mail address that notices come from."), "mail_sender")
    with writing(session):
        settings = notice_settings(session)
        audit.save(session, settings, values, stamp)
        settings.mail_password = (password or settings.mail_password) if settings.mail_user else ""
        retry_now(session, stamp.at)


def check_address(address: str) -> None:
    if not re.fullmatch(r"https?://[^\s/?#]+(/[^\s?#]*)?", address):
        raise RefusedError(_("Give an address such as http://plant-server:8000."), "address")


def save_destination(
    session: Session, destination: Destination | None, values: Values, stamp: Stamp
) -> Destination:
    values = dict(values)
    url = (values.pop("url", None) or "").strip()
    if url and not sending.is_valid(url):
        raise RefusedError(_("That is not an Apprise URL of a known service."), "url")
    with writing(session):
        destination = destination or Destination()
        audit.save(session, destination, values, stamp)
        destination.url = url or destination.url
        if not (destination.url or destination.user_id):
            raise RefusedError(_("Choose a user to e-mail, or give a URL."), "user_id")
        retry_now(session, stamp.at)
    return destination
