"""The exports and import templates of Atlas CMMS, turned into our own rows.

It links assets and places by name, and people by e-mail. What has no field here is kept as text.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import partial

from sqlmodel import func, select

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.fields import Choice, Day, Field, Moment, Number, Text, Values, yes_or_no
from assetapp.core.values.parsing import Conventions, fold
from assetapp.gateways.imports.maintenance import save_orders, save_plans
from assetapp.gateways.imports.records import Records, Rows, require
from assetapp.gateways.imports.register import save_assets, site_of
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.models import Basis
from assetapp.maintenance.plans.service import find_plan
from assetapp.maintenance.work_orders.models import OrderStatus, OrderType, Priority
from assetapp.plant.accounts.models import Role
from assetapp.plant.accounts.service import find_user
from assetapp.plant.assets.fields import TAG
from assetapp.plant.assets.models import Asset, AssetType, Duty, Status
from assetapp.plant.assets.service import find_asset, require_asset, save_asset

_TYPE_WORDS = {
    AssetType.PUMP: "pump|bomba",
    AssetType.MOTOR: "motor",
    AssetType.VALVE: "valve|valvula",
    AssetType.TANK: "tank|tanque|cistern",
    AssetType.WELL: "well|pozo",
    AssetType.PIPE: "pipe|tuberia",
}
_ORDER_WORDS = {
    OrderType.PREVENTIVE: "(?<!non )(?<!no )prevent|inspec",
    OrderType.PREDICTIVE: "predict",
}
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_ByName = dict[str, list[Values]]


def _texts(headers: str) -> list[Field]:
    return [Text(one, one, header=one, longest=20_000, lines=2) for one in headers.split(", ")]


def _choice(header: str, words: dict[str, object], label: str = "") -> Choice:
    options = {value: word for word, value in words.items()}
    return Choice(header, label or header, options, header=header, synonyms=words)


def _translate(rows: Rows, translate: Callable[[Values], Iterator[Values]]) -> None:
    """Put our rows in the place of theirs."""
    rows.source.warn(_("The file was read as one from Atlas CMMS."))
    ours = []
    for number, theirs in rows.good:
        with rows.checking(number):
            for one in translate(dict(theirs)):
                ours.append(
                    (number, {k: value for k, value in one.items() if value not in (None, "")})
                )
    rows.good = ours


def _save_assets(rows: Rows) -> None:
    by_name: _ByName = defaultdict(list)
    for _number, values in rows.good:
        by_name[_line(values.get("Name", "")).lower()].append(values)
    _translate(rows, partial(_asset, rows, by_name))
    save_assets(rows)


def _save_orders(rows: Rows) -> None:
    _translate(rows, partial(_order, rows))
    save_orders(rows)


def _save_plans(rows: Rows) -> None:
    _translate(rows, partial(_plan, rows))
    save_plans(rows)


def _with_the_rest(values: Values, longest: int) -> str:
    """The description, and after it each value that has not been taken."""
    first = values.pop("Description", "")
    rest = (
        f"{name}: {'Yes' if value is True else value}" for name, value in values.items() if value
    )
    return "\n".join(filter(None, [first, *rest]))[:longest]


def _line(text: str, longest: int = 200) -> str:
    return " ".join(text.split())[:longest].strip()


def _asset(rows: Rows, by_name: _ByName, values: Values) -> Iterator[Values]:
    require(values, "Name")
    tag, name, place = _tag(by_name, values), _line(values.pop("Name")), values.get("Location Name")
    values.pop("ID", None)
    parent = None
    if parent_name := values.pop("Parent Asset", None):
        named = by_name.get(_line(parent_name).lower(), [])
        near = [one for one in named if one.get("Location Name") == place] or named
        parent = _tag(by_name, near[0]) if near else _named(rows, parent_name, place).tag
    status, words = values.pop("Status", ""), fold(f"{values.get('Category', '')} {name}")
    if fold(status) not in ("", "operational", "standby"):
        values["Status"] = status
    if values.get("Downtime Duration") == "0":
        del values["Downtime Duration"]
    # "Pump motor" is a motor, but the category, which comes first, is the better witness.
    kinds = (
        kind
        for text in (fold(values.get("Category", "")), words)
        for word in reversed(text.split())
        for kind, stems in _TYPE_WORDS.items()
        if re.fullmatch(f"({stems})(e?s|a)?", word)
    )
    rows.source.warn(
        _("Each asset's name is its tag, and its type was told from its category or name.")
    )
    yield {
        "tag": tag,
        "name": name,
        "type": next(kinds, AssetType.OTHER),
        "parent_id": parent,
        # A part stays at its parent's site, and its own place goes to the notes.
        "site": None if parent else _line(values.pop("Location Name", "")),
        "status": Status.RETIRED if values.pop("Archived", False) else Status.IN_SERVICE,
        "duty": Duty.STANDBY if fold(status) == "standby" else None,
        "serial_number": _line(values.pop("Serial Number", "")),
        "model": _line(values.pop("Model", "")),
        "maker": _line(values.pop("Manufacturer", "")),
        "notes": _with_the_rest(values, 5000),
    }


def _tag(by_name: _ByName, values: Values) -> str:
    """The name, with the ID if that is too long or is not the asset's alone."""
    name = _line(values["Name"])
    if "ID" not in values or (len(name) <= TAG.longest and len(by_name[name.lower()]) == 1):
        return _line(name, TAG.longest)
    suffix = f" #{_line(values['ID'], 20)}"
    return _line(name, TAG.longest - len(suffix)) + suffix


