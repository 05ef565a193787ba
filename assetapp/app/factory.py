"""Putting the features together."""

from datetime import timedelta
from typing import Any

from flask import Flask, Response, current_app, render_template, request
from flask.typing import ResponseReturnValue
from flask_bootstrap import Bootstrap5
from flask_login import current_user
from flask_wtf.csrf import CSRFError, CSRFProtect
from sqlalchemy.exc import OperationalError
from sqlmodel import Session
from werkzeug.exceptions import HTTPException

from assetapp.app import locales, pages
from assetapp.condition.life_data import views as life_data
from assetapp.condition.waveforms import views as waveforms
from assetapp.core.database.storage import open_database, signing_key
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.pages import web
from assetapp.core.settings import Settings, bundled, load_settings
from assetapp.core.values.times import utc_now
from assetapp.engineering.energy import views as energy
from assetapp.engineering.networks import edit_views as network_parts
from assetapp.engineering.networks import views as networks
from assetapp.engineering.savings import views as savings
from assetapp.engineering.studies import pump_views as study_pumps
from assetapp.engineering.studies import table_views as study_tables
from assetapp.engineering.studies import views as studies
from assetapp.engineering.systems import edit_views as pipework
from assetapp.engineering.systems import views as systems
from assetapp.engineering.water import views as water
from assetapp.engineering.wells import views as wells
from assetapp.gateways.api import docs as api_docs
from assetapp.gateways.api.app import create_api, mount
from assetapp.gateways.exports import views as exports
from assetapp.gateways.imports import views as imports
from assetapp.gateways.sensors import views as sensors
from assetapp.jobs import views as jobs
from assetapp.maintenance.alerts import views as alerts
from assetapp.maintenance.inspections import views as inspections
from assetapp.maintenance.parts import views as parts
from assetapp.maintenance.plans import calendar_views as calendar
from assetapp.maintenance.plans import library_views as libraries
from assetapp.maintenance.plans import views as plans
from assetapp.maintenance.plans.libraries import install_shipped
from assetapp.maintenance.troubleshooting import views as troubleshooting
from assetapp.maintenance.work_orders import record_views as order_records
from assetapp.maintenance.work_orders import views as work_orders
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts import access
from assetapp.plant.accounts import token_views as tokens
from assetapp.plant.accounts import views as accounts
from assetapp.plant.assets import views as assets
from assetapp.plant.assets.service import site_names
from assetapp.plant.notices import reset_views as resets
from assetapp.plant.notices import views as notices
from assetapp.plant.readings import views as readings
from assetapp.reporting.indicators import views as indicators
from assetapp.reporting.overview import views as overview
from assetapp.reporting.reports import archive_views as archive
from assetapp.reporting.reports import views as reports
from assetapp.workflows.inspections import views as inspecting
from assetapp.workflows.order_steps import views as order_steps
from assetapp.workflows.orders import views as order_forms
from assetapp.workflows.plans import views as plan_forms
from assetapp.workflows.studies import views as study_install

# The modules that have a blueprint, by area.
_PAGES = {
    "plant": [accounts, tokens, resets, assets, readings, notices],
    "maintenance": [
        parts,
        work_orders,
        order_records,
        alerts,
        plans,
        libraries,
        calendar,
        inspections,
        troubleshooting,
    ],
    "condition": [waveforms, life_data],
    "engineering": [
        systems,
        pipework,
        networks,
        network_parts,
        wells,
        energy,
        water,
        savings,
        studies,
        study_pumps,
        study_tables,
    ],
    "workflows": [order_forms, order_steps, plan_forms, inspecting, study_install],
    "reporting": [overview, indicators, reports, archive],
    "gateways": [imports, exports, sensors, api_docs],
    "jobs": [jobs],
}
# Plants are often offline, and nothing may come from another host. Plotly needs inline styles.
_CONTENT_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'self'"
)


class _WebApp(Flask):
    def log_exception(self, exc_info: Any) -> None:
        """Log the route and not the address, as some addresses hold a secret."""
        self.logger.error("%s %s failed", request.method, request.url_rule, exc_info=exc_info)


def create_app(settings: Settings | None = None) -> Flask:
    """The application, on a database that is created or migrated first. It runs no jobs."""
    settings = settings or load_settings()
    engine = open_database(settings)
    app = _WebApp("assetapp", template_folder=bundled("templates"))
    api = create_api()
    for flask_app in (app, api):
        flask_app.extensions |= {"settings": settings, "engine": engine, "started": utc_now()}
        flask_app.after_request(_add_headers)
        flask_app.teardown_appcontext(web.close_db)
    with Session(engine) as session:
        app.secret_key = signing_key(session)
        install_shipped(session)
    app.config.update(
        SESSION_COOKIE_NAME="assetapp",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=timedelta(days=14),
        # A form may lie open through a whole round. Its token still ends with the session.
        WTF_CSRF_TIME_LIMIT=None,
        MAX_CONTENT_LENGTH=settings.max_upload_mb * 2**20,
        BOOTSTRAP_SERVE_LOCAL=True,
        NOTICE="",  # said on every page
    )
    Bootstrap5(app)
    locales.init_app(app)
    access.init_app(app)
    accounts.offer_sites(app, site_names)
    app.before_request(locales.follow_form)
    app.before_request(_read_as_user)
    CSRFProtect(app).exempt(inspecting.send)  # It has a signed ticket instead.
    pages.init_app(app)
    for modules in _PAGES.values():
        for module in modules:
            app.register_blueprint(module.blueprint)
    app.register_error_handler(HTTPException, _error_page)
    app.register_error_handler(RefusedError, _refusal_page)
    app.register_error_handler(OperationalError, _unavailable)
    mount(api, app)
    return app


def _read_as_user() -> None:
    if not web.needs_no_locale() and current_user.is_authenticated:
        read_as(web.db(), access.acting_user())


def _refusal_page(error: RefusedError) -> ResponseReturnValue:
    """The page for an address that asks for something impossible, and has no form."""
    return render_template("error.html", code=422, message=str(error)), 422


def _unavailable(error: OperationalError) -> ResponseReturnValue:
    """Answer in plain text, since a page would need the database."""
    current_app.logger.error("The database could not be used: %s", error.orig)
    message = _(
        "The database is busy, or its disk is full. Nothing was saved. Go back and try again."
    )
    return Response(message, 503, {"Retry-After": "30"}, mimetype="text/plain")


def _error_page(error: HTTPException) -> ResponseReturnValue:
    messages = {
        401: _("Sign in again in another tab, then reload this one."),
        403: _("Your role does not allow this. Ask an admin."),
        404: _("There is no such page."),
        413: _(
            "That is too large. The limit for files is %(size)s MB.",
            size=web.settings().max_upload_mb,
        ),
        500: _("Something went wrong. The server's log has the details."),
    }
    if isinstance(error, CSRFError):
        message = _("The form has expired. Go back, reload the page and send it again.")
    else:
        message = messages.get(error.code or 500, error.description or "")
    return render_template("error.html", code=error.code, message=message), error.code or 500


def _add_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _CONTENT_POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    return response
