"""What a network's page and report say of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from analytics.hydraulics.network_state import Cause, Kind, LinkState, Outlet, Solution, outlets
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.display import amount, listed
from assetapp.core.values.units import Dimension
from assetapp.engineering.networks import wording
from assetapp.engineering.networks.inp import Model, with_pumps_running
from assetapp.engineering.networks.plan import Case, Plan
from assetapp.engineering.networks.solver import solve


@dataclass(frozen=True)
class Figures:
    """`failure` says why EPANET gave no answer at all."""

    plan: Plan
    case: Case
    model: Model
    solution: Solution
    failure: str = ""
    started: bool = False  # whether pumps that a file has stopped were set running

    @classmethod
    def of(cls, plan: Plan, case: Case = Case.TODAY) -> "Figures":
        model = plan.model(case)
        try:
            found = solve(model)
            # A file for design work may leave every pump off, for its user to schedule.
            if plan.text and found.has(Cause.UNSUPPLIED):
                running = with_pumps_running(model)
                if (better := solve(running)).solved or better.has(Cause.TOO_NARROW):
                    return cls(plan, case, running, better, started=True)
            return cls(plan, case, model, found)
        except RefusedError as error:
            return cls(plan, case, model, Solution(), str(error))

    @cached_property
    def outlets(self) -> list[Outlet]:
        return outlets(self.solution, self.plan.needs(self.solution))

    @property
    def pumps(self) -> list[LinkState]:
        return [link for link in self.solution.links if link.kind == Kind.PUMP]

    @property
    def pumped_m3_s(self) -> float:
        return sum(link.flow_m3_s or 0.0 for link in self.pumps)

    def verdict(self) -> Iterator[tuple[str, str]]:
        """Sentences with their tones."""
        if self.failure:
            yield self.failure, "critical"
        if self.started:
            text = _(
                "As the file begins, its pumps are stopped and nothing supplies the demands. "
                "It is shown with every pump running."
            )
            yield text, "warning"
        for problem in self.solution.problems:
            tone = "warning" if self.solution.solved else "critical"
            yield wording.problem(problem), "neutral" if problem.cause == Cause.EMPTY else tone
        for name, member in self.plan.members.items():
            if name not in self.plan.usable:
                text = _(
                    "%(tag)s is retired or has no curve, so is not used.", tag=member.asset.tag
                )
                yield text, "warning"
        for worst in self.outlets[:1]:
            text = _("The critical outlet: %(how)s", how=wording.verdict(worst, self.solution))
            yield text, "critical" if worst.starved else "good"
        if others := [one.name for one in self.outlets[1:] if one.starved]:
            yield _("These starve too: %(names)s.", names=listed(others)), "critical"
        if self.case == Case.TODAY and self.solution.solved:
            for case in self.plan.cases[1:]:
                if changes := " ".join(self._changes(Figures.of(self.plan, case))):
                    yield f"{wording.CASES[case]}: {changes}", "neutral"

    def _changes(self, other: "Figures") -> Iterator[str]:
        if not other.solution.solved:
            return
        now, then = (amount(one.pumped_m3_s, Dimension.FLOW) for one in (self, other))
        if now != then:
            yield _("The pumps give %(then)s, against %(now)s today.", then=then, now=now)
        for worst in self.outlets[:1]:
            key = worst.name, worst.in_line
            for same in (one for one in other.outlets if (one.name, one.in_line) == key):
                text = wording.verdict(same, other.solution)
                if text != wording.verdict(worst, self.solution):
                    yield text
