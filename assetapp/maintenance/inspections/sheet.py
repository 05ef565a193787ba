"""An inspection as a form, which carries all that is needed to accept it days later.

Its ticket is signed and holds the user, the asset and the questions. So a sheet that was filled in
with no signal is still taken after the sign-in has expired or the template has been edited.
"""

import secrets
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any
from zlib import crc32

from flask import abort, request
from pydantic import BaseModel

from analytics.signals import COUNTERS
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import Form
from assetapp.core.pages.web import db, load
from assetapp.core.values.fields import Choice, Field, Moment, Number, Text, Upload
from assetapp.core.values.times import Stamp, from_ms, to_ms
from assetapp.maintenance.inspections.guides import ReadingGuide, guide_for
from assetapp.maintenance.inspections.models import Item, ItemKind
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.plant.accounts.access import read_signed_token, sign_token
from assetapp.plant.accounts.models import User
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset
from assetapp.plant.attachments import service as attachments
from assetapp.plant.readings.counters import drop_field
from assetapp.plant.readings.quantities import field_name, value_field

_SIGNING_PURPOSE = "inspection"
_TICKET_LIFETIME = timedelta(days=30)


class Ticket(BaseModel):
    """What a sheet asks, and about which asset."""

    asset_id: int
    round_id: int | None = None
    template_id: int | None = None
    items: list[Item]


class Sheet:
    """The form for a ticket. `token` is the signed ticket, when the sheet has been sent back."""

    def __init__(self, ticket: Ticket, token: str = "") -> None:
        self.ticket = ticket
        self.asset = load(Asset, ticket.asset_id)
        content = ticket.model_dump(mode="json", exclude_defaults=True)
        self.token = token or sign_token(_SIGNING_PURPOSE, content)
        self.items = {input_name(item): item for item in ticket.items}
        self.form = Form(
            self._fields(),
            initial={"key": secrets.token_hex(16)},
            id_prefix=f"stop-{self.asset.id}-",
            csrf=False,  # The ticket does that job.
        )

    @classmethod
    def received(cls) -> tuple[User | None, "Sheet"]:
        """The request's sheet and its user, who is None if they must sign in again.

        Raises 400 for a ticket that we did not sign.
        """
        token = request.form.get("ticket", "")
        user, content = read_signed_token(_SIGNING_PURPOSE, token, _TICKET_LIFETIME)
        if content is None:
            abort(400)
        return user, cls(Ticket.model_validate(content), token)

    def report(self, stamp: Stamp) -> InspectionReport:
        """What the submitted form says."""
        values = self.form.values
        readings = {}
        counter_drops = {}
        photos = []
        answers = []
        for name, item in self.items.items():
            value = values[name]
            if value in (None, ""):
                continue
            if item.signal:
                readings[item.signal] = value
                if drop := values.get(f"{name}-drop"):
                    counter_drops[item.signal] = drop
            elif item.kind == ItemKind.PHOTO:
                photos.append(attachments.check_upload(value, name, photo_only=True))
            else:
                answers.append(_answer(item, value))
        return InspectionReport(
            key=values["key"],
            at=self._taken_at(stamp.at),
            values=readings,
            answers=answers,
            note=values["note"],
            photos=photos,
            drops=counter_drops,
            round_id=self.ticket.round_id,
        )

    def guides(self) -> dict[str, ReadingGuide]:
        """The guide for each reading, by the name of its input."""
        machine = Machine.load(db(), self.asset)
        return {
            name: guide_for(db(), machine, item.signal)
            for name, item in self.items.items()
            if item.signal
        }

    def _fields(self) -> list[Field]:
        questions = [_field(name, item) for name, item in self.items.items()]
        counter_drops = [
            drop_field(name) for name, item in self.items.items() if item.quantity in COUNTERS
        ]
        zone = self.asset.site.zone
        return [
            *questions,
            *counter_drops,
            Text("note", _("Note"), longest=50_000, lines=2),
            Moment("at", _("Taken at"), zone, hint=_("Leave empty for the present time.")),
            Number("taken_ms", _("Taken at"), high=1e14),
            Text("key", "", required=True, longest=64),
        ]

    def _taken_at(self, now: datetime) -> datetime:
        """The time that was typed, or else the phone's time when the sheet was saved."""
        typed: datetime | None = self.form.values["at"]
        if typed:
            return typed
        phone_ms = int(self.form.values["taken_ms"] or to_ms(now))
        # A phone whose clock is ahead cannot have taken it later than now.
        return from_ms(min(phone_ms, to_ms(now)))


def input_name(item: Item) -> str:
    """Named for the question, not its place, so that a draft survives an edit of the template."""
    if item.signal:
        return field_name(item.signal)
    return f"item-{crc32(item.label.encode()):x}"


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
    """An answer in the shape in which `Inspection` stores it."""
    if item.kind == ItemKind.CHECK:
        return {"label": item.label, "passed": value}
    answer = {"label": item.label, "text": value}
    if item.failing:
        answer["passed"] = value not in item.failing
    return answer
