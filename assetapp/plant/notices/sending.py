"""Sending one message to a destination, by e-mail or through Apprise."""

from collections.abc import Sequence

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.plant.notices.apprise_urls import send_to_url
from assetapp.plant.notices.mail import send_mail
from assetapp.plant.notices.models import Destination, NamedFile, NoticeSettings


def send(
    settings: NoticeSettings,
    destination: Destination,
    title: str,
    body: str,
    files: Sequence[NamedFile] = (),
) -> None:
    """Send plain text and files, or raise `RefusedError` with the reason."""
    title = " ".join(title.split())  # A line break would begin another mail header.
    if destination.url:
        send_to_url(destination.url, title, body, files)
    elif destination.user:
        send_mail(settings, destination.user.email, title, body, files)
    else:
        raise RefusedError(_("Choose a user to e-mail, or give a URL."))
