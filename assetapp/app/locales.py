"""Giving each request its reader's language and units."""

from contextlib import ExitStack

from flask import Flask, abort, g, request
from flask_login import current_user

from assetapp.core.language.locale import MACHINE_LOCALE, Language, Locale, use_locale
from assetapp.core.pages.web import db, needs_no_locale
from assetapp.plant.accounts.access import me
from assetapp.plant.accounts.organisation import locale_for

# Where Spanish is written with a decimal point.
_WITH_POINT = {"419", "do", "gt", "hn", "mx", "ni", "pa", "pe", "pr", "sv", "us"}


def init_app(app: Flask) -> None:
    """Before any other hook, so that their refusals are translated too."""
    app.before_request(_follow_user)
    app.teardown_request(lambda _error: g.pop("readers", ExitStack()).close())


def follow_form() -> None:
    """A form is read as it was shown, even days later."""
    # An inspection that names no reader was kept by a phone from when there was no choice.
    if shown_to := request.form.get(
        "reader", str(MACHINE_LOCALE) if "ticket" in request.form else ""
    ):
        try:
            _write_for(Locale.parse(shown_to))
        except ValueError:
            abort(400)


def _follow_user() -> None:
    if not needs_no_locale():
        user = me() if current_user.is_authenticated else None
        _write_for(locale_for(db(), user, _browser_language()))


def _write_for(reader: Locale) -> None:
    g.setdefault("readers", ExitStack()).enter_context(use_locale(reader))


def _browser_language() -> Language:
    for tag, _quality in request.accept_languages:
        language, _gap, region = tag.lower().partition("-")
        if language == "en":
            break
        if language == "es":
            return Language.SPANISH_WITH_POINT if region in _WITH_POINT else Language.SPANISH
    return Language.ENGLISH
