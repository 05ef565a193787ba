"""Setting where notices go. Secrets are stored, but never shown again or put in the change log."""

import re

from sqlmodel import Session

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.plant.accounts.addresses import smtp_address
from assetapp.plant.accounts.models import User
from assetapp.plant.notices.apprise_urls import check_url
from assetapp.plant.notices.mail import sender_address
from assetapp.plant.notices.models import Destination
from assetapp.plant.notices.outbox import notice_settings, retry_now

_HOST_NAME = re.compile(r"[\w.-]+")
_WEB_ADDRESS = re.compile(r"https?://[^\s/?#]+(/[^\s?#]*)?")


def save_settings(session: Session, values: Values, stamp: Stamp) -> None:
    """Save the mail server and the timing. An empty `mail_password` keeps the stored one."""
    values = dict(values)
    password = values.pop("mail_password", None)
    if values.get("address"):
        check_server_address(values["address"])
    _check_mail_server(values.get("mail_host"), values.get("mail_sender"))
    with writing(session):
        settings = notice_settings(session)
        audit.save(session, settings, values, stamp)
        if not settings.mail_user:
            settings.mail_password = ""
        elif password:
            settings.mail_password = password
        retry_now(session, stamp.at)


def check_server_address(address: str) -> None:
    """Raise `RefusedError` unless this is a web address on which links can be built."""
    if not _WEB_ADDRESS.fullmatch(address):
        raise RefusedError(_("Give an address such as http://plant-server:8000."), "address")


def save_destination(
    session: Session, destination: Destination | None, values: Values, stamp: Stamp
) -> Destination:
    """Add or change a destination. An empty `url` keeps the stored one."""
    values = dict(values)
    url = (values.pop("url", None) or "").strip()
    if url:
        check_url(url, "url")
    with writing(session):
        destination = destination or Destination()
        audit.save(session, destination, values, stamp)
        if url:
            destination.url = url
        if not destination.url:
            _check_recipient(session, destination)
        retry_now(session, stamp.at)
    return destination


def _check_mail_server(host: str | None, sender: str | None) -> None:
    if host and not _HOST_NAME.fullmatch(host):
        raise RefusedError(_("Give only the server's name, such as mail.example.com."), "mail_host")
    if host and not sender:
        raise RefusedError(_("Give the e-mail address that notices come from."), "mail_sender")
    if sender:
        sender_address(sender, "mail_sender")


def _check_recipient(session: Session, destination: Destination) -> None:
    """A destination with no URL needs a user who can be mailed, unless it is switched off."""
    if not destination.user_id:
        raise RefusedError(_("Choose a user to e-mail, or give a URL."), "user_id")
    if destination.active:
        smtp_address(session.get_one(User, destination.user_id).email, "user_id")
