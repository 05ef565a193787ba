"""Handing one message to Apprise."""

import logging
from collections.abc import Sequence
from mimetypes import guess_type
from typing import Any
from urllib.parse import quote, urlencode

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.plant.notices.models import Destination, NoticeSettings

_TIMEOUT_S = 60
# Failures are kept with their notices, where an admin sees them.
logging.getLogger("apprise").propagate = False


def is_valid(url: str) -> bool:
    """Whether Apprise knows the service. Nothing is sent."""
    import apprise  # Slow to load, and most runs have nothing to send.

    return apprise.Apprise.instantiate(url) is not None


def send(
    settings: NoticeSettings,
    destination: Destination,
    title: str,
    body: str,
    files: Sequence[tuple[str, bytes]] = (),
) -> None:
    """Send plain text and named files, or raise `RefusedError` with the reason."""
    import apprise
    from apprise.attachment.memory import AttachMemory

    service = apprise.Apprise.instantiate(destination.url or _mail_url(settings, destination))
    if service is None:
        raise RefusedError(_("The address or the mail server's settings are not valid."))
    attach: Any = AttachMemory
    attached = [attach(content, name, guess_type(name)[0]) for name, content in files]
    with apprise.Apprise(service).notify(
        body,
        " ".join(title.split()),
        body_format=apprise.NotifyFormat.TEXT,
        timeout=_TIMEOUT_S,
        attach=attached or None,
    ) as result:
        if not result:
            reason = "; ".join(dict.fromkeys(entry.message for entry in result.logs()))
            raise RefusedError(reason[:300] or _("The service did not take the message."))


def _mail_url(settings: NoticeSettings, destination: Destination) -> str:
    if not (settings.mail_host and destination.user):
        raise RefusedError(_("No mail server is set."))
    options = {
        "smtp": settings.mail_host,
        "mode": settings.mail_security,
        "from": settings.mail_sender,
        "name": "assetapp",
        "to": destination.user.email,
        "format": "text",
    }
    login = ":".join(quote(part, safe="") for part in (settings.mail_user, settings.mail_password))
    server = f"{login + '@' if settings.mail_user else ''}{settings.mail_host}:{settings.mail_port}"
    return f"mailto://{server}?{urlencode(options, quote_via=quote)}"
