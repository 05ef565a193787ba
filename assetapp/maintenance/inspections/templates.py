"""What is asked at an asset: a planner's template, or the usual questions for its type."""

from collections.abc import Sequence
from itertools import chain

from sqlmodel import Session, select

from analytics.signals import Quantity, Signal
from assetapp.core.database import audit
from assetapp.core.database.transactions import writing
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l, in_every_language
from assetapp.core.values.parsing import normalise_name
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
    """A template's questions or, with none, the usual readings and checks for the asset."""
    if template:
        return template.items
    readings = [
        Item(kind=ItemKind.READING, quantity=signal.quantity, place=signal.place)
        for signal in _signals_to_read(session, asset)
    ]
    checks = [
        Item(kind=ItemKind.CHECK, label=str(check))
        for check in _USUAL_CHECKS.get(asset.type, _ANY_CHECKS)
    ]
    return [*readings, *checks, Item(kind=ItemKind.PHOTO, label=_("Photo"))]


def _signals_to_read(session: Session, asset: Asset) -> list[Signal]:
    """The asset's own measuring points, and the usual ones for quantities that it lacks."""
    own = {point.signal for point in points_of(session, asset.id)}
    # A plain "Current" is not wanted beside L1 to L3, but a second bearing's vibration is.
    covered = {signal.quantity for signal in own} - {Quantity.VIBRATION}
    usual = _USUAL_SIGNALS.get(asset.type, [])
    lacking = {signal for signal in usual if signal.quantity not in covered}
    return sorted(own | lacking, key=in_order)


def wordings(label: str) -> set[str]:
    """The folded labels that mean the same check. A usual check has one in each language."""
    for check in chain(_ANY_CHECKS, *_USUAL_CHECKS.values()):
        translations = {normalise_name(text) for text in in_every_language(check)}
        if normalise_name(label) in translations:
            return translations
    return {normalise_name(label)}


def template_names(session: Session) -> dict[int, str]:
    templates = session.exec(select(Template).order_by(Template.name))
    return {template.id: template.name for template in templates}


def check_item(item: Item, earlier_items: Sequence[Item]) -> None:
    """Refuse an incomplete or repeated question. The error names the attribute at fault."""
    if item.kind == ItemKind.READING and item.quantity is None:
        raise RefusedError(_("Choose what is measured."), "quantity")
    if item.kind != ItemKind.READING and not item.label:
        raise RefusedError(_("Write the question."), "label")
    if item.kind == ItemKind.CHOICE:
        answers = [normalise_name(answer) for answer in (*item.good, *item.failing)]
        if len(answers) < 2 or len(set(answers)) < len(answers):
            raise RefusedError(_("Give two or more different answers."), "good")
    if any(_asks_the_same(item, earlier) for earlier in earlier_items):
        raise RefusedError(_("That is asked twice."), "quantity" if item.quantity else "label")


def _asks_the_same(item: Item, other: Item) -> bool:
    if item.quantity != other.quantity:
        return False
    if item.quantity:
        return normalise_name(item.place) == normalise_name(other.place)
    return normalise_name(item.label) == normalise_name(other.label)


def save_template(
    session: Session, template: Template | None, name: str, items: Sequence[Item], stamp: Stamp
) -> Template:
    with writing(session):
        namesake = session.exec(select(Template).where(Template.name == name)).first()
        if namesake and namesake is not template:
            raise RefusedError(_("There is already a template with that name."), "name")
        if not items:
            raise RefusedError(_("Add at least one item."))
        template = template or Template(name=name)
        questions = [item.model_dump(mode="json", exclude_defaults=True) for item in items]
        audit.save(session, template, {"name": name, "questions": questions}, stamp)
    return template
