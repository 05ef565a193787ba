"""Adding and changing users, and checking passwords."""

import hmac
import logging
import re
import secrets
from datetime import datetime
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlmodel import Session, col, select

from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.plant.accounts import attempts
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.tokens import ApiToken, revoke_token

logger = logging.getLogger(__name__)
SHORTEST_PASSWORD = 8
_hasher = PasswordHasher()


def find_user(session: Session, email: str) -> User | None:
    return session.exec(select(User).where(User.email == email.strip().lower())).first()


def user_names(
    session: Session, at_least: Role | None = None, site_id: int | None = None
) -> dict[int, str]:
    """Everyone's name, or those of the active users who have a role's rights, at a site."""
    users = session.exec(select(User).order_by(col(User.name), col(User.email)))
    able = (u for u in users if at_least is None or (u.active and u.may(at_least)))
    return {user.id: user.label for user in able if site_id is None or user.may_see(site_id)}


def save_user(session: Session, user: User | None, values: Values, stamp: Stamp) -> User:
    """Add or change a user. A new `password`, or disabling, ends that user's sign-ins.

    Disabling also revokes the API tokens, for good.
    """
    values = dict(values)
    password = values.pop("password", None)
    if password is not None and len(password) < SHORTEST_PASSWORD:
        message = _("The password needs at least %(count)s characters.", count=SHORTEST_PASSWORD)
        raise RefusedError(message, "password")
    with writing(session):
        if "email" in values:
            values["email"] = _free_email(session, values["email"], user)
        user = user or User(email=values["email"])
        had_admin = has_admin(session)
        audit.save(session, user, values, stamp)
        if had_admin and not has_admin(session):
            raise RefusedError(_("This is the only admin. Make another one first."))
        if user.role == Role.ADMIN and user.site_ids is not None:
            raise RefusedError(_("An admin cannot be limited to sites."), "role")
        if password:
            user.password_hash = _hasher.hash(password)
            attempts.forgive(session, user.email)
        if not user.active:
            for token in session.exec(select(ApiToken).where(ApiToken.user_id == user.id)).all():
                revoke_token(session, token, stamp)
        if password or not user.active:
            user.sign_in_token = secrets.token_hex()
    return user


def authenticate(
    session: Session, email: str, password: str, address: str, now: datetime
) -> User | None:
    """Raises `TooManyAttemptsError`, whether or not the password is right."""
    attempts.count(session, email, address, now)
    user = find_user(session, email)
    try:
        # An unknown address takes as long as a wrong password.
        _hasher.verify(user.password_hash if user else _decoy_hash(), password)
    except (VerificationError, InvalidHashError):
        user = None
    if not (user and user.active):
        # Not the e-mail address, in whose place people sometimes type their password.
        logger.warning("A wrong password came from %s", address)
        return None
    attempts.forgive(session, email, address)
    return user


def has_admin(session: Session) -> bool:
    query = select(User.id).where(User.role == Role.ADMIN, col(User.active))
    return session.exec(query).first() is not None


def setup_token(signing_key: str) -> str:
    """The secret in the link that makes the first admin. It is void once there is one."""
    return hmac.new(signing_key.encode(), b"first admin", "sha256").hexdigest()[:32]


def _free_email(session: Session, email: str, owner: User | None) -> str:
    email = email.strip().lower()
    if not re.fullmatch(r"[^@\s,;<>]+@[^@\s,;<>]+", email):
        raise RefusedError(_("“%(email)s” is not an e-mail address.", email=email), "email")
    if find_user(session, email) not in (None, owner):
        raise RefusedError(_("%(email)s already has an account.", email=email), "email")
    return email


@cache
def _decoy_hash() -> str:
    return _hasher.hash(secrets.token_hex())