def _named(rows: Rows, name: str, place: str | None) -> Asset:
    query = select(Asset).where(func.lower(Asset.name) == _line(name).lower())
    found: Sequence[Asset] = rows.session.exec(query).all()
    if len(found) > 1:
        found = [one for one in found if fold(one.site.name) == fold(place or "")]
        if len(found) != 1:
            raise RefusedError(_("Several assets are called “%(name)s”.", name=name), "Asset Name")
    return found[0] if found else require_asset(rows.session, _line(name), "Asset Name")


def _work(rows: Rows, values: Values) -> Values:
    """Take out what orders and plans have in common."""
    values.pop("Requires Signature", None)
    place = values.pop("Location Name", None)
    if name := values.pop("Asset Name", None):
        tag = _named(rows, name, place).tag
    else:
        tag = rows.source.options.asset or _stand_in(rows, place)
    email = values.get("Primary User") or values.get("Assigned To", "").partition(",")[0]
    user = find_user(rows.session, email.strip()) if email else None
    if works := bool(user and user.active and user.may(Role.TECHNICIAN)):
        values.pop("Primary User", None)
    elif email:
        rows.source.warn(
            _("%(email)s has no technician's account, so is not assigned.", email=email)
        )
    hours = values.pop("Estimated Duration", None)
    return {
        "asset": tag,
        "assignee_id": email.strip() if works else None,
        "priority": values.pop("Priority", None),
        "estimated_s": hours * 3600 if hours else None,
    }


def _stand_in(rows: Rows, place: str | None) -> str:
    """Work always has an asset here, so a place gets one of its own name."""
    tag = _line(place or _("General"), TAG.longest)
    if find_asset(rows.session, tag) is None:
        site, _changed = site_of(rows, {"site": _line(place or "")}, None, {})
        save_asset(
            rows.session,
            None,
            {"tag": tag, "type": AssetType.OTHER, "site_id": site.id},
            rows.stamp,
        )
    rows.source.warn(_("Work with no asset goes to an asset called “%(tag)s”.", tag=tag))
    return tag


def _order(rows: Rows, values: Values) -> Iterator[Values]:
    status, completed = values.pop("Status", OrderStatus.OPEN), values.pop("Completed On", None)
    if values.pop("Archived", False) and status != OrderStatus.COMPLETED:
        status = OrderStatus.CANCELLED
        rows.source.warn(_("Orders that were archived unfinished are cancelled."))
    category = fold(values.get("Category", ""))
    kinds = (kind for kind, stems in _ORDER_WORDS.items() if re.search(stems, category))
    rows.source.warn(_("An order is taken as corrective unless its category says otherwise."))
    yield _work(rows, values) | {
        "number": f"ATLAS-{_line(values.pop('ID'), 30)}" if "ID" in values else None,
        "title": _line(values.pop("Title", "")),
        "type": next(kinds, OrderType.CORRECTIVE),
        "status": status,
        "due": values.pop("Due Date", None),
        "completed": completed if status == OrderStatus.COMPLETED else None,
        "created_at": values.pop("Date created", None),
        "description": _with_the_rest(values, 50_000),
    }


