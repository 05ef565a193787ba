"""What a plan and a work order have in common: who does the work, and with which parts."""

from collections.abc import Sequence
from typing import Any

from assetapp.core.language.i18n import _l
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Values
from assetapp.gateways.api.fields import gives, takes
from assetapp.gateways.api.references import asset_id_in_service, assignee_named
from assetapp.gateways.api.schema import Input, Name, Output, about, optional
from assetapp.maintenance.parts.fields import QUANTITY
from assetapp.maintenance.parts.service import needed, parse_needs
from assetapp.workflows.orders.assigning import require_worker

ASSIGNEE = _l("The e-mail address of whoever has the work.")
PARTS = _l("The parts that the work needs.")
_PART = _l("The part number.")


@takes([QUANTITY])
class NewPartNeed(Input):
    part: Name = about(_PART)


@gives([QUANTITY])
class PartNeed(Output):
    part: str = about(_PART)


def part_needs(stored: Sequence[dict[str, Any]]) -> list[PartNeed]:
    return [
        PartNeed.model_validate({"part": part.number, "quantity": quantity})
        for part, quantity in needed(db(), stored)
    ]


class Work(Input):
    assignee: Name | None = optional(ASSIGNEE)
    planned_parts: list[NewPartNeed] = optional(PARTS, max_length=100)

    def resolved(self, assignee_id: int | None = None) -> Values:
        """The values that were given, with ids in place of tags, addresses and part numbers.

        `assignee_id` is whoever has the work at present.
        """
        values = self.given()
        if "asset" in values:
            values["asset_id"] = asset_id_in_service(values.pop("asset"))
        if "assignee" in values:
            email = values.pop("assignee")
            values["assignee_id"] = _worker_id(email, assignee_id) if email else None
        if "planned_parts" in values:
            lines = ["{quantity:f} x {part}".format(**need.given()) for need in self.planned_parts]
            values["planned_parts"] = parse_needs(db(), "\n".join(lines))
        return values


def _worker_id(email: str, present_assignee_id: int | None) -> int:
    """Whoever has the work may keep it, even if they could no longer be given any."""
    user = assignee_named(email)
    if user.id != present_assignee_id:
        require_worker(user)
    return user.id
