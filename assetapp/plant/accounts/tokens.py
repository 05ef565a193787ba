"""API tokens. Each acts as its user, with the role that the user has at the time."""

import hashlib
import secrets
from datetime import datetime, timedelta

from sqlmodel import Field, Relationship, Session, select

from assetapp.core.database import audit
from assetapp.core.database.tables import Record
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.fields import Text
from assetapp.core.values.times import Stamp
from assetapp.plant.accounts.models import User

NAME = Text(
    "name", _l("Name"), required=True, longest=60, hint=_l("What will use it, such as “SCADA”.")
)
# The prefix lets people recognise a token that was left in a script or a log.
_PREFIX = "assetapp_"
# Noting every use would make each read wait for SQLite's one writer.
_USE_NOTED_EVERY = timedelta(minutes=10)


class ApiToken(Record, table=True):
    """A token for a program. Only the digest of its secret is stored."""

    __tablename__ = "api_token"

    user_id: int = Field(foreign_key="account.id")
    name: str
    digest: str = Field(unique=True, exclude=True)  # Kept out of the change log.
    created_at: datetime
    last_used_at: datetime | None = None
    revoked_at: datetime | None = None

    user: User = Relationship(sa_relationship_kwargs={"lazy": "joined", "innerjoin": True})

    @property
    def works(self) -> bool:
        """Whether the token is not revoked and its user is not disabled."""
        return self.revoked_at is None and self.user.active


def create_token(session: Session, user: User, name: str, stamp: Stamp) -> str:
    """Make a token and return its secret, which is not stored and so cannot be shown again."""
    secret = _PREFIX + secrets.token_hex(32)
    with writing(session):
        if not user.active:
            raise RefusedError(_("The account of %(email)s is disabled.", email=user.email))
        token = ApiToken(user_id=user.id, name=name, digest=_digest(secret), created_at=stamp.at)
        audit.save(session, token, {}, stamp)
    return secret


def revoke_token(session: Session, token: ApiToken, stamp: Stamp) -> None:
    """Stop a token for good. Revoking it a second time changes nothing."""
    with writing(session):
        audit.save(session, token, {"revoked_at": token.revoked_at or stamp.at}, stamp)


def use_token(session: Session, secret: str, now: datetime) -> User | None:
    """Note the use of a token and return its user, or None if the token does not work."""
    token = session.exec(select(ApiToken).where(ApiToken.digest == _digest(secret))).first()
    if token is None or not token.works:
        return None
    if token.last_used_at is None or now - token.last_used_at >= _USE_NOTED_EVERY:
        with writing(session):
            token.last_used_at = now
    return token.user


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow, salted hash would add only delay.
    return hashlib.sha256(secret.encode()).hexdigest()
