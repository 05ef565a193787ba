"""An inspection as a form, which carries all that is needed to accept it days later.

Its ticket is signed and holds the user, the asset and the questions. So a sheet that was filled in
with no signal is still taken after the sign-in has expired or the template has been edited.
"""

import secrets
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any
from zlib import crc32

from flask import abort, request
from pydantic import BaseModel

from analytics.signals import COUNTERS, Quantity, Signal
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load
from assetapp.core.values import display
from assetapp.core.values.fields import Choice, Field, Moment, Number, Text, Upload
from assetapp.core.values.times import Stamp, from_ms, to_ms
from assetapp.core.values.units import Dimension, shown_unit
from assetapp.maintenance.inspections.models import Item, ItemKind
from assetapp.maintenance.inspections.service import Report
from assetapp.plant.accounts.access import bearer, sign
from assetapp.plant.accounts.models import User
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments import service as attachments
from assetapp.plant.readings.counters import drop_field
from assetapp.plant.readings.points import find_point, limit_of
from assetapp.plant.readings.quantities import QUANTITIES, field_name, shown, value_field
from assetapp.plant.readings.queries import last_reading

_PURPOSE = "inspection"
_TICKET_LASTS = timedelta(days=30)
# A value is far off when it is half or twice the last one, and differs by more than this.
_NOISE = {Dimension.PRESSURE: 0.3e5, Dimension.VELOCITY: 1e-3, Dimension.HEIGHT: 1.0}
_FAR_KELVIN = 20


class Ticket(BaseModel):
    asset_id: int
    round_id: int | None = None
    template_id: int | None = None
    items: list[Item]


@dataclass(frozen=True)
class Guide:
    """What is shown beside a reading, and the data with which the phone doubts a value."""

    hint: str
    data: dict[str, Any]


class Sheet:
    def __init__(self, ticket: Ticket, token: str = "") -> None:
        self.ticket, self.asset = ticket, load(Asset, ticket.asset_id)
        self.token = token or sign(_PURPOSE, ticket.model_dump(mode="json", exclude_defaults=True))
        self.items = {input_name(item): item for item in ticket.items}
        counters = [name for name, item in self.items.items() if item.quantity in COUNTERS]
        self.form = Form(
            [
                *(_field(name, item) for name, item in self.items.items()),
                *(drop_field(name) for name in counters),
                Text("note", _("Note"), longest=50_000, lines=2),
                Moment(
                    "at",
                    _("Taken at"),
                    self.asset.site.zone,
                    hint=_("Leave empty for the present time."),
                ),
                Number("taken_ms", _("Taken at"), high=1e14),
                Text("key", "", required=True, longest=64),
            ],
            initial={"key": secrets.token_hex(16)},
            id_prefix=f"stop-{self.asset.id}-",
            csrf=False,  # The ticket does that job.
        )

    @classmethod
    def received(cls) -> tuple[User | None, "Sheet"]:
        """The sheet in the request, and whose it is, unless they have to sign in again."""
        token = request.form.get("ticket", "")
        user, content = bearer(_PURPOSE, token, _TICKET_LASTS)
        if content is None:
            abort(400)
        return user, cls(Ticket.model_validate(content), token)

    def report(self, stamp: Stamp) -> Report:
        """What the submitted form says."""
        values = self.form.values
        given = {name: item for name, item in self.items.items() if values[name] not in (None, "")}
        signals = {name: item.signal for name, item in given.items() if item.signal}
        photos = [name for name, item in given.items() if item.kind == ItemKind.PHOTO]
        # A phone whose clock is ahead cannot have taken it later than now.
        taken = from_ms(min(int(values["taken_ms"] or to_ms(stamp.at)), to_ms(stamp.at)))
        return Report(
            key=values["key"],
            at=values["at"] or taken,
            values={signal: values[name] for name, signal in signals.items()},
            answers=[
                _answer(item, values[n])
                for n, item in given.items()
                if not (item.signal or n in photos)
            ],
            note=values["note"],
            photos=[attachments.check(values[name], name, photo_only=True) for name in photos],
            drops={s: drop for name, s in signals.items() if (drop := values.get(f"{name}-drop"))},
            round_id=self.ticket.round_id,
        )

    def guides(self) -> dict[str, Guide]:
        machine = Machine.load(db(), self.asset)
        return {
            name: _guide(machine, item.signal) for name, item in self.items.items() if item.signal
        }


