"""Where a broker is, and how it and the listener prove who they are."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from urllib.parse import urlsplit

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_USUAL_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    secure: bool

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host  # IPv6 takes brackets.
        scheme = "mqtts" if self.secure else "mqtt"
        return f"{scheme}://{host}:{self.port}"


@dataclass(frozen=True)
class Broker:
    address: Address
    tls: ssl.SSLContext | None = None
    username: str | None = None
    password: str | None = field(default=None, repr=False)


def parse_address(text: str) -> Address:
    """Parse a broker's URL. A refusal never repeats the text, in case it holds a password.

    >>> print(parse_address("mqtts://Gateway.plant.test"))
    mqtts://gateway.plant.test:8883
    """
    if "@" in text:
        raise RefusedError(_("Leave the user name and the password out of the address."))
    malformed = RefusedError(_("Write mqtt://HOST or, for TLS, mqtts://HOST, and :PORT if needed."))
    try:
        url = urlsplit(text)
        host = (url.hostname or "").encode("idna").decode()
        port = url.port
    except ValueError:
        raise malformed from None
    if url.scheme not in _USUAL_PORTS or not host or port == 0 or url.path.strip("/") or url.query:
        raise malformed
    return Address(host, port or _USUAL_PORTS[url.scheme], secure=url.scheme == "mqtts")


def tls_context(
    ca_file: Path | None, cert_file: Path | None, key_file: Path | None
) -> ssl.SSLContext:
    """TLS settings that verify the broker's certificate and name.

    They trust the CA file, or else the system's CAs. `cert_file` is the listener's own certificate.
    """
    try:
        context = ssl.create_default_context(cafile=ca_file)
    except ssl.SSLError:
        raise RefusedError(_("%(file)s holds no PEM certificate.", file=ca_file)) from None
    context.sslsocket_class = _SelfClosingSocket
    if cert_file:
        try:
            context.load_cert_chain(cert_file, key_file, password=_refuse_passphrase)
        except ssl.SSLError:
            message = _("%(file)s and its key are not a matching PEM pair.", file=cert_file)
            raise RefusedError(message) from None
    return context


class _SelfClosingSocket(ssl.SSLSocket):
    """A socket that closes when its handshake fails, as paho would leave it open."""

    def do_handshake(self, block: bool = False) -> None:
        try:
            super().do_handshake(block)
        except OSError:
            self.close()
            raise


def _refuse_passphrase() -> NoReturn:
    raise RefusedError(_("The key has a passphrase, which a service cannot type. Remove it."))
