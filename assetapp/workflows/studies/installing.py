"""Adding the pumps, tanks and well of a study to the register."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from string import ascii_uppercase

from sqlmodel import Session, select

from analytics.hydraulics.curves import CurvePoint
from analytics.sizing.selection import Adjustment, trimmed
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.choosing import PumpChoice, require_suitable
from assetapp.engineering.studies.design import Buffer
from assetapp.engineering.studies.models import SavedStudy
from assetapp.engineering.studies.service import link_assets
from assetapp.engineering.studies.watch import linked_assets
from assetapp.engineering.wells.service import save_well
from assetapp.maintenance.plans.libraries import tasks_of
from assetapp.maintenance.plans.models import Library
from assetapp.plant.assets.curves import save_curve
from assetapp.plant.assets.models import Asset, AssetType, Criticality, Duty
from assetapp.plant.assets.service import save_asset
from assetapp.workflows.plans.setting import apply_tasks, set_plan

_LOG_STARTS_EVERY_DAYS = 14  # Assumed.


@dataclass(frozen=True)
class ProposedAsset:
    """An asset that a study asks for."""

    field_name: str  # of the form's input for its tag
    label: str
    suggested_tag: str
    values: Values
    curve: list[Values] = field(default_factory=list)
    curve_rpm: float | None = None


def proposed_assets(session: Session, saved: SavedStudy, now: datetime) -> list[ProposedAsset]:
    """The assets that a study asks for. A well comes first, as its pump goes under it."""
    proposed = []
    if saved.design.well and not _existing_well(saved):
        values = {"type": AssetType.WELL, "name": saved.name}
        proposed.append(ProposedAsset("well", _("Well"), f"W-{saved.id:03}", values))
    if saved.design.duty:
        proposed += _proposed_pumps(PumpChoice(session, saved, now))
    return proposed + _proposed_tanks(saved)


def default_library(session: Session, saved: SavedStudy) -> Library | None:
    """The shipped task library that suits the study's pumps."""
    key = "well" if saved.design.well else "centrifugal"
    return session.exec(select(Library).where(Library.shipped_as == key)).first()


def install(
    session: Session,
    saved: SavedStudy,
    tags: Mapping[str, str],
    library: Library | None,
    stamp: Stamp,
) -> list[Asset]:
    """Add each proposed asset that has a tag in `tags`. If any is refused, none is added.

    Each pump gets a plan for each task of the `library`.
    """
    with writing(session):
        _require_no_assets(session, saved)
        assets = []
        well = _existing_well(saved)
        for proposed in proposed_assets(session, saved, stamp.at):
            tag = tags.get(proposed.field_name)
            if not tag:
                continue
            asset = _add_asset(session, saved, proposed, tag=tag, parent=well, stamp=stamp)
            assets.append(asset)
            if asset.type == AssetType.WELL:
                well = asset
            if asset.is_pump and library:
                today = saved.site.today(stamp.at)
                apply_tasks(session, tasks_of(session, library), asset, today, stamp)
        if not assets:
            raise RefusedError(_("Give at least one tag."))

        link_assets(session, saved, [asset.id for asset in assets], stamp)
        pumps = [asset for asset in assets if asset.is_pump]
        if library and saved.design.buffer and pumps:
            _add_plan_to_log_starts(session, pumps[0], saved.design.buffer, stamp)
    return assets


def _require_no_assets(session: Session, saved: SavedStudy) -> None:
    if assets := linked_assets(session, saved):
        tags = display.listed([asset.tag for asset in assets])
        raise RefusedError(_("It already has assets: %(tags)s. Copy it to add others.", tags=tags))


def _add_asset(
    session: Session,
    saved: SavedStudy,
    proposed: ProposedAsset,
    *,
    tag: str,
    parent: Asset | None,
    stamp: Stamp,
) -> Asset:
    place = {"tag": tag, "site_id": saved.site_id, "parent_id": parent.id if parent else None}
    try:
        asset = save_asset(session, None, proposed.values | place, stamp)
    except RefusedError as error:
        raise RefusedError(str(error), proposed.field_name) from None
    if asset.type == AssetType.WELL:
        save_well(session, asset, saved.design.well, stamp)
    if proposed.curve:
        save_curve(session, asset, proposed.curve, proposed.curve_rpm, stamp)
    return asset


