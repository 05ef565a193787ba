"""Work by date: the month, the weeks' load by trade, my work, and a feed for calendar programs."""

import calendar
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from typing import Any

import icalendar
from dateutil.relativedelta import relativedelta
from flask import Blueprint, Response, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import select

from assetapp.core.files.spreadsheets import Cell
from assetapp.core.language.i18n import _
from assetapp.core.pages.forms import flashing_refusals
from assetapp.core.pages.listing import (
    Columns,
    ImportFormat,
    field_columns,
    measured_column,
    offer_export,
)
from assetapp.core.pages.web import asked_id, db
from assetapp.core.values import display
from assetapp.core.values.parsing import parse_time
from assetapp.core.values.times import utc_now
from assetapp.core.values.units import Dimension
from assetapp.maintenance.plans.schedule import Work, agenda
from assetapp.maintenance.work_orders.fields import HOURS, PRIORITY, STATUSES, TRADE
from assetapp.maintenance.work_orders.service import unfinished_orders
from assetapp.maintenance.work_orders.visibility import read_as
from assetapp.plant.accounts.access import (
    acting_user,
    public,
    read_signed_token,
    requires,
    sign_token,
)
from assetapp.plant.accounts.models import Role
from assetapp.plant.assets.models import Site
from assetapp.plant.assets.service import site_names

blueprint = Blueprint("calendar", __name__)
_WORKLOAD_WEEKS = 8
_FEED_DAYS = 90
_SIGNING_PURPOSE = "calendar feed"
# A column of the workload: the week's Monday, or None for what is overdue or has no date.
Week = date | None


def _today() -> date:
    """Today's date at the site that the address names, or else at the first site."""
    site = db().get(Site, asked_id("site") or 0) or db().exec(select(Site)).first()
    return site.today(utc_now()) if site else utc_now().date()


def _searched_for(jobs: Iterable[Work]) -> list[Work]:
    """The jobs that match the site and the search words in the address."""
    site_id = asked_id("site")
    words = request.args.get("q", "").casefold().split()

    def matches(job: Work) -> bool:
        text = f"{job.asset.tag} {job.title} {job.source.trade}".casefold()
        return site_id in (None, job.asset.site_id) and all(word in text for word in words)

    return [job for job in jobs if matches(job)]


@blueprint.get("/calendar")
@requires(Role.VIEWER)
def month() -> ResponseReturnValue:
    today = _today()
    first = today.replace(day=1)
    if asked_month := request.args.get("month"):
        with flashing_refusals():
            first = parse_time(f"{asked_month}-01").date()
    weeks = calendar.Calendar().monthdatescalendar(first.year, first.month)
    jobs = _searched_for(agenda(db(), weeks[0][0], weeks[-1][-1], utc_now()))
    jobs_by_day: dict[date | None, list[Work]] = defaultdict(list)
    for job in jobs:
        jobs_by_day[job.due].append(job)
    return render_template(
        "maintenance/plans/calendar.html",
        files=offer_export(_month_columns(), lambda: jobs, of=f"{first:%Y-%m}"),
        first=first,
        neighbours=[f"{first + relativedelta(months=step):%Y-%m}" for step in (-1, 1)],
        weeks=weeks,
        today=today,
        by_day=jobs_by_day,
        sites=site_names(db()),
    )


def _month_columns() -> Columns[Work]:
    def of_source(cell: Callable[[Any], Cell]) -> Callable[[Work], Cell]:
        return lambda job: cell(job.source)

    cells: dict[str, Callable[[Work], Cell]] = {
        _("Due"): lambda job: job.due,
        _("Asset"): lambda job: job.asset.tag,
        _("Title"): lambda job: job.title,
        _("Work order"): lambda job: job.order.number if job.order else None,
        _("Status"): lambda job: STATUSES[job.order.status] if job.order else _("Planned"),
    }
    # An order and a plan both have these fields.
    for title, cell in field_columns([PRIORITY, TRADE, HOURS]).items():
        cells[title] = of_source(cell)
    return Columns("calendar", cells)


