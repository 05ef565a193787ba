"""The pages for adding, analysing and comparing vibration recordings."""

import io
from collections.abc import Sequence

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, select

from assetapp.condition.waveforms import charts, fields, places, service, wording
from assetapp.condition.waveforms.files import Description, read_file
from assetapp.condition.waveforms.models import Recording
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form, edit_page
from assetapp.core.pages.listing import Columns, Filter, Listing, measured_column
from assetapp.core.pages.web import asked_id, db, load
from assetapp.core.values import display
from assetapp.core.values.fields import Field
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.plant.accounts.access import acting_user, requires, stamp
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
    place_names = {place.id: place.name for place in places.places_of(db(), asset_id)}
    listing = Listing(
        select(Recording).where(Recording.asset_id == asset_id),
        sorts={"taken": col(Recording.taken_at), "level": col(Recording.overall_m_s)},
        default_sort="-taken",
        filters=[Filter.on("place", _("Place"), col(Recording.place_id), place_names)],
        export=_export_columns(machine),
        of=machine.asset.tag,
    )
    return render_template(
        "condition/waveforms/list.html",
        asset=machine.asset,
        listing=listing,
        zones={recording.id: _severity_zone(machine, recording) for recording in listing.items},
        words=wording,
    )


@blueprint.route("/assets/<int:asset_id>/waveforms/new", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def upload(asset_id: int) -> ResponseReturnValue:
    asset = load(Asset, asset_id)
    now = utc_now()
    detail_fields = _detail_fields(asset_id)
    suggested = service.suggestions(db(), asset, now) | {"taken_at": now}
    form = Form([fields.FILE, *detail_fields, *fields.DESCRIPTION], suggested=suggested)
    if form.submitted():
        with form.refusals():
            name, content = form.values["file"]
            described = {field.name: form.values[field.name] for field in fields.DESCRIPTION}
            details = {field.name: form.values[field.name] for field in detail_fields}
            file = read_file(name, content, Description(**described))
            recording = service.add_recording(db(), asset, file, details, stamp())
            return redirect(url_for(".waveform", waveform_id=recording.id))
    return form.page("condition/waveforms/upload.html", asset=asset)


@blueprint.get("/waveforms/<int:waveform_id>")
@requires(Role.VIEWER)
def waveform(waveform_id: int) -> ResponseReturnValue:
    """A recording's diagnosis and charts, beside an earlier recording at the same place."""
    recording = load(Recording, waveform_id)
    machine = Machine.load(db(), load(Asset, recording.asset_id))
    earlier = service.earlier_than(db(), recording)
    baseline = _choose_baseline(earlier)
    reports = [_Report(recording, machine)]
    if baseline:
        reports.append(_Report(baseline, machine))
    analysis = reports[0].analysis
    named_analyses = [charts.NamedAnalysis(report.when, report.analysis) for report in reports]
    return render_template(
        "condition/waveforms/waveform.html",
        asset=machine.asset,
        reports=reports,
        earlier=earlier,
        baseline=baseline,
        charts=charts.Charts(named_analyses),
        frequencies=charts.shaft_frequencies(analysis) + charts.bearing_frequencies(analysis),
        zones_origin=ORIGINS[machine.zones.origin] if machine.zones else None,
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
    recording = _load_to_change(waveform_id)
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
    recording = _load_to_change(waveform_id)
    list_url = url_for(".waveforms", asset_id=recording.asset_id)
    service.remove_recording(db(), recording, stamp())
    flash(_("The recording is removed."), "success")
    return redirect(list_url)


@blueprint.route("/waveforms/<int:waveform_id>/place", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def edit_place(waveform_id: int) -> ResponseReturnValue:
    """Edit a place. The address names a recording, so that saving leads to its new analysis."""
    place = load(Recording, waveform_id).place
    return edit_page(
        Form(fields.PLACE, place),
        lambda values: places.describe_place(db(), place, values, stamp()),
        url_for(".waveform", waveform_id=waveform_id),
        title=_("Vanes and bearing"),
        subtitle=f"{load(Asset, place.asset_id).label} · {place.name}",
        intro=_("These hold for every recording at this place, past and future."),
    )


class _Report:
    """A recording with all that its page says of it."""

    def __init__(self, recording: Recording, machine: Machine) -> None:
        self.recording = recording
        self.zone = _severity_zone(machine, recording)
        self.when = display.moment(recording.taken_at, machine.asset.site.zone)
        self.analysis = service.analysis_of(db(), recording, machine)
        self.verdict = wording.verdict(self.analysis, self.zone)


def _choose_baseline(earlier: Sequence[Recording]) -> Recording | None:
    """The recording to compare with: the latest, unless `against` names another or is empty."""
    for recording in earlier:
        if "against" not in request.args or recording.id == asked_id("against"):
            return recording
    return None


def _severity_zone(machine: Machine, recording: Recording) -> str | None:
    """The zone, A to D, of the recording's level. None if the level or the limits are unknown."""
    zones = machine.zones
    if not zones or recording.overall_m_s is None:
        return None
    return zones.zone(recording.overall_m_s)


def _export_columns(machine: Machine) -> Columns[Recording]:
    time_zone = machine.asset.site.zone
    return Columns(
        "waveforms",
        {
            _("Taken"): lambda recording: on_clock(recording.taken_at, time_zone),
            _("Place"): lambda recording: recording.place.name,
            **measured_column(
                _("Level"), Dimension.VELOCITY, lambda recording: recording.overall_m_s
            ),
            _("Zone"): lambda recording: _severity_zone(machine, recording),
            **measured_column(
                _("Stated speed"), Dimension.SPEED, lambda recording: recording.speed_rpm
            ),
            _("File"): lambda recording: recording.file_name,
        },
    )


def _detail_fields(asset_id: int) -> list[Field]:
    place_names = (place.name for place in places.places_of(db(), asset_id))
    return fields.details(load(Asset, asset_id).site.zone, place_names)


def _may_change(recording: Recording) -> bool:
    """Whether the user may edit or remove a recording. Technicians may change only their own."""
    is_author = recording.user_id == acting_user().id
    return acting_user().may(Role.TECHNICIAN if is_author else Role.PLANNER)


def _load_to_change(waveform_id: int) -> Recording:
    """Raises 404, or 403 for a technician who did not upload the recording."""
    recording = load(Recording, waveform_id)
    if not _may_change(recording):
        abort(403)
    return recording
