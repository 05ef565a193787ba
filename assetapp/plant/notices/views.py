"""An admin's pages for the mail server, the destinations and the outbox."""

from datetime import UTC

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import Columns, Filter, Listing, offer_export
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Choice, Field, Number, Secret, Text, yes_or_no
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.service import site_names
from assetapp.plant.notices import sending, service
from assetapp.plant.notices.models import Delivery, Destination, Notice
from assetapp.plant.notices.outbox import notice_settings

blueprint = Blueprint("notices", __name__)

_SEVERITIES = {1: _l("Warnings and critical"), 2: _l("Critical only")}
_DELIVERIES = {
    Delivery.AT_ONCE: _l("At once"),
    Delivery.DIGEST: _l("In a daily digest"),
    Delivery.ESCALATION: _l("Only if a critical alert is not acknowledged"),
    Delivery.REPORTS: _l("Only scheduled reports"),
}
_SECURITY = {"starttls": "STARTTLS (587)", "ssl": "SSL/TLS (465)", "insecure": _l("None (25)")}
_SETTINGS: list[Field] = [
    Text(
        "address", _l("Address of this server"), hint=_l("For the links in notices and on labels.")
    ),
    Number(
        "digest_hour",
        _l("Hour of the daily digest"),
        high=23,
        whole=True,
        required=True,
        hint=_l("On each site's clock."),
    ),
    Number(
        "escalate_after_min",
        _l("Minutes until escalation"),
        low=1,
        high=10_080,
        whole=True,
        required=True,
    ),
    Text("mail_host", _l("Mail server (SMTP)")),
    Number("mail_port", _l("Port"), low=1, high=65_535, whole=True, required=True),
    Choice("mail_security", _l("Encryption"), _SECURITY, required=True),
    Text("mail_user", _l("User name")),
    Secret("mail_password", _l("Password"), hint=_l("Leave empty to keep the stored one.")),
    Text("mail_sender", _l("Sender's address")),
]


@blueprint.get("/notices")
@requires(Role.ADMIN)
def notices() -> ResponseReturnValue:
    outbox = _outbox_listing()
    sites = site_names(db())
    destinations = db().exec(select(Destination).order_by(col(Destination.id))).all()
    return render_template(
        "plant/notices/list.html",
        listing=outbox,
        destinations=destinations,
        files=offer_export(_destination_columns(sites), lambda: destinations),
        settings=notice_settings(db()),
        severities=_SEVERITIES,
        deliveries=_DELIVERIES,
        sites=sites,
    )


def _outbox_listing() -> Listing[Notice]:
    waiting = col(Notice.sent_at).is_(None)
    states = {"waiting": (_("Waiting"), waiting), "sent": (_("Sent"), ~waiting)}
    # The export leaves out the error: that is another program's text, which may quote a secret URL.
    columns = Columns[Notice](
        "notices",
        {
            _("Notice"): lambda notice: notice.title,
            _("To"): lambda notice: notice.destination.label,
            _("Queued (UTC)"): lambda notice: on_clock(notice.created_at, UTC),
            _("Sent (UTC)"): lambda notice: on_clock(notice.sent_at, UTC),
            _("Next try (UTC)"): lambda notice: on_clock(notice.send_at, UTC),
        },
    )
    return Listing(
        select(Notice),
        search=[col(Notice.title), col(Notice.body)],
        filters=[Filter("state", _("State"), states)],
        sorts={"queued": Notice.id, "title": Notice.title},
        default_sort="-queued",
        export=columns,
    )


def _destination_columns(sites: dict[int, str]) -> Columns[Destination]:
    def site_name(destination: Destination) -> str:
        return sites[destination.site_id] if destination.site_id else _("All sites")

    return Columns(
        "destinations",
        {
            _("Destination"): lambda destination: destination.label,
            _("Site"): site_name,
            _("Severity"): lambda destination: _SEVERITIES[destination.least_severity],
            _("When"): lambda destination: _DELIVERIES[destination.delivery],
            _("Active"): lambda destination: destination.reachable,
        },
    )


@blueprint.route("/notices/settings", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_settings() -> ResponseReturnValue:
    stored = notice_settings(db())
    initial = {"address": stored.address or request.url_root.rstrip("/"), "mail_password": None}
    return edit_page(
        Form(_SETTINGS, stored, initial),
        lambda values: service.save_settings(db(), values, stamp()),
        url_for(".notices"),
        title=_("Mail server and timing"),
    )


@blueprint.route("/notices/destinations/new", methods=["GET", "POST"])
@blueprint.route("/notices/destinations/<int:destination_id>", methods=["GET", "POST"])
@requires(Role.ADMIN)
def edit_destination(destination_id: int | None = None) -> ResponseReturnValue:
    destination = load_optional(Destination, destination_id)
    hint = _("For chat, such as tgram://TOKEN/CHAT. Empty sends e-mail, or keeps a stored URL.")
    fields = [
        Choice(
            "user_id",
            _("User"),
            user_names(db()),
            hint=_("Notices stop when the user is disabled."),
        ),
        Secret("url", _("Apprise URL"), hint=hint, autocomplete="off"),
        Text("name", _("Name"), hint=_("Such as “Night shift chat”.")),
        Choice("site_id", _("Site"), site_names(db()), hint=_("Empty is every site.")),
        Choice("least_severity", _("Severity"), _SEVERITIES, required=True),
        Choice("delivery", _("When"), _DELIVERIES, required=True),
        yes_or_no("active", _("Active")),
    ]
    return edit_page(
        Form(fields, destination or Destination, initial={"url": None}),
        lambda values: service.save_destination(db(), destination, values, stamp()),
        url_for(".notices"),
        title=_("Edit destination") if destination else _("New destination"),
    )


@blueprint.post("/notices/destinations/<int:destination_id>/test")
@requires(Role.ADMIN)
def send_test(destination_id: int) -> ResponseReturnValue:
    """Send a message at once, without the outbox, and show how it went."""
    destination = load(Destination, destination_id)
    with flashing_refusals():
        sending.send(
            notice_settings(db()),
            destination,
            _("Test from assetapp"),
            _("Notices reach you here."),
        )
        flash(_("A test was sent to %(name)s.", name=destination.label), "success")
    return redirect(url_for(".notices"))
