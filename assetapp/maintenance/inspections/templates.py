"""What is asked at an asset: a planner's template, or the usual questions for its type."""

from collections.abc import Sequence
from itertools import chain

from sqlmodel import Session, select

from analytics.signals import Quantity, Signal
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, in_every_language
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import Stamp
from assetapp.maintenance.inspections.models import Item, ItemKind, Template
from assetapp.plant.assets.models import Asset, AssetType
from assetapp.plant.readings.points import points_of
from assetapp.plant.readings.quantities import in_order

_MOTOR_SIGNALS = [
    Signal(Quantity.POWER),
    Signal(Quantity.CURRENT),
    Signal(Quantity.VOLTAGE),
    Signal(Quantity.SPEED),
    Signal(Quantity.VIBRATION, "DE-H"),
    Signal(Quantity.VIBRATION, "NDE-H"),
    Signal(Quantity.BEARING_TEMPERATURE, "DE"),
    Signal(Quantity.MOTOR_TEMPERATURE),
    Signal(Quantity.RUN_HOURS),
]
_USUAL_SIGNALS = {
    AssetType.PUMP: [
        Signal(Quantity.FLOW),
        Signal(Quantity.SUCTION_PRESSURE),
        Signal(Quantity.DISCHARGE_PRESSURE),
        Signal(Quantity.LIQUID_TEMPERATURE),
        *_MOTOR_SIGNALS,
    ],
    AssetType.MOTOR: _MOTOR_SIGNALS,
    AssetType.PIPE: [Signal(Quantity.FLOW)],
    AssetType.TANK: [Signal(Quantity.LEVEL)],
    AssetType.WELL: [Signal(Quantity.LEVEL), Signal(Quantity.FLOW)],
}
_ANY_CHECKS = [_l("No leaks"), _l("No corrosion or damage")]
_MACHINE_CHECKS = [
    _l("No unusual noise"),
    _l("Lubrication in order"),
    _l("Guards and bolts secure"),
]
_USUAL_CHECKS = {
    AssetType.PUMP: [_l("No leaks at the seal or joints"), *_MACHINE_CHECKS],
    AssetType.MOTOR: _MACHINE_CHECKS,
    AssetType.VALVE: [*_ANY_CHECKS, _l("Opens and closes freely")],
}


def items_for(session: Session, asset: Asset, template: Template | None) -> list[Item]:
    if template:
        return template.items
    own = [point.signal for point in points_of(session, asset.id)]
    # "Current" is no longer wanted once there are L1 to L3, but a second bearing still is.
    covered = {signal.quantity for signal in own} - {Quantity.VIBRATION}
    usual = [s for s in _USUAL_SIGNALS.get(asset.type, []) if s.quantity not in covered]
    signals = sorted({*own, *usual}, key=in_order)
    return [
        *(Item(kind=ItemKind.READING, quantity=s.quantity, place=s.place) for s in signals),
        *(
            Item(kind=ItemKind.CHECK, label=str(c))
            for c in _USUAL_CHECKS.get(asset.type, _ANY_CHECKS)
        ),
        Item(kind=ItemKind.PHOTO, label=_("Photo")),
    ]


def wordings(label: str) -> set[str]:
    """A check's folded label; of a usual check, in every language in which it may be asked."""
    for check in chain(_ANY_CHECKS, *_USUAL_CHECKS.values()):
        if fold(label) in (found := set(map(fold, in_every_language(check)))):
            return found
    return {fold(label)}


def template_names(session: Session) -> dict[int, str]:
    return {one.id: one.name for one in session.exec(select(Template).order_by(Template.name))}


def check_item(item: Item, earlier: Sequence[Item]) -> None:
    """Raises `RefusedError` with the attribute at fault."""
    if item.kind == ItemKind.READING and item.quantity is None:
        raise RefusedError(_("Choose what is measured."), "quantity")
    if item.kind != ItemKind.READING and not item.label:
        raise RefusedError(_("Write the question."), "label")
    answers = [fold(answer) for answer in (*item.good, *item.failing)]
    if item.kind == ItemKind.CHOICE and (len(answers) < 2 or len(set(answers)) < len(answers)):
        raise RefusedError(_("Give two or more different answers."), "good")

    def identity(one: Item) -> tuple[object, str]:
        return one.quantity, fold(one.place if one.quantity else one.label)

    if identity(item) in map(identity, earlier):
        raise RefusedError(_("That is asked twice."), "quantity" if item.quantity else "label")


def save_template(
    session: Session, template: Template | None, name: str, items: Sequence[Item], stamp: Stamp
) -> Template:
    with writing(session):
        if session.exec(select(Template).where(Template.name == name)).first() not in (
            None,
            template,
        ):
            raise RefusedError(_("There is already a template with that name."), "name")
        if not items:
            raise RefusedError(_("Add at least one item."))
        template = template or Template(name=name)
        questions = [item.model_dump(mode="json", exclude_defaults=True) for item in items]
        audit.save(session, template, {"name": name, "questions": questions}, stamp)
    return template
