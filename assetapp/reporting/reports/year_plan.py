"""The year plan: a grid with a row for each task and a column for each month."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from reportlab.platypus import Paragraph

from assetapp.condition.health.predicted import PredictedWork
from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.values import display
from assetapp.engineering.energy.months import by_month
from assetapp.maintenance.plans.fields import EVERY
from assetapp.maintenance.plans.schedule import Entry
from assetapp.maintenance.work_orders.models import OrderStatus

_MONTHS_IN_GRID = 12
_FIRST_MONTH_COLUMN = 4
# A month with more dates than this shows how many there are.
_MAX_DATES_IN_CELL = 2
_DONE = "✓"
_NOT_DONE = "✗"
_TO_DO = ""


class _TaskRow(NamedTuple):
    tag: str
    task: str
    interval: str
    trade: str
    by_month: list[str]  # empty where nothing is due


def year_plan(
    document: pdf.Document,
    entries: Sequence[Entry],
    predicted: Sequence[PredictedWork],
    first: date,
    last: date,
) -> None:
    """Print a grid for each twelve months from the day `first` to the day `last`."""
    predicted = [job for job in predicted if first <= job.due <= last]
    months = [_month_of(start) for start, _end in by_month(first, last)]
    for index in range(0, len(months), _MONTHS_IN_GRID):
        _grid(document, entries, predicted, months[index : index + _MONTHS_IN_GRID])


def _grid(
    document: pdf.Document,
    entries: Sequence[Entry],
    predicted: Sequence[PredictedWork],
    months: Sequence[date],
) -> None:
    document.heading(
        _("Year plan from %(month)s", month=display.day(months[0], "MMMM y")),
        _("The day that each task is due, or how often (4×). ✓ is done; ✗ is missed or cancelled."),
    )
    entries = [entry for entry in entries if _month_of(entry.due) in months]
    tasks = [*_planned_tasks(entries, months), *_predicted_tasks(predicted, months)]

    rows: list[list[Any]] = []
    commands: list[tuple[Any, ...]] = [
        ("LINEBEFORE", (_FIRST_MONTH_COLUMN, 0), (-1, -1), 0.4, pdf.RULE)
    ]
    for row_number, task in enumerate(tasks, start=1):  # Row 0 is the header.
        tag = document.text(task.tag, bold=True, size=8)
        cells = [_centred(document, text) for text in task.by_month]
        rows.append([tag, task.task, task.interval, task.trade, *cells])
        for column, text in enumerate(task.by_month, start=_FIRST_MONTH_COLUMN):
            if text:
                cell = (column, row_number)
                commands.append(("BACKGROUND", cell, cell, pdf.TINT))
    rows.extend(_hours_rows(document, entries, months))

    month_names = [_centred(document, display.day(month, "MMM"), bold=True) for month in months]
    header = [_("Asset"), _("Task"), _("Every"), _("Trade"), *month_names]
    shares = [11, 24.5, 9.5, 9] + [51 / len(months)] * len(months)
    document.table(header, rows, shares, commands, empty=_("No plan falls due in this period."))


def _planned_tasks(entries: Sequence[Entry], months: Sequence[date]) -> Iterator[_TaskRow]:
    by_asset = sorted(
        entries,
        key=lambda entry: (
            entry.plan.asset.site.name,
            entry.plan.asset.tag,
            entry.plan.id,
            entry.due,
        ),
    )
    for _plan_id, group in groupby(by_asset, lambda entry: entry.plan.id):
        of_plan = list(group)
        plan = of_plan[0].plan
        yield _TaskRow(
            tag=plan.asset.tag,
            task=plan.task,
            interval=EVERY.show(plan.every),
            trade=plan.trade,
            by_month=[_dates_in_short(_due_in(month, of_plan)) for month in months],
        )


def _predicted_tasks(
    predicted: Sequence[PredictedWork], months: Sequence[date]
) -> Iterator[_TaskRow]:
    for job in predicted:
        due_month = _month_of(job.due)
        if due_month in months:
            yield _TaskRow(
                tag=job.asset.tag,
                task=job.title,
                interval=_("Predicted"),
                trade="",
                by_month=[f"≈ {job.due.day}" if month == due_month else "" for month in months],
            )


def _hours_rows(
    document: pdf.Document, entries: Sequence[Entry], months: Sequence[date]
) -> Iterator[list[Any]]:
    """A row for each trade that has estimates, with its hours in each month."""
    trades = {entry.plan.trade for entry in entries if entry.plan.estimated_s}
    for trade in sorted(trades):
        of_trade = [entry for entry in entries if entry.plan.trade == trade]
        cells = []
        for month in months:
            work_s = sum(entry.plan.estimated_s or 0 for entry in _due_in(month, of_trade))
            hours = display.precise(round(work_s / 3600, 1)) if work_s else ""
            cells.append(_centred(document, hours, bold=True))
        label = document.text(_("Hours of planned work"), bold=True, size=8)
        yield ["", label, "", trade, *cells]


def _month_of(day: date) -> date:
    return day.replace(day=1)


def _due_in(month: date, entries: Sequence[Entry]) -> list[Entry]:
    return [entry for entry in entries if _month_of(entry.due) == month]


def _dates_in_short(entries: Sequence[Entry]) -> str:
    """A month's dates, such as "3✓, 17", or their counts if they are many, such as "2×✓ 3×"."""
    if len(entries) <= _MAX_DATES_IN_CELL:
        return ", ".join(f"{entry.due.day}{_mark(entry)}" for entry in entries)
    marks = [_mark(entry) for entry in entries]
    counts = [f"{marks.count(mark)}×{mark}" for mark in (_DONE, _NOT_DONE, _TO_DO) if mark in marks]
    return " ".join(counts)


def _mark(entry: Entry) -> str:
    status = entry.order.status if entry.order else None
    if entry.missed or status == OrderStatus.CANCELLED:
        return _NOT_DONE
    if status == OrderStatus.COMPLETED:
        return _DONE
    return _TO_DO


def _centred(document: pdf.Document, text: str, *, bold: bool = False) -> Paragraph:
    return document.text(text, size=7.5, centred=True, bold=bold)
