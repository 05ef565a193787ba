"""Sending to a chat, or to another service that an Apprise URL names.

Apprise is imported only when it is needed: it is slow to load, and most runs have nothing to send.
"""

import logging
import re
from collections.abc import Sequence
from mimetypes import guess_type
from typing import Any
from urllib.parse import unquote

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.plant.notices.models import NamedFile

_TIMEOUT_S = 60
_MAX_REASON_LENGTH = 300
_ADDRESS_OPTIONS = ("to", "cc", "bcc", "from", "reply")
_BETWEEN_ADDRESSES = re.compile(r"[\s,;:<>]+")
_LIKE_AN_ADDRESS = re.compile(r"[^@]+@[^@]+")
# Failures are kept with their notices, where an admin sees them.
logging.getLogger("apprise").propagate = False


def check_url(url: str, field: str) -> None:
    """Raise `RefusedError` unless Apprise can send to the URL as it is written. Nothing is sent."""
    import apprise

    service = apprise.Apprise.instantiate(url)
    if service is None:
        raise RefusedError(_("That is not an Apprise URL of a known service."), field)
    _refuse_misread_addresses(service, url, field)


def send_to_url(url: str, title: str, body: str, files: Sequence[NamedFile] = ()) -> None:
    """Send plain text and files, or raise `RefusedError` with the reason."""
    import apprise
    from apprise.attachment.memory import AttachMemory

    service = apprise.Apprise.instantiate(url)
    if service is None:
        raise RefusedError(_("The address or the mail server's settings are not valid."))
    _refuse_misread_addresses(service, url)

    attach: Any = AttachMemory  # It has no type hints.
    attachments = [attach(file.content, file.name, guess_type(file.name)[0]) for file in files]
    with apprise.Apprise(service).notify(
        body,
        title,
        body_format=apprise.NotifyFormat.TEXT,
        timeout=_TIMEOUT_S,
        attach=attachments or None,
    ) as result:
        if not result:
            distinct_messages = dict.fromkeys(entry.message for entry in result.logs())
            reason = "; ".join(distinct_messages)[:_MAX_REASON_LENGTH]
            raise RefusedError(reason or _("The service did not take the message."))


def _refuse_misread_addresses(service: Any, url: str, field: str | None = None) -> None:
    """Some services send e-mail, and Apprise would cut short or drop some addresses; see `mail`."""
    for address in _addresses_in(url):
        if _is_misread(service, address):
            message = _(
                "Apprise would misread “%(email)s”. Choose a user with that address instead.",
                email=address,
            )
            raise RefusedError(message, field)


def _addresses_in(url: str) -> list[str]:
    """What looks like an e-mail address in the URL's path, or in an option such as `to`."""
    before_query, _mark, query = url.partition("://")[2].partition("?")
    _server, *pieces = before_query.split("/")
    for option in re.split("[&;]", query):
        name, _equals, value = option.partition("=")
        if name.lower() in _ADDRESS_OPTIONS:
            pieces.append(value)
    words = _BETWEEN_ADDRESSES.split(unquote(" ".join(pieces)))
    return [word for word in words if _LIKE_AN_ADDRESS.fullmatch(word)]


def _is_misread(service: Any, address: str) -> bool:
    from apprise.plugins.email.base import NotifyEmail
    from apprise.utils import parse

    if isinstance(service, NotifyEmail):
        recipients = [email for _name, email in service.targets]
        understood = {*recipients, *service.cc, *service.bcc, *service.reply_to, *service.from_addr}
        return address not in understood
    # For another service it may be a user name, which Apprise rightly takes for no address.
    read_address: Any = parse.is_email
    parsed = read_address(address)
    return bool(parsed) and parsed["full_email"] != address
