"""The steps by which a work order changes its status."""

from dataclasses import dataclass

from assetapp.core.language.i18n import _l
from assetapp.maintenance.work_orders.models import UNFINISHED, EventKind, OrderStatus
from assetapp.plant.accounts.models import Role


@dataclass(frozen=True, kw_only=True)
class Step:
    """A change of status: its button, the statuses it may start from, and who may take it."""

    label: str
    sources: tuple[OrderStatus, ...]
    target: OrderStatus
    event: EventKind
    role: Role = Role.TECHNICIAN
    needs_reason: bool = False


START = Step(
    label=_l("Start"),
    sources=(OrderStatus.OPEN, OrderStatus.ON_HOLD),
    target=OrderStatus.IN_PROGRESS,
    event=EventKind.STARTED,
)
COMPLETE = Step(
    label=_l("Complete"),
    sources=UNFINISHED,
    target=OrderStatus.COMPLETED,
    event=EventKind.COMPLETED,
)
HOLD = Step(
    label=_l("Hold"),
    sources=(OrderStatus.OPEN, OrderStatus.IN_PROGRESS),
    target=OrderStatus.ON_HOLD,
    event=EventKind.HELD,
    needs_reason=True,
)
HOLD_FOR_SHUTDOWN = Step(
    label=_l("Hold for a shutdown"),
    sources=UNFINISHED,
    target=OrderStatus.ON_HOLD,
    event=EventKind.HELD_FOR_SHUTDOWN,
    role=Role.PLANNER,
    needs_reason=True,
)
CANCEL = Step(
    label=_l("Cancel order"),
    sources=UNFINISHED,
    target=OrderStatus.CANCELLED,
    event=EventKind.CANCELLED,
    role=Role.PLANNER,
    needs_reason=True,
)
REOPEN = Step(
    label=_l("Reopen"),
    sources=(OrderStatus.COMPLETED, OrderStatus.CANCELLED),
    target=OrderStatus.OPEN,
    event=EventKind.REOPENED,
    role=Role.PLANNER,
)
# By their names in addresses and in the API.
STEPS = {
    "start": START,
    "complete": COMPLETE,
    "hold": HOLD,
    "shutdown": HOLD_FOR_SHUTDOWN,
    "cancel": CANCEL,
    "reopen": REOPEN,
}
