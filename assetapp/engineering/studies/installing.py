"""Turning a study into assets."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from string import ascii_uppercase

from sqlmodel import Session, select

from analytics.sizing.selection import Adjustment, trimmed
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.choosing import Choosing
from assetapp.engineering.studies.design import Buffer
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.service import tie
from assetapp.engineering.studies.watch import assets_of
from assetapp.engineering.wells.service import save_well
from assetapp.maintenance.plans.libraries import apply_tasks, tasks_of
from assetapp.maintenance.plans.models import Library
from assetapp.maintenance.plans.service import save_plan, sweep
from assetapp.plant.assets.curves import save_curve
from assetapp.plant.assets.models import Asset, AssetType, Criticality, Duty
from assetapp.plant.assets.service import save_asset


@dataclass(frozen=True)
class Proposed:
    """An asset that a study asks for. `key` names the input of its tag."""

    key: str
    label: str
    tag: str
    values: Values
    curve: list[Values] = field(default_factory=list)
    curve_rpm: float | None = None


def proposed_assets(session: Session, saved: SavedStudy, now: datetime) -> list[Proposed]:
    """A well comes first, as its pump goes under it."""
    design, found = saved.design, []
    if design.well and not _own_well(saved):
        values = {"type": AssetType.WELL, "name": saved.name}
        found.append(Proposed("well", _("Well"), f"W-{saved.id:03}", values))
    if design.duty:
        values, curve, curve_rpm = _pump(Choosing(session, saved, now))
        duties = [Duty.DUTY] * design.running + [Duty.STANDBY] * design.standby
        for letter, duty in zip(ascii_uppercase, duties, strict=False):
            label = _("Standby pump") if duty == Duty.STANDBY else _("Duty pump")
            tag = f"P-{saved.id:03}{letter * (len(duties) > 1)}"
            own = values | {"duty": duty, "name": saved.name, "service": design.service.value}
            found.append(Proposed(f"pump-{letter}", label, tag, own, curve, curve_rpm))
    for letter, tank in zip(ascii_uppercase, design.tanks, strict=False):
        name = f"{_(tank.name)}, {display.amount(tank.volume_m3, Dimension.VOLUME)}"
        tag = f"T-{saved.id:03}{letter * (len(design.tanks) > 1)}"
        found.append(Proposed(f"tank-{letter}", name, tag, {"type": AssetType.TANK, "name": name}))
    return found


def usual_library(session: Session, saved: SavedStudy) -> Library | None:
    key = "well" if saved.design.well else "centrifugal"
    return session.exec(select(Library).where(Library.shipped_as == key)).first()


def install(
    session: Session,
    saved: SavedStudy,
    tags: Mapping[str, str],
    library: Library | None,
    stamp: Stamp,
) -> list[Asset]:
    """Add each proposed asset that is given a tag, or else none at all."""
    with writing(session):
        if held := assets_of(session, saved):
            names = display.listed([one.tag for one in held])
            raise RefusedError(
                _("It already has assets: %(tags)s. Copy it to add others.", tags=names)
            )
        made, well = [], _own_well(saved)
        for one in proposed_assets(session, saved, stamp.at):
            if not tags.get(one.key):
                continue
            values = one.values | {"tag": tags[one.key], "site_id": saved.site_id}
            try:
                asset = save_asset(session, None, values | {"parent_id": well and well.id}, stamp)
            except RefusedError as error:
                raise RefusedError(str(error), one.key) from None
            made.append(asset)
            if asset.type == AssetType.WELL:
                save_well(session, well := asset, saved.design.well, stamp)
            if one.curve:
                save_curve(session, asset, one.curve, one.curve_rpm, stamp)
            if asset.is_pump and library:
                apply_tasks(
                    session, tasks_of(session, library), asset, saved.site.today(stamp.at), stamp
                )
        if not made:
            raise RefusedError(_("Give at least one tag."))
        tie(session, saved, [one.id for one in made], stamp)
        if library and saved.design.buffer and (pumps := [one for one in made if one.is_pump]):
            _plan_for_starts(session, pumps[0], saved.design.buffer, stamp)
    return made


def _plan_for_starts(session: Session, pump: Asset, buffer: Buffer, stamp: Stamp) -> None:
    checks = {
        Buffer.VESSEL: _("Check the vessel's air, and the pressures of cut-in and cut-out"),
        Buffer.WET_WELL: _("Check the wet well's levels"),
    }
    values = {
        "asset_id": pump.id,
        "task": _("Log the set's starts"),
        "every": "14 days",  # Assumed.
        "first_due": pump.site.today(stamp.at) + timedelta(days=14),
        "checklist": "\n".join([_("Log each pump's start counter"), checks[buffer]]),
    }
    sweep(session, save_plan(session, None, values, stamp), stamp.at)


def _own_well(saved: SavedStudy) -> Asset | None:
    """The well that the study is tied to, itself or through its pump."""
    near = (saved.asset, saved.asset.parent) if saved.asset else ()
    return next((one for one in near if one and one.type == AssetType.WELL), None)


def _pump(choosing: Choosing) -> tuple[Values, list[Values], float | None]:
    """Its nameplate, and its curve and that curve's speed."""
    duty, fit = choosing.duty, choosing.chosen
    values: Values = {
        "type": AssetType.PUMP,
        "rated_flow_m3_s": duty.flow_m3_s,
        "rated_head_m": duty.head_m,
        "motor_power_w": duty.motor_w and choosing.enquiry.motors.standard_w(duty.motor_w),
        "phases": duty.phases,
        "variable_speed": duty.variable_speed,
    }
    if not choosing.saved.design.running:
        values["criticality"] = Criticality.HIGH
    if not fit:
        return values, [], None
    choosing.require_sound(fit)
    offer, trims = fit.offer, choosing.enquiry.adjustment == Adjustment.TRIM
    values |= {
        "model": choosing.saved.pump["model"],
        "notes": f"{offer.name}. {choosing.adjusted(fit)}.",
        "rated_speed_rpm": offer.speed_rpm,
        "motor_power_w": fit.motor_w if fit.motor_w > 0 else values["motor_power_w"],
        "variable_speed": duty.variable_speed or not trims,
    }
    points = map(asdict, trimmed(offer.points, fit.scale) if trims else offer.points)
    curve = [{name: one for name, one in point.items() if one is not None} for point in points]
    return values, curve, offer.speed_rpm
