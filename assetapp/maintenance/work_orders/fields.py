"""The inputs of a work order, and the names of its types, statuses and events."""

from assetapp.core.language.i18n import _l
from assetapp.core.values.fields import Choice, Day, Field, Number, Text, yes_or_no
from assetapp.core.values.units import Dimension
from assetapp.maintenance.work_orders.models import EventKind, OrderStatus, OrderType, Priority

TYPES = {
    OrderType.CORRECTIVE: _l("Corrective"),
    OrderType.PREVENTIVE: _l("Preventive"),
    OrderType.PREDICTIVE: _l("Predictive"),
}
STATUSES = {
    OrderStatus.OPEN: _l("Open"),
    OrderStatus.IN_PROGRESS: _l("In progress"),
    OrderStatus.ON_HOLD: _l("On hold"),
    OrderStatus.COMPLETED: _l("Completed"),
    OrderStatus.CANCELLED: _l("Cancelled"),
}
PRIORITIES = {
    Priority.LOW: _l("Low"),
    Priority.MEDIUM: _l("Medium"),
    Priority.HIGH: _l("High"),
    Priority.URGENT: _l("Urgent"),
}
EVENTS = {
    EventKind.CREATED: _l("Created"),
    EventKind.EDITED: _l("Edited"),
    EventKind.ASSIGNED: _l("Assigned"),
    EventKind.STARTED: _l("Started"),
    EventKind.HELD: _l("Put on hold"),
    EventKind.COMPLETED: _l("Completed"),
    EventKind.CANCELLED: _l("Cancelled"),
    EventKind.REOPENED: _l("Reopened"),
    EventKind.DEFERRED: _l("Deferred"),
    EventKind.HELD_FOR_SHUTDOWN: _l("Held for a shutdown"),
    EventKind.COMMENTED: _l("Comment"),
    EventKind.TICKED: _l("Checklist"),
    EventKind.COSTED: _l("Costs"),
}

MAX_LABOUR_S = 1000 * 3600  # in one booking

NUMBER = Text("number", _l("Number"), header="number", longest=60)
TRADE = Text(
    "trade",
    _l("Trade"),
    header="trade",
    longest=60,
    suggestions=(_l("mechanic"), _l("electrician"), _l("operator"), _l("instrument technician")),
)
HOURS = Number(
    "estimated_s", _l("Estimated work"), Dimension.DURATION, high=10_000 * 3600, header="hours"
)
PRIORITY = Choice("priority", _l("Priority"), PRIORITIES, header="priority", required=True)
DESCRIPTION = Text("description", _l("Description"), header="description", longest=50_000, lines=4)
CHECKLIST = Text(
    "checklist",
    _l("Checklist"),
    header="checklist",
    longest=20_000,
    lines=4,
    hint=_l("One step a line."),
)
RESTRICTED = yes_or_no(
    "restricted",
    _l("Restricted"),
    header="restricted",
    hint=_l("Seen only by planners, admins and the assignee."),
)
ORDER_FIELDS: list[Field] = [
    Text("title", _l("Title"), header="title", required=True),
    Choice("type", _l("Type"), TYPES, header="type", required=True),
    PRIORITY,
    Day("due", _l("Due"), header="due"),
    TRADE,
    HOURS,
    DESCRIPTION,
    CHECKLIST,
]
