"""What an import did, and what was wrong with the file."""

from dataclasses import dataclass, field, replace
from heapq import nsmallest

from assetapp.core.language.i18n import _

_SHOWN_PROBLEMS = 20


@dataclass(frozen=True, order=True)
class Problem:
    row: int
    column: str
    message: str
    remedy: str | None = field(default=None, compare=False)  # the option that would settle it

    def __str__(self) -> str:
        values = {"row": self.row, "column": self.column, "message": self.message}
        if self.column:
            return _("Row %(row)s, column “%(column)s”: %(message)s", **values)
        return _("Row %(row)s: %(message)s", **values)


@dataclass
class Outcome:
    """With `saved` false, the counts are of what it would have done."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    saved: bool = False
    batch_id: int | None = None  # of the readings that were stored
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # What `abridged` has left out.
    more_problems: int = 0
    more_bad_rows: int = 0

    def abridged(self) -> "Outcome":
        """With only the problems that are shown, and one more for each remedy."""
        first = nsmallest(_SHOWN_PROBLEMS, self.problems)
        kept = sorted({*first, *{p.remedy: p for p in self.problems if p.remedy}.values()})
        return replace(
            self,
            problems=kept,
            more_problems=len(self.problems) - len(kept),
            more_bad_rows=len(self.bad_rows) - len({problem.row for problem in kept}),
        )

    @property
    def bad_rows(self) -> set[int]:
        return {problem.row for problem in self.problems}

    @property
    def remedies(self) -> list[str]:
        return sorted({problem.remedy for problem in self.problems if problem.remedy})

    @property
    def problem_lines(self) -> list[str]:
        lines = list(map(str, nsmallest(_SHOWN_PROBLEMS, self.problems)))
        if (more := len(self.problems) + self.more_problems - _SHOWN_PROBLEMS) > 0:
            lines.append(_("… and %(count)s more.", count=more))
        return lines

    @property
    def counts(self) -> str:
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
