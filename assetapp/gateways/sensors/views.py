"""The Sensors page: listeners, mappings and bad messages."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from analytics.signals import Signal
from assetapp.core.database import audit
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Listing
from assetapp.core.pages.web import db, load, load_optional
from assetapp.core.values.fields import Field, Text
from assetapp.gateways.sensors import service
from assetapp.gateways.sensors.mappings import save_mapping
from assetapp.gateways.sensors.models import Listener, Mapping
from assetapp.gateways.sensors.topics import MAX_FILTER_LENGTH
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.views import asset_choice
from assetapp.plant.readings.quantities import MEASURED, header

blueprint = Blueprint("sensors", __name__)


@blueprint.get("/sensors")
@requires(Role.PLANNER, all_sites=True)
def sensors() -> ResponseReturnValue:
    listing = Listing(
        select(Mapping).join(Asset),
        export=Columns[Mapping](
            "sensor-mappings",
            {
                _("Topic"): lambda mapping: mapping.topic,
                _("Value field"): lambda mapping: mapping.field,
                _("Time field"): lambda mapping: mapping.time_field,
                _("Asset"): lambda mapping: mapping.asset.tag,
                _("Reading"): lambda mapping: mapping.header,
                _("Last heard"): lambda mapping: mapping.heard_at,
            },
        ),
        search=[col(Mapping.topic), col(Mapping.field), col(Mapping.header), col(Asset.tag)],
        sorts={"topic": Mapping.topic, "asset": Asset.tag, "heard": Mapping.heard_at},
        default_sort="topic",
    )
    return render_template(
        "gateways/sensors/sensors.html",
        listeners=db().exec(select(Listener).order_by(Listener.broker, Listener.client_id)).all(),
        listing=listing,
        bad_messages=service.latest_bad_messages(db()),
        kept_per_topic=service.MAX_BAD_MESSAGES_PER_TOPIC,
    )


@blueprint.route("/sensors/mappings/new", methods=["GET", "POST"])
@blueprint.route("/sensors/mappings/<int:mapping_id>", methods=["GET", "POST"])
@requires(Role.PLANNER, all_sites=True)
def edit_mapping(mapping_id: int | None = None) -> ResponseReturnValue:
    mapping = load_optional(Mapping, mapping_id)
    topic = mapping.topic if mapping else request.args.get("topic", "")
    return edit_page(
        Form(_mapping_fields(mapping), mapping, {"topic": topic}),
        lambda values: save_mapping(db(), mapping, values, stamp()),
        url_for(".sensors"),
        title=_("Edit mapping") if mapping else _("New mapping"),
        intro=_last_bad_message(topic),
        remove=url_for(".remove_mapping", mapping_id=mapping.id) if mapping else None,
    )


def _mapping_fields(mapping: Mapping | None) -> list[Field]:
    return [
        Text(
            "topic",
            _("Topic"),
            required=True,
            longest=MAX_FILTER_LENGTH,
            hint=_("Such as plant/p101/flow. + stands for one level, and a last # for any number."),
        ),
        Text(
            "field",
            _("Value field"),
            hint=_(
                "In JSON, such as data.rms or axes.0.rms. Empty if the message is a bare number."
            ),
        ),
        Text(
            "time_field",
            _("Time field"),
            hint=_("An ISO 8601 or Unix time. Empty takes the time at which the message arrives."),
        ),
        asset_choice(mapping.asset_id if mapping else None),
        Text(
            "header",
            _("Reading"),
            required=True,
            suggestions=tuple(header(Signal(quantity)) for quantity in MEASURED),
            hint=_("A quantity, perhaps a place, and the sensor's unit: vibration DE-H [mm/s]."),
        ),
    ]


def _last_bad_message(topic: str) -> str | None:
    """A sentence that quotes the topic's last bad message, which shows the fields to map."""
    for message in service.latest_bad_messages(db()):
        if message.topic == topic:
            return _("The topic's last bad message: %(payload)s", payload=message.payload)
    return None


@blueprint.post("/sensors/mappings/<int:mapping_id>/remove")
@requires(Role.PLANNER, all_sites=True)
def remove_mapping(mapping_id: int) -> ResponseReturnValue:
    audit.remove(db(), load(Mapping, mapping_id), stamp())
    return redirect(url_for(".sensors"))


@blueprint.post("/sensors/listeners/<int:listener_id>/forget")
@requires(Role.PLANNER, all_sites=True)
def forget_listener(listener_id: int) -> ResponseReturnValue:
    service.forget(db(), load(Listener, listener_id))
    return redirect(url_for(".sensors"))
