"""Storing recordings, and analysing them."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
from sqlmodel import Session, col, delete, select

from analytics.arrays import floats
from analytics.signals import Quantity
from analytics.vibration.analysis import LEAST_SPEED_RPM, Analysis, analyse
from analytics.vibration.machine import Setup
from analytics.vibration.spectrum import overall_velocity_m_s
from analytics.vibration.waveform import Waveform
from assetapp.condition.waveforms.files import WaveformFile
from assetapp.condition.waveforms.models import Recording, RecordingContent
from assetapp.condition.waveforms.places import ensure_place, is_axial
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import CLOCK_SLACK, Stamp, to_ms
from assetapp.maintenance.work_orders.service import require_in_service
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings.points import points_of
from assetapp.plant.readings.queries import last_reading

_SAMPLE_DTYPE = "<f4"


def suggestions(session: Session, asset: Asset, now: datetime) -> Values:
    """The speed and the supply frequency with which to fill in the form for a new recording."""
    pump = Machine.load(session, asset).pump(session)
    return {
        "speed_rpm": _last_running_speed_rpm(session, asset, now) or pump.rated_speed_rpm,
        # Behind a drive, only the drive's display knows the frequency.
        "line_hz": None if pump.variable_speed else pump.rated_frequency_hz,
    }


def _last_running_speed_rpm(session: Session, asset: Asset, now: datetime) -> float | None:
    """The newest of the speed points' last readings that show the asset running."""
    running = []
    for point in points_of(session, asset.id):
        if point.quantity != Quantity.SPEED:
            continue
        reading = last_reading(session, point.id, to_ms(now))
        if reading and reading.value >= LEAST_SPEED_RPM:
            running.append(reading)
    if not running:
        return None
    return max(running, key=lambda reading: (reading.time_ms, reading.value)).value


def add_recording(
    session: Session, asset: Asset, file: WaveformFile, details: Values, stamp: Stamp
) -> Recording:
    """Store a recording, unless the asset already has one with the same samples.

    `details` are `place`, `taken_at` and `speed_rpm`, and perhaps `line_hz` and `note`.
    """
    waveform = file.waveform
    samples = waveform.samples.astype(_SAMPLE_DTYPE).tobytes()
    digest = hashlib.sha256(samples).hexdigest()
    overall_m_s = overall_velocity_m_s(waveform)
    with writing(session):
        require_in_service(asset)
        _refuse_repeat(session, asset, digest)
        recording = Recording(
            **_stored_details(session, asset.id, details, stamp),
            asset_id=asset.id,
            file_name=file.name,
            digest=digest,
            motion=waveform.motion,
            calibrated=waveform.calibrated,
            rate_hz=waveform.rate_hz,
            duration_s=waveform.duration_s,
            overall_m_s=overall_m_s,
            received_at=stamp.at,
            user_id=stamp.user_id,
        )
        audit.save(session, recording, {}, stamp)
        session.add(
            RecordingContent(waveform_id=recording.id, samples=samples, original=file.content)
        )
    return recording


def save_details(session: Session, recording: Recording, details: Values, stamp: Stamp) -> None:
    with writing(session):
        # The form shows no seconds, so the same minute means that the time was left alone.
        if details["taken_at"] == recording.taken_at.replace(second=0, microsecond=0):
            details = details | {"taken_at": recording.taken_at}
        values = _stored_details(session, recording.asset_id, details, stamp)
        audit.save(session, recording, values, stamp)


def remove_recording(session: Session, recording: Recording, stamp: Stamp) -> None:
    with writing(session):
        of_recording = col(RecordingContent.waveform_id) == recording.id
        session.exec(delete(RecordingContent).where(of_recording))
        audit.remove(session, recording, stamp)


def original_of(session: Session, recording: Recording) -> bytes:
    """The file as it was uploaded."""
    query = select(RecordingContent.original).where(RecordingContent.waveform_id == recording.id)
    return session.exec(query).one()


def earlier_than(session: Session, recording: Recording) -> Sequence[Recording]:
    """The earlier recordings at the same place, newest first."""
    query = select(Recording).where(
        Recording.place_id == recording.place_id, Recording.taken_at < recording.taken_at
    )
    return session.exec(query.order_by(col(Recording.taken_at).desc())).all()


def analysis_of(session: Session, recording: Recording, machine: Machine) -> Analysis:
    """Analyse a recording, with the latest details of its place and its machine."""
    query = select(RecordingContent.samples).where(RecordingContent.waveform_id == recording.id)
    samples = floats(np.frombuffer(session.exec(query).one(), _SAMPLE_DTYPE))
    place = recording.place
    setup = Setup(
        speed_rpm=recording.speed_rpm,
        vanes=place.vanes,
        bearing=place.bearing,
        line_hz=recording.line_hz,
        axial=is_axial(place),
        is_pump=machine.asset.is_pump,
    )
    zones = machine.zones
    if zones:
        setup = replace(setup, quiet_m_s=zones.boundaries_mm_s[0] / 1e3)
    waveform = Waveform(samples, recording.rate_hz, recording.motion, recording.calibrated)
    return analyse(waveform, setup)


def _stored_details(session: Session, asset_id: int, details: Values, stamp: Stamp) -> Values:
    """Check a form's details, and replace the name of the place by its id."""
    if details["taken_at"] > stamp.at + CLOCK_SLACK:
        raise RefusedError(_("That time is in the future."), "taken_at")
    values = dict(details)
    values["place_id"] = ensure_place(session, asset_id, values.pop("place"), stamp).id
    return values


def _refuse_repeat(session: Session, asset: Asset, digest: str) -> None:
    query = select(Recording).where(Recording.asset_id == asset.id, Recording.digest == digest)
    existing = session.exec(query).first()
    if existing:
        message = _(
            "This recording is already here, for %(place)s at %(time)s.",
            place=existing.place.name,
            time=display.moment(existing.taken_at, asset.site.zone),
        )
        raise RefusedError(message, "file")
