"""What a plan and a work order have in common: who does the work, and with which parts."""

from collections.abc import Sequence
from typing import Any

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Values
from assetapp.gateways.api.fields import gives, takes
from assetapp.gateways.api.references import asset_id_in_service, assignee_named
from assetapp.gateways.api.schema import Input, Name, Output, about, optional
from assetapp.maintenance.parts.fields import QUANTITY
from assetapp.maintenance.parts.service import needed, parse_needs
from assetapp.plant.accounts.models import Role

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
    needs = ({"part": part.number, "quantity": count} for part, count in needed(db(), stored))
    return list(map(PartNeed.model_validate, needs))


class Work(Input):
    assignee: Name | None = optional(ASSIGNEE)
    planned_parts: list[NewPartNeed] = optional(PARTS, max_length=100)

    def resolved(self, assignee_id: int | None = None) -> Values:
        """As `given`, with ids for names. Whoever has the work may keep it, active or not."""
        values = self.given()
        if "asset" in values:
            values["asset_id"] = asset_id_in_service(values.pop("asset"))
        if "assignee" in values:
            user = assignee_named(email) if (email := values.pop("assignee")) else None
            if user and user.id != assignee_id and not (user.active and user.may(Role.TECHNICIAN)):
                message = _("Work goes to an active technician, planner or admin.")
                raise RefusedError(message, "assignee")
            values["assignee_id"] = user.id if user else None
        if "planned_parts" in values:
            lines = ("{quantity:f} x {part}".format(**one.given()) for one in self.planned_parts)
            values["planned_parts"] = parse_needs(db(), "\n".join(lines))
        return values
