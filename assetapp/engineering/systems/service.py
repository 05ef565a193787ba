"""Keeping the description of a system."""

from collections.abc import Mapping

from sqlmodel import Session, col, func, select

from analytics.condition.findings import AlertKind
from analytics.hydraulics.fittings import standard_bores_m
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.systems.layout import bore_of
from assetapp.engineering.systems.models import PumpSystem, Section, SystemCheck, SystemPump
from assetapp.maintenance.alerts.service import keep_stated
from assetapp.plant.assets.models import Asset

_MAX_ROUGHNESS_OF_BORE = 0.2


def find_system(session: Session, name: str) -> PumpSystem | None:
    """The system with that name, whatever its case."""
    query = select(PumpSystem).where(func.lower(PumpSystem.name) == name.lower())
    return session.exec(query).first()


def links_of(session: Session, system: PumpSystem) -> list[SystemPump]:
    """The links to a system's pumps, retired ones too, in the order in which they were added."""
    query = select(SystemPump).where(SystemPump.system_id == system.id)
    return list(session.exec(query.order_by(col(SystemPump.id))))


def save_system(
    session: Session,
    system: PumpSystem | None,
    values: Values,
    trims: Mapping[int, float],
    stamp: Stamp,
) -> PumpSystem:
    """Add or change a system. `trims` has the `SystemPump.trim` of each of its pumps, by id."""
    with writing(session):
        if "name" in values and find_system(session, values["name"]) not in (None, system):
            raise RefusedError(_("There is already a system with that name."), "name")
        pumps = [session.get_one(Asset, asset_id) for asset_id in trims]
        if len({pump.site_id for pump in pumps}) != 1:
            raise RefusedError(_("Choose one or more pumps, all at one site."))
        system = system or PumpSystem(name=values["name"], site_id=pumps[0].site_id)
        audit.save(session, system, {**values, "site_id": pumps[0].site_id}, stamp)
        dropped = [link for link in links_of(session, system) if link.asset_id not in trims]
        _unlink(session, dropped, stamp)
        for pump in pumps:
            _link(session, system, pump, trims[pump.id], stamp)
    return system


def save_section(
    session: Session, system: PumpSystem, section: Section | None, values: Values, stamp: Stamp
) -> Section:
    """Add a section to a system, or change one."""
    with writing(session):
        section = section or Section(system_id=system.id, name=values["name"])
        audit.save(session, section, values, stamp)
        _check_section(section)
    return section


def remove_system(session: Session, system: PumpSystem, stamp: Stamp) -> None:
    """Remove a system with its sections, and clear its alerts. Its pumps stay."""
    with writing(session):
        _unlink(session, links_of(session, system), stamp)
        for section in session.exec(select(Section).where(Section.system_id == system.id)).all():
            audit.remove(session, section, stamp)
        if check := session.get(SystemCheck, system.id):
            session.delete(check)
        session.flush()
        audit.remove(session, system, stamp)


def _link(session: Session, system: PumpSystem, pump: Asset, trim: float, stamp: Stamp) -> None:
    link = session.exec(select(SystemPump).where(SystemPump.asset_id == pump.id)).first()
    if link and link.system_id != system.id:
        name = session.get_one(PumpSystem, link.system_id).name
        raise RefusedError(_("%(tag)s belongs to “%(name)s”.", tag=pump.tag, name=name))
    link = link or SystemPump(system_id=system.id, asset_id=pump.id)
    audit.save(session, link, {"trim": trim}, stamp)


def _unlink(session: Session, links: list[SystemPump], stamp: Stamp) -> None:
    """Take pumps out of their system, and clear the system's alerts that they carry."""
    keep_stated(session, AlertKind.SYSTEM, [link.asset_id for link in links], {}, stamp.at)
    for link in links:
        audit.remove(session, link, stamp)


def _check_section(section: Section) -> None:
    bore_m = bore_of(section)
    if section.nominal_in and bore_m is None:
        sizes = "; ".join(display.precise(size) for size in standard_bores_m(section.schedule))
        raise RefusedError(
            _("That schedule has these sizes: %(sizes)s.", sizes=sizes), "nominal_in"
        )
    has_pipe = section.length_m or section.loss_k or section.from_bore_m or section.fittings
    if has_pipe and bore_m is None:
        raise RefusedError(_("Give the nominal size or the bore."), "nominal_in")
    if bool(section.equipment_loss_m) != bool(section.equipment_flow_m3_s):
        raise RefusedError(_("Give the loss together with its flow."), "equipment_flow_m3_s")
    if not (has_pipe or section.equipment_loss_m):
        raise RefusedError(_("Give a length, a fitting or the loss of some equipment."), "length_m")
    if bore_m and (section.roughness_m or 0) > _MAX_ROUGHNESS_OF_BORE * bore_m:
        raise RefusedError(
            _("That is over a fifth of the bore. Give the bore that is left."), "roughness_m"
        )
    if section.branch and not section.parallel_group:
        raise RefusedError(_("A branch belongs to a parallel group."), "parallel_group")
