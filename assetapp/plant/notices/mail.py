"""Sending one e-mail through the plant's mail server.

This uses the standard library. Apprise picks addresses out of text by a pattern, and so takes
mary.o'neil@example.com for the name "mary.o" and the address neil@example.com.
"""

import smtplib
import ssl
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from email.header import Header
from email.mime.application import MIMEApplication
from email.mime.multipart import MIMEMultipart
from email.mime.text import MIMEText
from email.utils import formatdate, make_msgid
from mimetypes import guess_type

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.plant.accounts.addresses import smtp_address
from assetapp.plant.notices.models import NamedFile, NoticeSettings

_TIMEOUT_S = 15  # for each step of the exchange


def send_mail(
    settings: NoticeSettings, email: str, subject: str, body: str, files: Sequence[NamedFile] = ()
) -> None:
    """Send plain text and files to exactly this address, or raise `RefusedError` with the reason.

    The subject must be a single line.
    """
    if not settings.mail_host:
        raise RefusedError(_("No mail server is set."))
    recipient = smtp_address(email)
    sender = sender_address(settings.mail_sender)
    message = _message(sender, recipient, subject, body, files)
    try:
        with _connected(settings) as server:
            server.sendmail(sender, [recipient], message)
    except smtplib.SMTPRecipientsRefused as refusal:
        raise _refused(*refusal.recipients[recipient]) from None
    except smtplib.SMTPResponseException as refusal:
        raise _refused(refusal.smtp_code, refusal.smtp_error) from None
    except UnicodeError:  # smtplib takes only ASCII for a user name and a password.
        raise RefusedError(_("The address or the mail server's settings are not valid.")) from None
    except OSError as error:
        cause = error.strerror or error
        raise RefusedError(
            _("Connection error with %(host)s: %(cause)s", host=settings.mail_host, cause=cause)
        ) from None


def sender_address(sender: str, field: str | None = None) -> str:
    """Do as `smtp_address`, for a sender, who may also be written as `Pumps<pumps@plant.test>`."""
    if sender.endswith(">") and sender.count("<") == 1:
        sender = sender.removesuffix(">").partition("<")[2]
    return smtp_address(sender, field)


def _message(
    sender: str, recipient: str, subject: str, body: str, files: Sequence[NamedFile]
) -> str:
    # These classes write a header as it is given. `EmailMessage` would parse the addresses again.
    text = MIMEText(body, "plain", "utf-8")
    message = MIMEMultipart(_subparts=[text, *map(_attachment, files)]) if files else text
    message["From"] = f"assetapp <{sender}>"
    message["To"] = recipient
    message["Subject"] = _subject_header(subject)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    return message.as_string()


def _subject_header(subject: str) -> str:
    # Spam filters mark needless encoding. But "=?" must be encoded, or a reader would decode it.
    is_plain = subject.isascii() and subject.isprintable() and "=?" not in subject
    return Header(subject, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode()


def _attachment(file: NamedFile) -> MIMEApplication:
    part = MIMEApplication(file.content)
    if media_type := guess_type(file.name)[0]:
        part.set_type(media_type)
    part.add_header("Content-Disposition", "attachment", filename=file.name)
    return part


@contextmanager
def _connected(settings: NoticeSettings) -> Iterator[smtplib.SMTP]:
    """A connection that is encrypted and signed in as the settings say."""
    host = settings.mail_host
    server: smtplib.SMTP
    if settings.mail_security == "ssl":
        context = ssl.create_default_context()
        server = smtplib.SMTP_SSL(host, settings.mail_port, timeout=_TIMEOUT_S, context=context)
    else:
        server = smtplib.SMTP(host, settings.mail_port, timeout=_TIMEOUT_S)
    with closing(server):
        if settings.mail_security == "starttls":
            server.starttls(context=ssl.create_default_context())
        if settings.mail_user and settings.mail_password:
            server.login(settings.mail_user, settings.mail_password)
        yield server
        with suppress(OSError):  # The message was taken, and must not be sent a second time.
            server.quit()


def _refused(code: int, answer: bytes | str) -> RefusedError:
    if isinstance(answer, bytes):
        answer = answer.decode(errors="replace")
    return RefusedError(_("The mail server answered: %(answer)s", answer=f"{code} {answer}"[:300]))
