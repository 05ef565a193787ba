"""The pages of an asset's measuring points and their readings."""

from datetime import timedelta
from typing import NamedTuple

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col, func, select

from analytics.arrays import BEGINNING_MS, END_MS
from analytics.condition.rules import LIMITED
from analytics.condition.standards import Limit
from analytics.signals import POSSIBLE, Signal, is_impossible
from assetapp.core.files.spreadsheets import on_clock
from assetapp.core.language.i18n import _, pgettext
from assetapp.core.pages.forms import Form, edit_page, flashing_refusals
from assetapp.core.pages.listing import PAGE_SIZE, Columns, measured_column, offer_export, streamed
from assetapp.core.pages.web import db, load
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Day, Number, Text
from assetapp.core.values.parsing import Conventions
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.core.values.units import Dimension, metric_unit, shown_unit
from assetapp.plant.accounts.access import requires, stamp
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.readings import counters, points, queries, service
from assetapp.plant.readings.models import Batch, Point, Reading, VoidedReading
from assetapp.plant.readings.quantities import (
    MEASURED,
    QUANTITIES,
    difference_in,
    header,
    label,
    shown,
)

blueprint = Blueprint("readings", __name__)


class _PointRow(NamedTuple):
    point: Point
    last: Reading | None
    limit: Limit | None

    def in_unit(self, value_si: float | None) -> float | None:
        """A value of this point, in the user's unit."""
        unit = shown_unit(QUANTITIES[self.point.quantity].dimension)
        return None if value_si is None else unit.from_si(value_si)


@blueprint.get("/assets/<int:asset_id>/points")
@requires(Role.VIEWER)
def asset_points(asset_id: int) -> ResponseReturnValue:
    machine = Machine.load(db(), load(Asset, asset_id))
    rows = [
        _PointRow(point, queries.last_reading(db(), point.id), points.limit_of(machine, point))
        for point in points.points_of(db(), asset_id)
    ]
    return render_template(
        "plant/readings/points.html",
        asset=machine.asset,
        rows=rows,
        files=offer_export(_point_columns(machine.asset), lambda: rows, of=machine.asset.tag),
        limited=LIMITED,
        origins=points.ORIGINS,
    )


def _point_columns(asset: Asset) -> Columns[_PointRow]:
    zone = asset.site.zone
    return Columns(
        "points",
        {
            _("Point"): lambda row: label(row.point.signal),
            _("Unit"): lambda row: shown_unit(QUANTITIES[row.point.quantity].dimension).symbol,
            _("Last value"): lambda row: row.in_unit(row.last.value) if row.last else None,
            _("Taken"): lambda row: on_clock(from_ms(row.last.time_ms), zone) if row.last else None,
            _("Warning"): lambda row: row.in_unit(row.limit.warning) if row.limit else None,
            pgettext("limit", "Critical"): lambda row: (
                row.in_unit(row.limit.critical) if row.limit else None
            ),
            _("Origin of the limits"): lambda row: (
                points.ORIGINS[row.limit.origin] if row.limit else None
            ),
            **measured_column(
                _("± share of the reading"), Dimension.SHARE, lambda row: row.point.accuracy_share
            ),
            _("± fixed amount"): lambda row: row.in_unit(row.point.accuracy),
        },
    )