def input_name(item: Item) -> str:
    """Named for the question, not its place, so that a draft survives an edit of the template."""
    return field_name(item.signal) if item.signal else f"item-{crc32(item.label.encode()):x}"


def _field(name: str, item: Item) -> Field:
    if item.signal:
        number = value_field(name, item.signal, required=item.required)
        return replace(number, label=item.label or number.label)
    if item.kind == ItemKind.CHECK:
        return Choice(name, item.label, {True: _("OK"), False: _("Not OK")}, required=item.required)
    if item.kind == ItemKind.CHOICE:
        options = {answer: answer for answer in (*item.good, *item.failing)}
        return Choice(name, item.label, options, required=item.required, prompt=True)
    if item.kind == ItemKind.PHOTO:
        return Upload(name, item.label, required=item.required, accept=attachments.PHOTO_TYPES)
    return Text(name, item.label, required=item.required, longest=5000, lines=2)


def _answer(item: Item, value: Any) -> dict[str, Any]:
    if item.kind == ItemKind.CHECK:
        return {"label": item.label, "passed": value}
    verdict = {"passed": value not in item.failing} if item.failing else {}
    return {"label": item.label, "text": value, **verdict}


# Spelt out until the point has a reading.
_PLACES = {
    "DE": _l("At the drive end"),
    "DE-H": _l("At the drive end, horizontally"),
    "NDE-H": _l("At the non-drive end, horizontally"),
}


def _guide(machine: Machine, signal: Signal) -> Guide:
    point = find_point(db(), machine.asset.id, signal)
    last = last_reading(db(), point.id) if point else None
    limit = limit_of(machine, point) if point else machine.default_limit(signal)
    quantity, field = signal.quantity, value_field("", signal)
    hints, bounds = [], {"least": field.low, "most": field.high}
    if last:
        when = display.moment(last.time_ms, machine.asset.site.zone)
        value = shown(quantity, last.value, as_typed=quantity in COUNTERS)
        hints.append(_("Last %(value)s on %(time)s", value=value, time=when))
    elif signal.place in _PLACES:
        hints.append(str(_PLACES[signal.place]))
    if limit:
        hints.append(_("limit %(value)s", value=shown(quantity, limit.warning)))
    data: dict[str, Any] = {}
    if last and quantity in COUNTERS:
        bounds["low"] = last.value
        data = {
            "data-counted-at": last.time_ms,
            "data-hourly": 1 if quantity == Quantity.RUN_HOURS else 120,
        }
    elif last and last.value:
        bounds["low"], bounds["high"] = _near(QUANTITIES[quantity].dimension, last.value)
    elif high := _most_likely(signal, limit.warning if limit else None):
        bounds["high"] = high
    unit = shown_unit(field.dimension)
    data |= {f"data-{name}": display.exact(unit.from_si(value)) for name, value in bounds.items()}
    return Guide(" · ".join(hints), data)


def _near(dimension: Dimension, last: float) -> tuple[float, float]:
    if dimension == Dimension.TEMPERATURE:
        return last - _FAR_KELVIN, last + _FAR_KELVIN
    noise = _NOISE.get(dimension, 0.0)
    return min(last / 2, last * 2, last - noise), max(last / 2, last * 2, last + noise)


def _most_likely(signal: Signal, warning: float | None) -> float | None:
    """With no last value to go by: twice the limit, or what kPa typed as bar would exceed."""
    if QUANTITIES[signal.quantity].dimension == Dimension.PRESSURE:
        return 50e5
    return 2 * warning if warning else None
