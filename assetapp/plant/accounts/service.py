"""Adding and changing users, and checking passwords."""

import hmac
import logging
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
from assetapp.plant.accounts.addresses import smtp_address
from assetapp.plant.accounts.models import Role, User
from assetapp.plant.accounts.tokens import ApiToken, revoke_token

logger = logging.getLogger(__name__)
MIN_PASSWORD_LENGTH = 8
_hasher = PasswordHasher()


def find_user(session: Session, email: str) -> User | None:
    """The user with this e-mail address, in whatever case it is typed."""
    return session.exec(select(User).where(User.email == email.strip().lower())).first()


def user_names(
    session: Session, at_least: Role | None = None, site_id: int | None = None
) -> dict[int, str]:
    """Users' names by their ids, in order of name.

    With `at_least`, only active users who have that role's rights are listed. With `site_id`, only
    those who may see that site are.
    """
    names = {}
    for user in session.exec(select(User).order_by(col(User.name), col(User.email))):
        has_role = at_least is None or (user.active and user.may(at_least))
        sees_site = site_id is None or user.may_see(site_id)
        if has_role and sees_site:
            names[user.id] = user.label
    return names


def save_user(session: Session, user: User | None, values: Values, stamp: Stamp) -> User:
    """Add or change a user. A new `password`, or disabling, ends that user's sign-ins.

    Disabling also revokes the API tokens, for good.
    """
    values = dict(values)
    password = values.pop("password", None)  # It must stay out of the change log.
    if password is not None and len(password) < MIN_PASSWORD_LENGTH:
        message = _("The password needs at least %(count)s characters.", count=MIN_PASSWORD_LENGTH)
        raise RefusedError(message, "password")

    with writing(session):
        if "email" in values:
            values["email"] = _checked_email(session, values["email"], user)
        user = user or User(email=values["email"])
        had_admin = has_admin(session)
        audit.save(session, user, values, stamp)
        if had_admin and not has_admin(session):
            raise RefusedError(_("This is the only admin. Make another one first."))
        if user.role == Role.ADMIN and user.site_ids is not None:
            raise RefusedError(_("An admin cannot be limited to sites."), "role")

        if password:
            user.password_hash = _hasher.hash(password)
            attempts.forget(session, user.email)
        if not user.active:
            for token in session.exec(select(ApiToken).where(ApiToken.user_id == user.id)).all():
                revoke_token(session, token, stamp)
        if password or not user.active:
            user.sign_in_token = secrets.token_hex()
    return user


def authenticate(
    session: Session, email: str, password: str, ip_address: str, now: datetime
) -> User | None:
    """The active user whose password this is, if any.

    After too many wrong ones it raises `TooManyAttemptsError`, even for the right password.
    """
    attempts.count(session, email, ip_address, now)
    user = find_user(session, email)
    # With the decoy, an unknown e-mail address takes as long as a wrong password.
    is_right = _matches(user.password_hash if user else _decoy_hash(), password)
    if user is None or not is_right or not user.active:
        # The e-mail address is not logged, as people sometimes type their password in its place.
        logger.warning("A wrong password came from %s", ip_address)
        return None
    attempts.forget(session, email, ip_address)
    return user


def has_admin(session: Session) -> bool:
    """Whether there is an admin who may sign in."""
    query = select(User.id).where(User.role == Role.ADMIN, col(User.active))
    return session.exec(query).first() is not None


def setup_token(signing_key: str) -> str:
    """The secret in the link that makes the first admin. The link is void once there is one."""
    return hmac.new(signing_key.encode(), b"first admin", "sha256").hexdigest()[:32]


def _checked_email(session: Session, typed: str, owner: User | None) -> str:
    """The address as it is stored. Raises `RefusedError` if it is taken or cannot be mailed."""
    email = typed.strip().lower()
    if owner and email == owner.email:
        return email  # An account can be edited or disabled, whatever address it has.
    smtp_address(email, "email")
    if find_user(session, email):
        raise RefusedError(_("%(email)s already has an account.", email=email), "email")
    return email


def _matches(password_hash: str, password: str) -> bool:
    try:
        return _hasher.verify(password_hash, password)
    except (VerificationError, InvalidHashError):
        return False


@cache
def _decoy_hash() -> str:
    return _hasher.hash(secrets.token_hex())
