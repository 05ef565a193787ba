"""Who may open what. Every view declares its rule; one that does not is closed to all."""

import hmac
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar, cast

from flask import Flask, abort, current_app, g, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, current_user
from itsdangerous import BadData, URLSafeTimedSerializer

from assetapp.core.pages.web import db
from assetapp.core.values.times import Stamp, utc_now
from assetapp.plant.accounts.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])
# The least role for each view; None is anyone, signed in or not.
RULES: dict[Callable[..., Any], Role | None] = {}
# The views that show what belongs to no one site, and so are closed to a user limited to some.
SPANNING: set[Callable[..., Any]] = set()
_STATIC = ("static", "bootstrap.static")


def requires(role: Role | None, *, all_sites: bool = False) -> Callable[[View], View]:
    def declare(view: View) -> View:
        RULES[view] = role
        if all_sites:
            SPANNING.add(view)
        return view

    return declare


public = requires(None)


def me() -> User:
    """The signed-in user, or the one whom the request acts as."""
    return cast(User, g.get("acting_user") or current_user._get_current_object())


def act_as(user: User) -> None:
    """For a request that has shown who it is from by an API token, with no sign-in."""
    g.acting_user = user


def stamp() -> Stamp:
    """Now, and the signed-in user."""
    return Stamp(utc_now(), me().id)


def least_role(endpoint: str) -> Role | None:
    """The rule of a view. Raises 403 if it has declared none."""
    view = current_app.view_functions[endpoint]
    return RULES[view] if view in RULES else abort(403)


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        """Many plants have plain HTTP, where a browser would drop a secure cookie."""
        return request.is_secure


def init_app(app: Flask) -> None:
    app.session_interface = _Cookies()
    LoginManager(app).user_loader(_load_user)
    app.before_request(_enforce)


def _load_user(cookie: str) -> User | None:
    user_id, _, token = cookie.partition(":")
    user = db().get(User, int(user_id))
    return user if user and user.active and hmac.compare_digest(token, user.sign_in_token) else None


def _enforce() -> ResponseReturnValue | None:
    """Sends a visitor to sign in; raises 403 for a role that is too low."""
    if request.endpoint is None or request.endpoint in _STATIC:
        return None
    if least_role(request.endpoint) is None:
        return None
    if not current_user.is_authenticated:
        back = request.full_path.rstrip("?") if request.method == "GET" else None
        return redirect(url_for("accounts.sign_in", next=back))
    return None if may_open(request.endpoint) else abort(403)


def may_open(endpoint: str) -> bool:
    """Of the signed-in user."""
    if current_app.view_functions[endpoint] in SPANNING and not me().may_see(None):
        return False
    return (role := least_role(endpoint)) is None or me().may(role)


def sign(purpose: str, content: Any = None, user: User | None = None) -> str:
    """A token that says a user, or the one signed in, was given this content for this purpose."""
    user = user or me()
    return _signer(purpose).dumps([user.id, user.seal, content])


def bearer(
    purpose: str, token: str, valid_for: timedelta | None = None, *, strict: bool = False
) -> tuple[User | None, Any]:
    """Whose token it is, and its content. One that is not ours has neither.

    There is no user once it has lapsed or the user's sign-ins were ended, until that same user
    signs in again; or if `strict`, ever.
    """
    try:
        (user_id, seal, content), signed_at = _signer(purpose).loads(token, return_timestamp=True)
    except BadData:
        return None, None
    if not strict and current_user.is_authenticated and me().id == user_id:
        return me(), content
    user = db().get(User, user_id)
    fresh = valid_for is None or utc_now() - signed_at <= valid_for
    return user if user and user.active and user.seal == seal and fresh else None, content


def _signer(purpose: str) -> URLSafeTimedSerializer:
    return URLSafeTimedSerializer(current_app.config["SECRET_KEY"], salt=purpose)
