"""The inputs of a plan, of a library's task and of a lubrication point."""

from dataclasses import dataclass, replace

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Day, Field, Number, Text, yes_or_no
from assetapp.core.values.parsing import Conventions
from assetapp.maintenance.plans.models import Basis
from assetapp.maintenance.plans.triggers import Triggers
from assetapp.maintenance.work_orders.failures import COMPONENTS
from assetapp.maintenance.work_orders.fields import CHECKLIST, DESCRIPTION, HOURS, PRIORITY, TRADE


@dataclass(frozen=True, kw_only=True)
class Every(Text):
    """A plan's interval. It is stored in one spelling, and shown in the user's language."""

    def parse(self, text: str, conventions: Conventions) -> str:
        return str(Triggers.parse(text))

    def show(self, value: str) -> str:
        return Triggers.parse(value).in_words()

    def fill(self, value: str) -> str:
        return self.show(value) if value else ""


BASES = {Basis.FIXED: _l("Fixed"), Basis.FLOATING: _l("Floating")}
_TASK = Text("task", _l("Task"), header="task", required=True)
EVERY = Every(
    "every",
    _l("Every"),
    header="every",
    required=True,
    hint=_l("Such as 10 days, 500 h, 2000 starts, or “500 h or 6 months” for whichever is first."),
)
_DETAILS: list[Field] = [
    Choice(
        "basis",
        _l("Basis"),
        BASES,
        header="basis",
        required=True,
        hint=_l("Fixed counts from when the work was due. Floating counts from when it was done."),
    ),
    Number(
        "lead_days",
        _l("Lead days"),
        high=366,
        whole=True,
        header="lead days",
        required=True,
        hint=_l("The alert and the work order come this many days before it is due."),
    ),
    PRIORITY,
    TRADE,
    HOURS,
    replace(DESCRIPTION, label=_l("Instructions")),
    CHECKLIST,
    yes_or_no(
        "lubricates", _l("Add the asset's lubrication points to the checklist"), header="lubricates"
    ),
    Choice(
        "renews",
        _l("Item renewed"),
        COMPONENTS,
        header="renews",
        hint=_l("Only if the task always fits a new one. Life data then advises on the interval."),
    ),
]
PLAN_FIELDS: list[Field] = [
    _TASK,
    EVERY,
    Day(
        "first_due",
        _l("First due"),
        header="first due",
        hint=_l("May be empty for hours or starts, which then count from the first reading."),
    ),
    *_DETAILS,
    yes_or_no("active", _l("Active"), header="active"),
]
LIBRARY_TASK_FIELDS: list[Field] = [
    _TASK,
    replace(EVERY, required=False, hint=_l("Empty for a job that is done once.")),
    *_DETAILS,
    yes_or_no("for_standby", _l("Only for standby assets")),
    Text("origin", _l("Origin of the interval")),
]
LUBRICATION_FIELDS: list[Field] = [
    Text("place", _l("Point"), required=True, hint=_l("Such as “Drive-end bearing”.")),
    Text("lubricant", _l("Lubricant"), required=True),
    Text("quantity", _l("Quantity"), longest=40, hint=_l("Such as “15 g” or “to the mark”.")),
    Text(
        "method",
        _l("Method"),
        longest=60,
        suggestions=(_l("grease gun"), _l("oil bath"), _l("oiler"), _l("grease cup")),
    ),
]
