"""Limiting guesses at passwords. The count is in the database, so that a restart keeps it."""

import hashlib
from datetime import datetime, timedelta

from sqlmodel import Session, col, delete, select

from assetapp.core.database.tables import Record
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_WINDOW_MIN = 15
_MAX_PER_ACCOUNT_AND_IP = 5
# An account's own limit is higher, so that one stranger cannot lock its owner out.
_MAX_PER_ACCOUNT = 30
_MAX_PER_IP = 50


class TooManyAttemptsError(RefusedError):
    """The account or the IP address has used up its attempts for now."""


class Attempt(Record, table=True):
    """A recent attempt to sign in that has not succeeded, or a request for a password link."""

    __tablename__ = "sign_in_attempt"

    account: str  # a hash of the e-mail address that was typed
    address: str  # the IP address
    at: datetime


def count(session: Session, email: str, ip_address: str, now: datetime) -> None:
    """Count an attempt, or raise `TooManyAttemptsError`.

    Call it before the password is checked, so that guesses sent at once are all counted.
    """
    account = _account_hash(email)
    window_start = now - timedelta(minutes=_WINDOW_MIN)
    with writing(session):
        session.exec(delete(Attempt).where(col(Attempt.at) <= window_start))
        on_account = set(session.exec(select(Attempt.id).where(Attempt.account == account)))
        from_ip = set(session.exec(select(Attempt.id).where(Attempt.address == ip_address)))
        if (
            len(on_account & from_ip) >= _MAX_PER_ACCOUNT_AND_IP
            or len(on_account) >= _MAX_PER_ACCOUNT
            or len(from_ip) >= _MAX_PER_IP
        ):
            message = _("Too many attempts. Try again in %(count)s minutes.", count=_WINDOW_MIN)
            raise TooManyAttemptsError(message)
        session.add(Attempt(account=account, address=ip_address, at=now))


def forget(session: Session, email: str, ip_address: str | None = None) -> None:
    """Drop the attempts on an account that came from one IP address, or from all."""
    statement = delete(Attempt).where(col(Attempt.account) == _account_hash(email))
    if ip_address is not None:
        statement = statement.where(col(Attempt.address) == ip_address)
    with writing(session):
        session.exec(statement)


def _account_hash(email: str) -> str:
    return hashlib.sha256(email.strip().lower().encode()).hexdigest()[:16]
