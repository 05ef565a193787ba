"""Work by date: the month, the weeks' load by trade, my work, and a feed for calendar programs."""

import calendar
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

import icalendar
from dateutil.relativedelta import relativedelta
from flask import Blueprint, Response, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.files.spreadsheets import Cell
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.listing import Columns, ImportFormat, described, measured, offer
from assetapp.core.pages.web import asked_id, db
from assetapp.core.values import display
from assetapp.core.values.parsing import parse_time
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.maintenance.plans.schedule import Work, agenda
from assetapp.maintenance.work_orders.fields import HOURS, PRIORITY, STATUSES, TRADE
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.access import bearer, me, public, requires, sign
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Site
from assetapp.plant.assets.service import site_names

blueprint = Blueprint("calendar", __name__)
_WEEKS = 8
_FEED = "calendar feed"


def _today() -> date:
    """At the chosen site, or else the first."""
    site = db().get(Site, asked_id("site") or 0) or db().exec(select(Site)).first()
    return site.today(utc_now()) if site else utc_now().date()


def _narrowed(work: Iterable[Work]) -> list[Work]:
    site_id, words = asked_id("site"), request.args.get("q", "").casefold().split()

    def matches(one: Work) -> bool:
        text = f"{one.asset.tag} {one.title} {one.source.trade}".casefold()
        return site_id in (None, one.asset.site_id) and all(word in text for word in words)

    return list(filter(matches, work))


def _work_columns() -> Columns[Work]:
    def of_source(cell: Callable[[Any], Cell]) -> Callable[[Work], Cell]:
        return lambda one: cell(one.source)

    shared = described([PRIORITY, TRADE, HOURS])
    return Columns(
        "calendar",
        {
            _("Due"): lambda one: one.due,
            _("Asset"): lambda one: one.asset.tag,
            _("Title"): lambda one: one.title,
            _("Work order"): lambda one: one.order.number if one.order else None,
            _("Status"): lambda one: STATUSES[one.order.status] if one.order else _("Planned"),
            **{title: of_source(cell) for title, cell in shared.items()},
        },
    )


@blueprint.get("/calendar")
@requires(Role.VIEWER)
def month() -> ResponseReturnValue:
    first = (today := _today()).replace(day=1)
    if text := request.args.get("month"):
        with flashing_refusals():
            first = parse_time(f"{text}-01").date()
    weeks = calendar.Calendar().monthdatescalendar(first.year, first.month)
    by_day: dict[date | None, list[Work]] = defaultdict(list)
    work = _narrowed(agenda(db(), weeks[0][0], weeks[-1][-1], utc_now()))
    for one in work:
        by_day[one.due].append(one)
    return render_template(
        "maintenance/plans/calendar.html",
        files=offer(_work_columns(), lambda: work, of=f"{first:%Y-%m}"),
        first=first,
        neighbours=[f"{first + relativedelta(months=step):%Y-%m}" for step in (-1, 1)],
        weeks=weeks,
        today=today,
        by_day=by_day,
        sites=site_names(db()),
    )


@blueprint.get("/workload")
@requires(Role.VIEWER)
def workload() -> ResponseReturnValue:
    """Columns are the weeks' Mondays, and None for what is overdue or has no date."""
    today = _today()
    mondays = [today + timedelta(days=7 * n - today.weekday()) for n in range(_WEEKS)]
    last = mondays[-1] + timedelta(days=6)
    grid: dict[str, dict[date | None, list[Work]]] = defaultdict(lambda: defaultdict(list))
    for one in _narrowed(agenda(db(), today, last, utc_now(), backlog=True)):
        if one.to_do and (one.due or today) <= last:
            week = (
                one.due - timedelta(days=one.due.weekday())
                if one.due and one.due >= today
                else None
            )
            grid[one.source.trade.lower()][week].append(one)
    hours_s = {
        trade: {
            week: sum(one.source.estimated_s or 0 for one in work) for week, work in row.items()
        }
        for trade, row in grid.items()
    }

    def load_in(week: date | None) -> dict[str, Callable[[str], Cell]]:
        title = display.day(week) if week else _("Overdue or undated")
        return measured(title, Dimension.DURATION, lambda trade: hours_s[trade].get(week) or None)

    cells: dict[str, Callable[[str], Cell]] = {_("Trade"): lambda trade: trade or _("No trade")}
    for week in [None, *mondays]:
        cells |= load_in(week)
    return render_template(
        "maintenance/plans/workload.html",
        files=offer(Columns("workload", cells), lambda: sorted(grid)),
        columns=[None, *mondays],
        grid=dict(sorted(grid.items())),
        hours_s=hours_s,
        most_s=max((s for row in hours_s.values() for s in row.values()), default=0),
        sites=site_names(db()),
    )


@blueprint.get("/my-work")
@requires(Role.VIEWER)
def my_work() -> ResponseReturnValue:
    orders = unfinished_orders(db())
    lists = {
        "mine": [order for order in orders if order.assignee_id == me().id],
        "unassigned": [order for order in orders if order.assignee_id is None],
        "reported": [o for o in orders if o.created_by_id == me().id and o.assignee_id != me().id],
    }
    files = {
        name: offer(ImportFormat("work-orders", name), found.copy) for name, found in lists.items()
    }
    return render_template(
        "maintenance/plans/my_work.html",
        **lists,
        files=files,
        feeds={
            scope: url_for(".feed", token=sign(_FEED, scope), _external=True)
            for scope in ("mine", "all")
        },
    )


@blueprint.get("/calendar/<token>.ics")
@public
def feed(token: str) -> ResponseReturnValue:
    """Calendar programs cannot sign in, so the link is the key. 404 once its user's is changed."""
    user, scope = bearer(_FEED, token)
    if user is None:
        abort(404)
    read_as(db(), user)
    now = utc_now()
    feed = icalendar.Calendar(
        {"prodid": "-//assetapp//work//EN", "version": "2.0", "x-wr-calname": "assetapp"}
    )
    for one in agenda(
        db(), now.date() - timedelta(days=1), now.date() + timedelta(days=90), now, backlog=True
    ):
        if one.due and one.to_do and (scope == "all" or one.source.assignee_id == user.id):
            event = icalendar.Event()
            name = f"order-{one.order.id}" if one.order else f"plan-{one.source.id}-{one.due}"
            event.add("uid", f"{name}@{request.host}")
            event.add("dtstamp", now)
            event.add("dtstart", one.due)
            event.add("dtend", one.due + timedelta(days=1))
            event.add("summary", f"{one.asset.tag}: {one.title}")
            event.add("location", one.asset.site.name)
            if one.order:
                event.add("url", url_for("overview.order", order_id=one.order.id, _external=True))
            feed.add_component(event)
    return Response(feed.to_ical(), mimetype="text/calendar")
