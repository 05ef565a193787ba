"""The inputs that the forms of orders and of plans share: the assignee and the parts."""

from collections.abc import Sequence
from typing import Any

from assetapp.core.language.i18n import _, decimal_mark
from assetapp.core.pages.web import db
from assetapp.core.values.fields import Choice, Values
from assetapp.maintenance.parts.service import parse_needs, write_needs
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import user_names


def assignee_choice(assignee_id: int | None) -> Choice:
    """A choice of everyone who can take work, and of the present assignee even if they cannot."""
    names = user_names(db(), Role.TECHNICIAN)
    if assignee_id:
        names[assignee_id] = user_names(db())[assignee_id]
    return Choice("assignee_id", _("Assigned to"), names)


def parts_as_typed(planned_parts: Sequence[dict[str, Any]]) -> Values:
    """A form's initial values for the stored parts: lines such as `2 x 6207-Z`."""
    return {"planned_parts": write_needs(db(), planned_parts, decimal_mark())}


def with_parts_parsed(values: Values) -> Values:
    """A form's values, with the typed parts in the shape in which they are stored."""
    planned_parts = parse_needs(db(), values.get("planned_parts", ""), decimal_mark())
    return values | {"planned_parts": planned_parts}
