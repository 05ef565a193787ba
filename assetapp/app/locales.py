"""Giving each request its user's language and units."""

from contextlib import ExitStack

from flask import Flask, abort, g, request
from flask_login import current_user

from assetapp.core.language.locale import MACHINE_LOCALE, Language, Locale, use_locale
from assetapp.core.pages.web import db, needs_no_locale
from assetapp.plant.accounts.access import acting_user
from assetapp.plant.accounts.organisation import locale_for

# The regions where Spanish is written with a decimal point. 419 is Latin America as a whole.
_DECIMAL_POINT_REGIONS = {"419", "do", "gt", "hn", "mx", "ni", "pa", "pe", "pr", "sv", "us"}


def init_app(app: Flask) -> None:
    """Call this before any other hook is added, so that their refusals are translated too."""
    app.before_request(_follow_user)
    app.teardown_request(_restore_locale)


def follow_form() -> None:
    """Read a form in the locale in which it was shown, even days later.

    A form names that locale in its field `reader`. Raises 400 if that is not a locale.
    """
    form_locale = request.form.get("reader")
    if form_locale is None and "ticket" in request.form:
        # A phone has kept this inspection from a release that had only English and metric units.
        form_locale = str(MACHINE_LOCALE)
    if not form_locale:
        return
    try:
        locale = Locale.parse(form_locale)
    except ValueError:
        abort(400)
    _use_for_request(locale)


def _follow_user() -> None:
    if needs_no_locale():
        return
    user = acting_user() if current_user.is_authenticated else None
    _use_for_request(locale_for(db(), user, _browser_language()))


def _use_for_request(locale: Locale) -> None:
    g.setdefault("locales", ExitStack()).enter_context(use_locale(locale))


def _restore_locale(error: BaseException | None) -> None:
    if "locales" in g:
        g.pop("locales").close()


def _browser_language() -> Language:
    """The first of the browser's languages that we have, or English."""
    for tag, _quality in request.accept_languages:
        language, _dash, region = tag.lower().partition("-")
        if language == "en":
            return Language.ENGLISH
        if language == "es" and region in _DECIMAL_POINT_REGIONS:
            return Language.SPANISH_WITH_POINT
        if language == "es":
            return Language.SPANISH
    return Language.ENGLISH
