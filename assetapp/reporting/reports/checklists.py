"""The checklists of coming work, to tick and sign on paper."""

from collections import defaultdict
from collections.abc import Sequence

from sqlmodel import Session

from assetapp.core.language.i18n import _
from assetapp.core.printing import pdf
from assetapp.core.values import display
from assetapp.core.values.fields import lines_of
from assetapp.maintenance.plans.models import Plan
from assetapp.maintenance.plans.schedule import Work
from assetapp.maintenance.plans.service import order_values
from assetapp.reporting.reports.cells import tick_rows


def checklists(document: pdf.Document, session: Session, work: Sequence[Work]) -> None:
    """Print the checklist of each job that has one, beginning on a new page.

    A task that repeats, such as a daily one, is printed once with all its dates.
    """
    jobs_by_task = defaultdict(list)
    for job in work:
        jobs_by_task[job.asset.id, job.title].append(job)
    to_print = []
    for jobs in jobs_by_task.values():
        if steps := _steps(session, jobs[0]):
            to_print.append((jobs, steps))
    if not to_print:
        return

    document.new_page()
    document.heading(_("Checklists"))
    for jobs, steps in to_print:
        start = len(document.story)
        document.table(["", _title(jobs)], tick_rows(steps), [1, 38])
        document.signatures([_("Done by"), _("Date"), _("Checked by")])
        document.gap()
        document.together(start)


def _steps(session: Session, job: Work) -> dict[str, bool]:
    """The steps of a job's checklist, and whether each is done."""
    if isinstance(job.source, Plan):
        checklist = order_values(session, job.source, job.asset.id)["checklist"]
        return dict.fromkeys(lines_of(checklist), False)
    return job.source.steps


def _title(jobs: Sequence[Work]) -> str:
    first = jobs[0]
    number = first.order.number if first.order else ""
    days = display.listed([display.day(job.due, "d MMM") for job in jobs if job.due])
    return " · ".join(filter(None, [first.asset.label, first.title, number, days]))
