"""What an import did, and what was wrong with the file."""

from dataclasses import dataclass, field, replace
from heapq import nsmallest

from assetapp.core.language.i18n import _

_PROBLEMS_SHOWN = 20


@dataclass(frozen=True, order=True)
class Problem:
    """What is wrong with a cell, or with a whole row if `column` is empty."""

    row: int
    column: str
    message: str
    remedy: str | None = field(default=None, compare=False)  # the option that would settle it

    def __str__(self) -> str:
        if not self.column:
            return _("Row %(row)s: %(message)s", row=self.row, message=self.message)
        return _(
            "Row %(row)s, column “%(column)s”: %(message)s",
            row=self.row,
            column=self.column,
            message=self.message,
        )


@dataclass
class Outcome:
    """The result of an import. If it was not `saved`, the counts are of what it would have done."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    saved: bool = False
    batch_id: int | None = None  # of the readings that were stored
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # How many problems and bad rows `abridged` has left out.
    more_problems: int = 0
    more_bad_rows: int = 0

    def abridged(self) -> "Outcome":
        """A copy that is small enough to store: the problems shown, and one for each remedy."""
        shown = nsmallest(_PROBLEMS_SHOWN, self.problems)
        problem_by_remedy = {problem.remedy: problem for problem in self.problems if problem.remedy}
        kept = sorted({*shown, *problem_by_remedy.values()})
        kept_rows = {problem.row for problem in kept}
        return replace(
            self,
            problems=kept,
            more_problems=len(self.problems) - len(kept),
            more_bad_rows=len(self.bad_rows) - len(kept_rows),
        )

    @property
    def bad_rows(self) -> set[int]:
        return {problem.row for problem in self.problems}

    @property
    def remedies(self) -> list[str]:
        """The names of the options that would settle some of the problems."""
        return sorted({problem.remedy for problem in self.problems if problem.remedy})

    @property
    def problem_lines(self) -> list[str]:
        """The first problems in words, and then how many more there are."""
        lines = [str(problem) for problem in nsmallest(_PROBLEMS_SHOWN, self.problems)]
        not_shown = len(self.problems) + self.more_problems - _PROBLEMS_SHOWN
        if not_shown > 0:
            lines.append(_("… and %(count)s more.", count=not_shown))
        return lines

    @property
    def counts(self) -> str:
        """The counts in words."""
        text = _(
            "%(added)s added, %(changed)s changed, %(unchanged)s already there",
            added=self.added,
            changed=self.changed,
            unchanged=self.unchanged,
        )
        if not self.problems:
            return text
        return _(
            "%(counts)s; bad rows skipped: %(rows)s",
            counts=text,
            rows=len(self.bad_rows) + self.more_bad_rows,
        )
