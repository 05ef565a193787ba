"""Atlas's work orders and preventive maintenance, as our orders and plans."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Choice, Day, Moment, Number, Text, Values
from assetapp.core.values.parsing import Conventions, normalise_name
from assetapp.gateways.imports.atlas.translation import (
    ARCHIVED,
    asset_named,
    leftovers_as_text,
    one_line,
    text_fields,
    translate_rows,
)
from assetapp.gateways.imports.maintenance import save_orders, save_plans
from assetapp.gateways.imports.records import Records, Rows, require
from assetapp.gateways.imports.register import save_row_site
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.models import Basis
from assetapp.maintenance.plans.service import find_plan
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, Priority
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import find_user
from assetapp.plant.assets.fields import TAG
from assetapp.plant.assets.models import AssetType
from assetapp.plant.assets.service import find_asset, require_asset, save_asset

_ORDER_TYPE_WORDS = {
    OrderType.PREVENTIVE: "(?<!non )(?<!no )prevent|inspec",
    OrderType.PREDICTIVE: "predict",
}
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_MAX_DESCRIPTION_LENGTH = 50_000
_MAX_ID_LENGTH = 30
_MAX_TASK_LENGTH = 180  # which leaves room for a weekday


def _save_orders(rows: Rows) -> None:
    translate_rows(rows, partial(_translate_order, rows))
    save_orders(rows)


def _save_plans(rows: Rows) -> None:
    translate_rows(rows, partial(_translate_plan, rows))
    save_plans(rows)


def _take_common_values(rows: Rows, values: Values) -> Values:
    """Take out what orders and plans have in common, and return it under our names."""
    values.pop("Requires Signature", None)
    place = values.pop("Location Name", None)
    if asset_name := values.pop("Asset Name", None):
        tag = asset_named(rows, asset_name, place).tag
    else:
        tag = rows.source.options.asset or _tag_for_place(rows, place)
    hours = values.pop("Estimated Duration", None)
    return {
        "asset": tag,
        "assignee_id": _take_assignee(rows, values),
        "priority": values.pop("Priority", None),
        "estimated_s": hours * 3600 if hours else None,
    }


def _take_assignee(rows: Rows, values: Values) -> str | None:
    """The e-mail address of the main worker, if that person can be given work here."""
    first_assigned = values.get("Assigned To", "").split(",")[0]
    email: str = values.get("Primary User") or first_assigned
    if not email:
        return None
    user = find_user(rows.session, email.strip())
    if user and user.active and user.may(Role.TECHNICIAN):
        values.pop("Primary User", None)
        return email.strip()
    rows.source.warn(_("%(email)s has no technician's account, so is not assigned.", email=email))
    return None


def _tag_for_place(rows: Rows, place: str | None) -> str:
    """The tag of an asset that stands for a place. It is made if need be, as all work needs one."""
    tag = one_line(place or _("General"), TAG.longest)
    if find_asset(rows.session, tag) is None:
        site_values = {"site": one_line(place or "")}
        site, _changed = save_row_site(rows, site_values, relative=None, earlier_values={})
        asset_values = {"tag": tag, "type": AssetType.OTHER, "site_id": site.id}
        save_asset(rows.session, None, asset_values, rows.stamp)
    rows.source.warn(_("Work with no asset goes to an asset called “%(tag)s”.", tag=tag))
    return tag


def _translate_order(rows: Rows, values: Values) -> Iterator[Values]:
    status = values.pop("Status", OrderStatus.OPEN)
    completed = values.pop("Completed On", None)
    is_archived = values.pop("Archived", False)
    if is_archived and status != OrderStatus.COMPLETED:
        status = OrderStatus.CANCELLED
        rows.source.warn(_("Orders that were archived unfinished are cancelled."))
    rows.source.warn(_("An order is taken as corrective unless its category says otherwise."))

    order = _take_common_values(rows, values)
    if "ID" in values:
        order["number"] = f"ATLAS-{one_line(values.pop('ID'), _MAX_ID_LENGTH)}"
    order |= {
        "title": one_line(values.pop("Title", "")),
        "type": _order_type(values.get("Category", "")),
        "status": status,
        "due": values.pop("Due Date", None),
        "completed": completed if status == OrderStatus.COMPLETED else None,
        "created_at": values.pop("Date created", None),
    }
    yield order | {"description": leftovers_as_text(values, _MAX_DESCRIPTION_LENGTH)}


def _order_type(category: str) -> OrderType:
    for order_type, stems in _ORDER_TYPE_WORDS.items():
        if re.search(stems, normalise_name(category)):
            return order_type
    return OrderType.CORRECTIVE


def _translate_plan(rows: Rows, values: Values) -> Iterator[Values]:
    """Our plans for a row of Atlas: one, or one for each weekday if it names several."""
    require(values, "Frequency", "Recurrence Type")
    values.pop("ID", None)
    period = values.pop("Recurrence Type")
    name = values.pop("Name", "")
    task = one_line(values.pop("Title", "") or name, _MAX_TASK_LENGTH)
    if not rows.has("Recurrence Based On"):
        message = _(
            "The export has no end dates, weekdays or basis. Each plan was taken as endless and "
            "fixed, on the weekday of its start."
        )
        rows.source.warn(message)

    plan = _take_common_values(rows, values)
    start = values.pop("Starts On", None) or _default_start(rows, plan["asset"], task)
    end = values.get("Ends On")
    has_ended = end is not None and end < rows.stamp.at.date()
    if end and not has_ended:
        rows.source.warn(_("Plans have no end date here: make them inactive when it comes."))
    delay_days = values.pop("Due Date Delay", None)
    weekdays = _parse_weekdays(values.pop("Days Of Week", "")) if period == "weeks" else []
    plan |= {
        "every": EVERY.parse(f"{values.pop('Frequency')} {period}", Conventions()),
        "basis": values.pop("Recurrence Based On", Basis.FIXED),
        "lead_days": delay_days,
        "active": not has_ended,
    }
    plan["description"] = leftovers_as_text(values, _MAX_DESCRIPTION_LENGTH)

    for weekday in weekdays or [start.weekday()]:
        days_to_weekday = (weekday - start.weekday()) % 7
        yield plan | {
            "task": f"{task} ({_WEEKDAYS[weekday]})" if len(weekdays) > 1 else task,
            "first_due": start + timedelta(days=days_to_weekday + (delay_days or 0)),
        }


def _default_start(rows: Rows, asset_tag: str, task: str) -> date:
    """The start of a plan whose row has none: that of the stored plan, or else today."""
    stored = find_plan(rows.session, require_asset(rows.session, asset_tag).id, task)
    rows.source.warn(_("A new plan with no start is first due today."))
    if stored and stored.first_due:
        return stored.first_due
    return rows.stamp.at.date()


def _parse_weekdays(text: str) -> list[int]:
    """The weekdays in a list of their English names, with 0 for Monday."""
    weekday_of = {name[:3].lower(): weekday for weekday, name in enumerate(_WEEKDAYS)}
    try:
        return sorted({weekday_of[word[:3]] for word in re.findall(r"\w+", normalise_name(text))})
    except KeyError:
        message = _("“%(text)s” is not a list of weekdays.", text=text)
        raise RefusedError(message, "Days Of Week") from None


def _choice(header: str, value_of_word: dict[str, object], label: str = "") -> Choice:
    options = {value: word for word, value in value_of_word.items()}
    return Choice(header, label or header, options, header=header, synonyms=value_of_word)


_PRIORITIES = {priority.value: priority for priority in Priority}
_STATUSES = {status.value: status for status in OrderStatus}
_COMMON_FIELDS = [
    *text_fields(
        "ID, Title, Description, Requires Signature, Category, Location Name, Team Name, "
        "Assigned To, Asset Name, Contractors"
    ),
    Text("Primary User", "Primary Worker", header="Primary User"),
    _choice("Priority", {"none": Priority.LOW, **_PRIORITIES}),
    Number("Estimated Duration", "Estimated Hours", high=10_000, header="Estimated Duration"),
]
ORDERS = Records(
    fields=[
        *_COMMON_FIELDS,
        *text_fields("Completed By, Feedback"),
        _choice("Status", {"complete": OrderStatus.COMPLETED, **_STATUSES}),
        Day("Due Date", "Due Date", header="Due Date"),
        Moment("Completed On", "Completed On", header="Completed On"),
        Moment("Date created", "Date created", header="Date created"),
        ARCHIVED,
    ],
    needed=[],
    save=_save_orders,
    recognised_by=["Title", "Asset Name", "Location Name"],
)
PLANS = Records(
    fields=[
        *_COMMON_FIELDS,
        *text_fields("Name, Days Of Week"),
        Day("Starts On", "Starts On", header="Starts On"),
        Day("Ends On", "Ends On", header="Ends On"),
        Number("Frequency", "Frequency", low=1, high=10_000, whole=True, header="Frequency"),
        Number("Due Date Delay", "Due Date Delay", high=366, whole=True, header="Due Date Delay"),
        _choice(
            "Recurrence Type",
            {"daily": "days", "weekly": "weeks", "monthly": "months", "yearly": "years"},
            label="Schedule Recurrence Type",
        ),
        _choice(
            "Recurrence Based On", {"scheduled date": Basis.FIXED, "completed date": Basis.FLOATING}
        ),
    ],
    needed=[],
    save=_save_plans,
    recognised_by=["Asset Name", "Frequency", "Recurrence Type"],
)
