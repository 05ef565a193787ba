"""Which e-mail addresses are accepted: those that any mail server can be given exactly.

That is the usual form of RFC 5321, section 4.1.2, within the lengths of its section 4.5.3.1. The
domain may be in any script. The part before the @ must be ASCII, as anything else needs every
server on the way to offer SMTPUTF8. Quoted names and [IP address] domains are not accepted.
"""

import re
import unicodedata

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_WORD = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LOCAL_PART = re.compile(rf"{_WORD}(\.{_WORD})*")
# Mail programs decode "=?utf-8?q?…?=" wherever it stands, which would change the address.
_ENCODED_WORD = re.compile(r"=\?.*\?.*\?.*\?=")
_DOMAIN_LABEL = r"[A-Za-z0-9_]([A-Za-z0-9_-]*[A-Za-z0-9_])?"
_DOMAIN = re.compile(rf"{_DOMAIN_LABEL}(\.{_DOMAIN_LABEL})*")
_MAX_LOCAL_PART_LENGTH = 64
_MAX_ADDRESS_LENGTH = 254


def smtp_address(email: str, field: str | None = None) -> str:
    """The address as a mail server is given it. Raises `RefusedError`, naming `field`, if none.

    >>> smtp_address("mary.o'neil@example.com")
    "mary.o'neil@example.com"
    >>> smtp_address("ana@españa.example")
    'ana@xn--espaa-rta.example'
    """
    local_part, _at, domain = email.rpartition("@")
    if not local_part.isascii():
        message = _(
            "Mail cannot be sent to or from “%(email)s”. "
            "Use an address with no accents or ñ before the @.",
            email=email,
        )
        raise RefusedError(message, field)

    ascii_domain = _ascii_domain(domain)
    address = f"{local_part}@{ascii_domain}"
    if ascii_domain is None or not _is_local_part(local_part) or len(address) > _MAX_ADDRESS_LENGTH:
        raise RefusedError(_("“%(email)s” is not an e-mail address.", email=email), field)
    return address


def can_be_mailed(email: str) -> bool:
    """Whether the address is accepted. Earlier versions stored some that are not."""
    try:
        smtp_address(email)
    except RefusedError:
        return False
    return True


def _is_local_part(text: str) -> bool:
    if len(text) > _MAX_LOCAL_PART_LENGTH or _ENCODED_WORD.search(text):
        return False
    return _LOCAL_PART.fullmatch(text) is not None


def _ascii_domain(domain: str) -> str | None:
    """The domain as DNS spells it, or None if it is not a domain."""
    try:
        encoded = domain.encode("idna")
        # Python's IDNA 2003 turns straße.example into strasse.example, which is another domain.
        as_typed = unicodedata.normalize("NFC", domain.lower())
        if not domain.isascii() and encoded.decode("idna").lower() != as_typed:
            return None
    except UnicodeError:
        return None
    ascii_domain = encoded.decode("ascii")
    return ascii_domain if _DOMAIN.fullmatch(ascii_domain) else None