@blueprint.route("/assets/<int:asset_id>/points/new", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def add_point(asset_id: int) -> ResponseReturnValue:
    asset = load(Asset, asset_id)
    hint = _("Such as NDE-V or L2. Leave empty if there is only one.")
    fields = [
        Choice("quantity", pgettext("measured", "Quantity"), MEASURED, required=True, prompt=True),
        Text("place", _("Place"), longest=points.MAX_PLACE_LENGTH, hint=hint),
    ]
    form = Form(fields)
    back = url_for(".asset_points", asset_id=asset.id)
    if form.submitted():
        signal = Signal(form.values["quantity"], form.values["place"])
        points.ensure_point(db(), asset.id, signal)
        return redirect(back)
    return form.page(title=_("New measuring point"), subtitle=asset.label, back=back)


@blueprint.route("/points/<int:point_id>/limits", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_limits(point_id: int) -> ResponseReturnValue:
    point = load(Point, point_id)
    if point.quantity not in LIMITED:
        abort(404)
    dimension = QUANTITIES[point.quantity].dimension
    hint = _("Leave both empty to use the default.")
    fields = [
        Number("warning", _("Warn above"), dimension),
        Number("critical", _("Critical above"), dimension, hint=hint),
    ]
    return edit_page(
        Form(fields, point),
        lambda values: points.set_limits(
            db(), point, values["warning"], values["critical"], stamp()
        ),
        url_for(".asset_points", asset_id=point.asset_id),
        title=_("Limits"),
        subtitle=_subtitle(point),
    )


@blueprint.route("/points/<int:point_id>/accuracy", methods=["GET", "POST"])
@requires(Role.PLANNER)
def edit_accuracy(point_id: int) -> ResponseReturnValue:
    point = load(Point, point_id)
    hint = _("A gauge of class 1.6 with a scale of 10 bar is right to 0.16 bar.")
    fields = [
        Number("accuracy_share", _("± share of the reading"), Dimension.SHARE, low=0, high=0.5),
        Number("accuracy", _("± fixed amount"), difference_in(point.quantity), hint=hint),
    ]
    return edit_page(
        Form(fields, point),
        lambda values: points.set_accuracy(
            db(), point, values["accuracy_share"], values["accuracy"], stamp()
        ),
        url_for(".asset_points", asset_id=point.asset_id),
        title=_("Accuracy of the instrument"),
        subtitle=_subtitle(point),
        intro=_("The two add up. No change smaller than their sum is claimed."),
    )


def _subtitle(point: Point) -> str:
    return f"{load(Asset, point.asset_id).label} · {label(point.signal)}"


@blueprint.get("/points/<int:point_id>")
@requires(Role.VIEWER)
def point_readings(point_id: int) -> ResponseReturnValue:
    """A point's readings, the newest first. Pages go by time, as counting them would be slow."""
    point = load(Point, point_id)
    asset = load(Asset, point.asset_id)
    names = user_names(db())
    last_ms = _end_of_asked_day_ms(asset)
    voided = select(VoidedReading).where(VoidedReading.point_id == point.id)
    voided = voided.order_by(col(VoidedReading.id).desc())
    files = _offer_readings(asset, point, last_ms)
    voided_files = offer_export(
        _voided_columns(asset, point, names), lambda: streamed(db(), voided), of=asset.tag
    )

    asked_until_ms = request.args.get("until", END_MS, type=int)
    until_ms = min(max(asked_until_ms, BEGINNING_MS), last_ms)
    query = select(Reading, Batch).join(Batch, col(Batch.id) == Reading.batch_id)
    query = query.where(Reading.point_id == point.id, Reading.time_ms <= until_ms, Batch.complete)
    # One row more than a page tells where the next page begins.
    rows = db().exec(query.order_by(col(Reading.time_ms).desc()).limit(PAGE_SIZE + 1)).all()
    older_ms = None
    if len(rows) > PAGE_SIZE:
        next_reading, _batch = rows[PAGE_SIZE]
        older_ms = next_reading.time_ms

    return render_template(
        "plant/readings/list.html",
        asset=asset,
        point=point,
        rows=rows[:PAGE_SIZE],
        older_ms=older_ms,
        voided=db().exec(voided.limit(PAGE_SIZE)).all(),
        files=files,
        voided_files=voided_files,
        names=names,
        is_impossible=is_impossible,
        changes={change.time_ms: change.kind for change in counters.changes_of(db(), point.id)},
        drops=counters.DROPS,
    )


def _end_of_asked_day_ms(asset: Asset) -> int:
    """The last millisecond of the day in the address. With no such day, the end of time."""
    if text := request.args.get("day"):
        with flashing_refusals():
            next_day = Day("day", "").parse(text, Conventions()) + timedelta(days=1)
            return to_ms(start_of_day(next_day, asset.site.zone)) - 1
    return END_MS


def _offer_readings(asset: Asset, point: Point, last_ms: int) -> dict[str, str]:
    """Offer the readings as files, in the columns of the readings import."""
    tag = asset.tag
    zone = asset.site.zone
    unit = metric_unit(QUANTITIES[point.quantity].dimension)
    columns = Columns[Reading](
        "readings",
        {
            "time": lambda reading: on_clock(from_ms(reading.time_ms), zone),
            "asset": lambda _reading: tag,
            header(point.signal): lambda reading: unit.from_si(reading.value),
        },
    )
    wanted = [Reading.point_id == point.id, Reading.time_ms <= last_ms, queries.visible()]
    query = select(Reading.time_ms, Reading.value).where(*wanted)
    return offer_export(
        columns,
        lambda: streamed(db(), query.order_by(col(Reading.time_ms).desc())),
        of=f"{tag} {label(point.signal)}",
        count=lambda: db().exec(select(func.count()).where(*wanted)).one(),
    )


def _voided_columns(asset: Asset, point: Point, names: dict[int, str]) -> Columns[VoidedReading]:
    zone = asset.site.zone
    dimension = QUANTITIES[point.quantity].dimension
    return Columns(
        "voided",
        {
            _("Taken"): lambda old: on_clock(from_ms(old.time_ms), zone),
            **measured_column(label(point.signal), dimension, lambda old: old.value),
            _("Reason"): lambda old: old.reason,
            _("Voided"): lambda old: on_clock(old.voided_at, zone),
            _("By"): lambda old: names.get(old.user_id or 0),
        },
    )


@blueprint.route("/points/<int:point_id>/void/<int(signed=True):time_ms>", methods=["GET", "POST"])
@requires(Role.TECHNICIAN)
def void(point_id: int, time_ms: int) -> ResponseReturnValue:
    point = load(Point, point_id)
    # A larger number in the address would overflow the database's integers.
    reading = db().get(Reading, (point_id, time_ms)) if BEGINNING_MS < time_ms < END_MS else None
    back = url_for(".point_readings", point_id=point.id)
    if reading is None:
        flash(_("That reading is already voided."), "info")
        return redirect(back)
    asset = load(Asset, point.asset_id)
    old_value = shown(point.quantity, reading.value, as_typed=True)
    low, high = POSSIBLE[point.quantity]
    dimension = QUANTITIES[point.quantity].dimension
    fields = [
        Text("reason", _("Reason"), required=True, hint=_("The reading stays in the history.")),
        Number("value", _("Right value, if known"), dimension, low=low, high=high),
    ]
    form = Form(fields)
    if form.submitted():
        with form.refusals():
            service.void(db(), point, time_ms, form.values["reason"], stamp(), form.values["value"])
            flash(_("The reading is voided. Results and alerts will follow."), "success")
            return redirect(back)
    when = display.moment(time_ms, asset.site.zone)
    subtitle = f"{asset.tag} · {label(point.signal)} · {old_value} · {when}"
    return form.page(title=_("Void a reading"), subtitle=subtitle, action=_("Void"), back=back)