def _add_plan_to_log_starts(session: Session, pump: Asset, buffer: Buffer, stamp: Stamp) -> None:
    checks = {
        Buffer.VESSEL: _("Check the vessel's air, and the pressures of cut-in and cut-out"),
        Buffer.WET_WELL: _("Check the wet well's levels"),
    }
    values = {
        "asset_id": pump.id,
        "task": _("Log the set's starts"),
        "every": f"{_LOG_STARTS_EVERY_DAYS} days",
        "first_due": pump.site.today(stamp.at) + timedelta(days=_LOG_STARTS_EVERY_DAYS),
        "checklist": "\n".join([_("Log each pump's start counter"), checks[buffer]]),
    }
    set_plan(session, None, values, stamp)


def _existing_well(saved: SavedStudy) -> Asset | None:
    """The well that the study is about, directly or through a pump that is in it."""
    if saved.asset is None:
        return None
    for asset in (saved.asset, saved.asset.parent):
        if asset and asset.type == AssetType.WELL:
            return asset
    return None


def _proposed_pumps(choice: PumpChoice) -> list[ProposedAsset]:
    saved = choice.saved
    design = saved.design
    nameplate = _nameplate_by_design(choice)
    curve: list[Values] = []
    curve_rpm = None
    if fit := choice.chosen:
        require_suitable(fit)
        is_trimmed = choice.enquiry.adjustment == Adjustment.TRIM
        nameplate["model"] = saved.pump["model"]
        nameplate["notes"] = f"{fit.offer.name}. {choice.adjustment(fit)}."
        nameplate["rated_speed_rpm"] = fit.offer.speed_rpm
        if fit.motor_w > 0:
            nameplate["motor_power_w"] = fit.motor_w
        if not is_trimmed:
            nameplate["variable_speed"] = True
        points = trimmed(fit.offer.points, fit.scale) if is_trimmed else fit.offer.points
        curve = point_values(points)
        curve_rpm = fit.offer.speed_rpm

    duties = [Duty.DUTY] * design.running + [Duty.STANDBY] * design.standby
    return [
        ProposedAsset(
            field_name=f"pump-{letter}",
            label=_("Standby pump") if duty == Duty.STANDBY else _("Duty pump"),
            suggested_tag=_suggested_tag("P", saved, letter, count=len(duties)),
            values=nameplate | {"duty": duty},
            curve=curve,
            curve_rpm=curve_rpm,
        )
        for letter, duty in zip(ascii_uppercase, duties, strict=False)
    ]


def _nameplate_by_design(choice: PumpChoice) -> Values:
    """What the study alone says of each pump."""
    duty = choice.duty
    design = choice.saved.design
    motor_w = duty.motor_w
    if motor_w:
        motor_w = choice.enquiry.motors.standard_w(motor_w)
    values: Values = {
        "type": AssetType.PUMP,
        "name": choice.saved.name,
        "service": design.service.value,
        "rated_flow_m3_s": duty.flow_m3_s,
        "rated_head_m": duty.head_m,
        "motor_power_w": motor_w,
        "phases": duty.phases,
        "variable_speed": duty.variable_speed,
    }
    if not design.running:  # It waits for an emergency, such as a fire.
        values["criticality"] = Criticality.HIGH
    return values


def point_values(points: Sequence[CurvePoint]) -> list[Values]:
    """A curve's points as they are stored, each with only the figures that it has."""
    stored = []
    for point in points:
        stored.append({name: value for name, value in asdict(point).items() if value is not None})
    return stored


def _proposed_tanks(saved: SavedStudy) -> list[ProposedAsset]:
    tanks = saved.design.tanks
    proposed = []
    for letter, tank in zip(ascii_uppercase, tanks, strict=False):
        name = f"{_(tank.name)}, {display.amount(tank.volume_m3, Dimension.VOLUME)}"
        tag = _suggested_tag("T", saved, letter, count=len(tanks))
        values = {"type": AssetType.TANK, "name": name}
        proposed.append(ProposedAsset(f"tank-{letter}", name, tag, values))
    return proposed


def _suggested_tag(prefix: str, saved: SavedStudy, letter: str, *, count: int) -> str:
    """Such as P-007 for study 7's only pump, or P-007A for the first of several."""
    suffix = letter if count > 1 else ""
    return f"{prefix}-{saved.id:03}{suffix}"