def _plan(rows: Rows, values: Values) -> Iterator[Values]:
    require(values, "Frequency", "Recurrence Type")
    values.pop("ID", None)
    period, name = values.pop("Recurrence Type"), values.pop("Name", "")
    task, today = _line(values.pop("Title", "") or name, 180), rows.stamp.at.date()
    if not rows.has("Recurrence Based On"):
        message = _(
            "The export has no end dates, weekdays or basis. Each plan was taken as endless and "
            "fixed, on the weekday of its start."
        )
        rows.source.warn(message)
    plan = _work(rows, values)
    if (start := values.pop("Starts On", None)) is None:
        stored = find_plan(rows.session, require_asset(rows.session, plan["asset"]).id, task)
        start = (stored and stored.first_due) or today
        rows.source.warn(_("A new plan with no start is first due today."))
    if (end := values.get("Ends On")) and end >= today:
        rows.source.warn(_("Plans have no end date here: make them inactive when it comes."))
    delay = values.pop("Due Date Delay", None)
    weekdays = _weekdays(values.pop("Days Of Week", "")) if period == "weeks" else []
    plan |= {
        "every": EVERY.parse(f"{values.pop('Frequency')} {period}", Conventions()),
        "basis": values.pop("Recurrence Based On", Basis.FIXED),
        "lead_days": delay,
        "active": not (end and end < today),
        "description": _with_the_rest(values, 50_000),
    }
    for weekday in weekdays or [start.weekday()]:
        yield plan | {
            "task": f"{task} ({_WEEKDAYS[weekday]})" if len(weekdays) > 1 else task,
            "first_due": start + timedelta(days=(weekday - start.weekday()) % 7 + (delay or 0)),
        }


def _weekdays(text: str) -> list[int]:
    known = {name[:3].lower(): number for number, name in enumerate(_WEEKDAYS)}
    try:
        return sorted({known[word[:3]] for word in re.findall(r"\w+", fold(text))})
    except KeyError:
        raise RefusedError(
            _("“%(text)s” is not a list of weekdays.", text=text), "Days Of Week"
        ) from None


_ARCHIVED = yes_or_no("Archived", "Archived", header="Archived")
_WORK = [
    *_texts(
        "ID, Title, Description, Requires Signature, Category, Location Name, Team Name, "
        "Assigned To, Asset Name, Contractors"
    ),
    Text("Primary User", "Primary Worker", header="Primary User"),
    _choice("Priority", {"none": Priority.LOW, **{one.value: one for one in Priority}}),
    Number("Estimated Duration", "Estimated Hours", high=10_000, header="Estimated Duration"),
]
ASSETS = Records(
    [
        *_texts(
            "ID, Name, Description, Status, Location Name, Parent Asset, Area, Barcode, Category, "
            "Primary User, Warranty Expiration Date, Additional Information, Serial Number, "
            "Assigned To, Teams names, Teams, Parts, Vendors, Contractors, Downtime Duration, "
            "Acquisition cost, Model, Manufacturer, Power"
        ),
        _ARCHIVED,
    ],
    [],
    _save_assets,
    marks=["Name", "Location Name", "Parent Asset"],
)
ORDERS = Records(
    [
        *_WORK,
        *_texts("Completed By, Feedback"),
        _choice("Status", {"complete": OrderStatus.COMPLETED, **{s.value: s for s in OrderStatus}}),
        Day("Due Date", "Due Date", header="Due Date"),
        *(Moment(one, one, header=one) for one in ("Completed On", "Date created")),
        _ARCHIVED,
    ],
    [],
    _save_orders,
    marks=["Title", "Asset Name", "Location Name"],
)
PLANS = Records(
    [
        *_WORK,
        *_texts("Name, Days Of Week"),
        *(Day(one, one, header=one) for one in ("Starts On", "Ends On")),
        Number("Frequency", "Frequency", low=1, high=10_000, whole=True, header="Frequency"),
        Number("Due Date Delay", "Due Date Delay", high=366, whole=True, header="Due Date Delay"),
        _choice(
            "Recurrence Type",
            {"daily": "days", "weekly": "weeks", "monthly": "months", "yearly": "years"},
            "Schedule Recurrence Type",
        ),
        _choice(
            "Recurrence Based On", {"scheduled date": Basis.FIXED, "completed date": Basis.FLOATING}
        ),
    ],
    [],
    _save_plans,
    marks=["Asset Name", "Frequency", "Recurrence Type"],
)