@blueprint.get("/workload")
@requires(Role.VIEWER)
def workload() -> ResponseReturnValue:
    """The estimated hours of the coming weeks' work, with a row for each trade."""
    today = _today()
    mondays = [_monday_of(today) + timedelta(weeks=week) for week in range(_WORKLOAD_WEEKS)]
    weeks: list[Week] = [None, *mondays]
    last_day = mondays[-1] + timedelta(days=6)

    grid: dict[str, dict[Week, list[Work]]] = defaultdict(lambda: defaultdict(list))
    for job in _searched_for(agenda(db(), today, last_day, utc_now(), backlog=True)):
        if not job.to_do:
            continue
        trade = job.source.trade.lower()
        if job.due is None or job.due < today:
            grid[trade][None].append(job)
        elif job.due <= last_day:
            grid[trade][_monday_of(job.due)].append(job)

    load_s: dict[str, dict[Week, float]] = {}
    peak_load_s = 0.0
    for trade, jobs_by_week in grid.items():
        load_s[trade] = {week: _estimated_s(jobs) for week, jobs in jobs_by_week.items()}
        peak_load_s = max(peak_load_s, *load_s[trade].values())

    return render_template(
        "maintenance/plans/workload.html",
        files=offer_export(_workload_columns(weeks, load_s), lambda: sorted(grid)),
        columns=weeks,
        grid=dict(sorted(grid.items())),
        load_s=load_s,
        peak_load_s=peak_load_s,
        sites=site_names(db()),
    )


def _monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def _estimated_s(jobs: Iterable[Work]) -> float:
    return sum(job.source.estimated_s or 0 for job in jobs)


def _workload_columns(weeks: list[Week], load_s: dict[str, dict[Week, float]]) -> Columns[str]:
    def column(week: Week) -> dict[str, Callable[[str], Cell]]:
        title = display.day(week) if week else _("Overdue or undated")
        return measured_column(
            title, Dimension.DURATION, lambda trade: load_s[trade].get(week) or None
        )

    cells: dict[str, Callable[[str], Cell]] = {_("Trade"): lambda trade: trade or _("No trade")}
    for week in weeks:
        cells |= column(week)
    return Columns("workload", cells)


@blueprint.get("/my-work")
@requires(Role.VIEWER)
def my_work() -> ResponseReturnValue:
    my_id = acting_user().id
    orders = unfinished_orders(db())
    not_mine = [order for order in orders if order.assignee_id != my_id]
    lists = {
        "mine": [order for order in orders if order.assignee_id == my_id],
        "unassigned": [order for order in orders if order.assignee_id is None],
        "reported": [order for order in not_mine if order.created_by_id == my_id],
    }
    files = {
        name: offer_export(ImportFormat("work-orders", name), listed.copy)
        for name, listed in lists.items()
    }
    feeds = {
        scope: url_for(".feed", token=sign_token(_SIGNING_PURPOSE, scope), _external=True)
        for scope in ("mine", "all")
    }
    return render_template("maintenance/plans/my_work.html", **lists, files=files, feeds=feeds)


@blueprint.get("/calendar/<token>.ics")
@public
def feed(token: str) -> ResponseReturnValue:
    """Work to do, as an iCalendar file. Calendar programs cannot sign in, so the link is the key.

    Raises 404 once the user's password has been changed.
    """
    user, scope = read_signed_token(_SIGNING_PURPOSE, token)
    if user is None:
        abort(404)
    read_as(db(), user)
    now = utc_now()
    first = now.date() - timedelta(days=1)  # At some sites it is still yesterday.
    last = now.date() + timedelta(days=_FEED_DAYS)
    feed = icalendar.Calendar(
        {"prodid": "-//assetapp//work//EN", "version": "2.0", "x-wr-calname": "assetapp"}
    )
    for job in agenda(db(), first, last, now, backlog=True):
        in_scope = scope == "all" or job.source.assignee_id == user.id
        if job.due and job.to_do and in_scope:
            feed.add_component(_all_day_event(job, job.due, now))
    return Response(feed.to_ical(), mimetype="text/calendar")


def _all_day_event(job: Work, day: date, now: datetime) -> icalendar.Event:
    name = f"order-{job.order.id}" if job.order else f"plan-{job.source.id}-{day}"
    event = icalendar.Event()
    event.add("uid", f"{name}@{request.host}")
    event.add("dtstamp", now)
    event.add("dtstart", day)
    event.add("dtend", day + timedelta(days=1))
    event.add("summary", f"{job.asset.tag}: {job.title}")
    event.add("location", job.asset.site.name)
    if job.order:
        event.add("url", url_for("overview.order", order_id=job.order.id, _external=True))
    return event
