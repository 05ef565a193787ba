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


def checklists(document: pdf.Document, session: Session, work: Sequence[Work]) -> None:
    """A task that comes again, such as a daily one, is printed once with all its dates."""
    repeats = defaultdict(list)
    for one in work:
        repeats[one.asset.id, one.title].append(one)
    started = False
    for same in repeats.values():
        if not (steps := _steps(session, same[0])):
            continue
        if not started:
            document.new_page()
            document.heading(_("Checklists"))
            started = True
        start, first = len(document.story), same[0]
        days = display.listed([display.day(one.due, "d MMM") for one in same if one.due])
        about = [first.asset.label, first.title, first.order.number if first.order else "", days]
        rows = [["☑" if done else "☐", step] for step, done in steps.items()]
        document.table(["", " · ".join(filter(None, about))], rows, [1, 38])
        document.signatures([_("Done by"), _("Date"), _("Checked by")])
        document.gap()
        document.together(start)


def _steps(session: Session, work: Work) -> dict[str, bool]:
    if isinstance(work.source, Plan):
        checklist = order_values(session, work.source, work.asset.id)["checklist"]
        return dict.fromkeys(lines_of(checklist), False)
    return work.source.steps
