"""What every template can use, and the chart library that some of them load."""

import gzip
from functools import cache
from importlib.metadata import version
from zoneinfo import ZoneInfo

from flask import Flask, Response, current_app, request
from flask_login import current_user

from analytics.signals import Quantity, Signal
from assetapp.condition.health import wording as health_words
from assetapp.core.charts import plotly_format
from assetapp.core.language.i18n import _, catalogue, decimal_mark, language_code, pgettext
from assetapp.core.settings import installed_file
from assetapp.core.values import display
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.maintenance.alerts import causes, wording
from assetapp.maintenance.plans import fields as plan_words
from assetapp.maintenance.work_orders import fields as order_words
from assetapp.plant.accounts.access import acting_user, may_open, public
from assetapp.plant.attachments.service import FILE_TYPES, MAX_FILE_MB
from assetapp.plant.readings import quantities

_YEAR_S = 365 * 24 * 3600


def init_app(app: Flask) -> None:
    app.jinja_env.trim_blocks = True
    app.jinja_env.lstrip_blocks = True
    app.jinja_env.add_extension("jinja2.ext.i18n")
    app.jinja_env.install_gettext_callables(  # type: ignore[attr-defined]
        _, lambda *forms: catalogue().ngettext(*forms), newstyle=True, pgettext=pgettext
    )
    app.jinja_env.policies["json.dumps_kwargs"] = {"default": str}  # for text from `_l`
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    app.jinja_env.filters.update(
        day=display.day, moment=display.moment, amount=display.amount, money=display.money
    )
    app.jinja_env.filters["all_of"] = display.all_of
    app.jinja_env.filters["ago"] = lambda instant: display.ago(utc_now() - instant)
    app.jinja_env.filters["quantity_label"] = lambda quantity: quantities.label(Signal(quantity))
    app.jinja_env.filters["signal_label"] = quantities.label
    app.jinja_env.globals.update(
        Dimension=Dimension,
        Quantity=Quantity,
        alert_words=wording,
        cause_words=causes,
        health_words=health_words,
        order_words=order_words,
        plan_words=plan_words,
        quantities=quantities,
        locale=language_code,
        decimal_mark=decimal_mark,
        plotly_format=plotly_format,
        may=_may,
        may_open=may_open,
        now=utc_now,
        FILE_TYPES=FILE_TYPES,
        MAX_FILE_MB=MAX_FILE_MB,
        UTC=ZoneInfo("UTC"),
    )
    # The version is in the address, so that browsers may keep the file for good.
    app.add_url_rule(f"/static/plotly-{version('plotly')}.js", "plotly", _plotly)
    app.add_url_rule("/offline-worker.js", "offline_worker", _offline_worker)


def _may(role: str) -> bool:
    return bool(current_user.is_authenticated and acting_user().may(role))


@cache
def _compressed_plotly() -> bytes:
    path = installed_file("plotly", "package_data/plotly.min.js")
    return gzip.compress(path.read_bytes(), 6)


@public
def _plotly() -> Response:
    response = Response(_compressed_plotly(), mimetype="text/javascript")
    if request.accept_encodings.quality("gzip"):
        response.content_encoding = "gzip"
    else:
        response.data = gzip.decompress(response.data)
    response.vary.add("Accept-Encoding")
    response.cache_control.max_age = _YEAR_S
    return response


@public
def _offline_worker() -> Response:
    """Served from the root, as a service worker reaches only the addresses under its own."""
    return current_app.send_static_file("offline-worker.js")
