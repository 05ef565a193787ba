import io

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.condition.waveforms import charts, fields, places, service, wording
from assetapp.condition.waveforms.files import Description, read_file
from assetapp.condition.waveforms.models import Recording
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Filter, Listing, measured
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values import display
from assetapp.core.values.fields import Field
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.plant.accounts.access import me, requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.points import ORIGINS

blueprint = Blueprint("waveforms", __name__)


@blueprint.get("/assets/<int:asset_id>/waveforms")
@requires(Role.VIEWER)
def waveforms(asset_id: int) -> ResponseReturnValue:
    machine = Machine.load(db(), load(Asset, asset_id))
    names = {place.id: place.name for place in places.places_of(db(), asset_id)}
    listing = Listing(
        select(Recording).where(Recording.asset_id == asset_id),
        sorts={"taken": col(Recording.taken_at), "level": col(Recording.overall_m_s)},
        default_sort="-taken",
        filters=[Filter.on("place", _("Place"), col(Recording.place_id), names)],
        export=Columns(
            "waveforms",
            {
                _("Taken"): lambda one: on_clock(one.taken_at, machine.asset.site.zone),
                _("Place"): lambda one: one.place.name,
                **measured(_("Level"), Dimension.VELOCITY, lambda one: one.overall_m_s),
                _("Zone"): lambda one: _zone(machine, one),
                **measured(_("Stated speed"), Dimension.SPEED, lambda one: one.speed_rpm),
                _("File"): lambda one: one.file_name,
            },
        ),
        of=machine.asset.tag,
    )
    return render_template(
        "condition/waveforms/list.html",
        asset=machine.asset,
        listing=listing,
        zones={one.id: _zone(machine, one) for one in listing.items},
        words=wording,
    )


@blueprint.route("/assets/<int:asset_id>/waveforms/new", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def upload(asset_id: int) -> ResponseReturnValue:
    asset, now, details = load(Asset, asset_id), utc_now(), _detail_fields(asset_id)
    suggested = service.suggestions(db(), asset, now) | {"taken_at": now}
    form = Form([fields.FILE, *details, *fields.DESCRIPTION], suggested=suggested)
    if form.submitted():
        with form.refusals():
            said = Description(**{one.name: form.values[one.name] for one in fields.DESCRIPTION})
            name, content = form.values["file"]
            values = {one.name: form.values[one.name] for one in details}
            added = service.add_recording(
                db(), asset, read_file(name, content, said), values, stamp()
            )
            return redirect(url_for(".waveform", waveform_id=added.id))
    return form.page("condition/waveforms/upload.html", asset=asset)


@blueprint.get("/waveforms/<int:waveform_id>")
@requires(Role.VIEWER)
def waveform(waveform_id: int) -> ResponseReturnValue:
    """Compared with the recording before it, unless `against` names another, or none."""
    recording = load(Recording, waveform_id)
    machine = Machine.load(db(), load(Asset, recording.asset_id))
    earlier = service.earlier_than(db(), recording)
    others = [
        one for one in earlier if "against" not in request.args or one.id == asked_id("against")
    ]
    shown = [_Shown(one, machine) for one in (recording, *others[:1])]
    analysis = shown[0].analysis
    return render_template(
        "condition/waveforms/waveform.html",
        asset=machine.asset,
        shown=shown,
        earlier=earlier,
        charts=charts.Charts([(one.when, one.analysis) for one in shown]),
        frequencies=charts.shaft_frequencies(analysis) + charts.bearing_frequencies(analysis),
        zones_origin=machine.zones and ORIGINS[machine.zones.origin],
        author=user_names(db()).get(recording.user_id or 0),
        may_change=_may_change(recording),
        words=wording,
    )


@blueprint.get("/waveforms/<int:waveform_id>/original")
@requires(Role.VIEWER)
def original(waveform_id: int) -> ResponseReturnValue:
    recording = load(Recording, waveform_id)
    content = io.BytesIO(service.original_of(db(), recording))
    response = send_file(
        content, "application/octet-stream", as_attachment=True, download_name=recording.file_name
    )
    response.cache_control.private = True
    return response


@blueprint.route("/waveforms/<int:waveform_id>/edit", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit(waveform_id: int) -> ResponseReturnValue:
    recording = _load_own(waveform_id)
    return edit_page(
        Form(_detail_fields(recording.asset_id), recording, {"place": recording.place.name}),
        lambda values: service.save_details(db(), recording, values, stamp()),
        url_for(".waveform", waveform_id=recording.id),
        title=_("Edit the recording"),
        subtitle=recording.file_name,
    )


@blueprint.post("/waveforms/<int:waveform_id>/remove")
@requires(Role.TECHNICIAN)
def remove(waveform_id: int) -> ResponseReturnValue:
    recording = _load_own(waveform_id)
    back = url_for(".waveforms", asset_id=recording.asset_id)
    service.remove_recording(db(), recording, stamp())
    flash(_("The recording is removed."), "success")
    return redirect(back)


@blueprint.route("/waveforms/<int:waveform_id>/place", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit_place(waveform_id: int) -> ResponseReturnValue:
    """Reached through a recording, so that saving leads back to its new analysis."""
    place = load(Recording, waveform_id).place
    return edit_page(
        Form(fields.PLACE, place),
        lambda values: places.describe_place(db(), place, values, stamp()),
        url_for(".waveform", waveform_id=waveform_id),
        title=_("Vanes and bearing"),
        subtitle=f"{load(Asset, place.asset_id).label} · {place.name}",
        intro=_("These hold for every recording at this place, past and future."),
    )


class _Shown:
    """A recording with all that its page says of it."""

    def __init__(self, recording: Recording, machine: Machine) -> None:
        self.recording, self.zone = recording, _zone(machine, recording)
        self.when = display.moment(recording.taken_at, machine.asset.site.zone)
        self.analysis = service.analysis_of(db(), recording, machine)
        self.verdict = wording.verdict(self.analysis, self.zone)


def _zone(machine: Machine, recording: Recording) -> str | None:
    zones, overall_m_s = machine.zones, recording.overall_m_s
    return zones.zone(overall_m_s) if zones and overall_m_s is not None else None


def _detail_fields(asset_id: int) -> list[Field]:
    names = (place.name for place in places.places_of(db(), asset_id))
    return fields.details(load(Asset, asset_id).site.zone, names)


def _may_change(recording: Recording) -> bool:
    return me().may(Role.TECHNICIAN if recording.user_id == me().id else Role.PLANNER)


def _load_own(waveform_id: int) -> Recording:
    """Raises 404, or 403 for a technician who did not upload it."""
    recording = load(Recording, waveform_id)
    return recording if _may_change(recording) else abort(403)
