"""Limiting guesses at passwords. The count is in the database, so that a restart keeps it."""

import hashlib
from datetime import datetime, timedelta

from sqlmodel import Session, col, delete, select

from assetapp.core.database.tables import Record
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

_WINDOW_MIN = 15
# An account's own limit is higher, so that one stranger cannot lock its owner out.
_MOST_BY_PAIR, _MOST_BY_ACCOUNT, _MOST_BY_ADDRESS = 5, 30, 50


class TooManyAttemptsError(RefusedError):
    pass


class Attempt(Record, table=True):
    __tablename__ = "sign_in_attempt"

    account: str  # a hash of what was typed
    address: str
    at: datetime


def count(session: Session, email: str, address: str, now: datetime) -> None:
    """Before the password is checked, so that guesses sent at once are all counted."""
    account = _key(email)
    with writing(session):
        session.exec(delete(Attempt).where(col(Attempt.at) <= now - timedelta(minutes=_WINDOW_MIN)))
        related = (col(Attempt.account) == account) | (col(Attempt.address) == address)
        seen = session.exec(select(Attempt.account, Attempt.address).where(related)).all()
        if (
            sum((one, origin) == (account, address) for one, origin in seen) >= _MOST_BY_PAIR
            or sum(one == account for one, _origin in seen) >= _MOST_BY_ACCOUNT
            or sum(origin == address for _one, origin in seen) >= _MOST_BY_ADDRESS
        ):
            message = _("Too many attempts. Try again in %(count)s minutes.", count=_WINDOW_MIN)
            raise TooManyAttemptsError(message)
        session.add(Attempt(account=account, address=address, at=now))


def forgive(session: Session, email: str, address: str | None = None) -> None:
    """An account's attempts from one address, or from all."""
    own = delete(Attempt).where(col(Attempt.account) == _key(email))
    with writing(session):
        session.exec(own if address is None else own.where(col(Attempt.address) == address))


def _key(email: str) -> str:
    return hashlib.sha256(email.strip().lower().encode()).hexdigest()[:16]
