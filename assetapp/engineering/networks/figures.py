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
from assetapp.engineering.networks.plan import Case, StoredNetwork
from assetapp.engineering.networks.solver import solve


@dataclass(frozen=True)
class SolvedNetwork:
    """A network solved for one case. `failure` says why, if EPANET gave no answer at all."""

    plan: StoredNetwork
    case: Case
    model: Model
    solution: Solution
    failure: str = ""
    pumps_started: bool = False  # whether pumps that a file has stopped were set running

    @classmethod
    def of(cls, plan: StoredNetwork, case: Case = Case.TODAY) -> "SolvedNetwork":
        """Solve the network."""
        model = plan.model(case)
        try:
            solution = solve(model)
            # A file for design work may leave every pump off, for its user to schedule.
            if plan.text and solution.has(Cause.UNSUPPLIED):
                running_model = with_pumps_running(model)
                running_solution = solve(running_model)
                if running_solution.solved or running_solution.has(Cause.TOO_NARROW):
                    return cls(plan, case, running_model, running_solution, pumps_started=True)
            return cls(plan, case, model, solution)
        except RefusedError as error:
            return cls(plan, case, model, Solution(), failure=str(error))

    @cached_property
    def outlets(self) -> list[Outlet]:
        """The outlets, the worst served first."""
        return outlets(self.solution, self.plan.needs(self.solution))

    @property
    def critical_outlet(self) -> Outlet | None:
        return self.outlets[0] if self.outlets else None

    @property
    def pumps(self) -> list[LinkState]:
        return [link for link in self.solution.links if link.kind == Kind.PUMP]

    @property
    def pumped_m3_s(self) -> float:
        return sum(link.flow_m3_s or 0.0 for link in self.pumps)

    def verdict(self) -> Iterator[tuple[str, str]]:
        """What to tell the user of the network, as sentences with their tones."""
        yield from self._on_problems()
        yield from self._on_outlets()
        if self.case != Case.TODAY or not self.solution.solved:
            return
        for case in self.plan.cases[1:]:
            differences = " ".join(self._differences(SolvedNetwork.of(self.plan, case)))
            if differences:
                yield f"{wording.CASES[case]}: {differences}", "neutral"

    def _on_problems(self) -> Iterator[tuple[str, str]]:
        if self.failure:
            yield self.failure, "critical"
        if self.pumps_started:
            text = _(
                "As the file begins, its pumps are stopped and nothing supplies the demands. "
                "It is shown with every pump running."
            )
            yield text, "warning"
        for problem in self.solution.problems:
            if problem.cause == Cause.EMPTY:
                tone = "neutral"
            elif self.solution.solved:
                tone = "warning"
            else:
                tone = "critical"
            yield wording.problem(problem), tone
        for name, member in self.plan.members.items():
            if name not in self.plan.usable_members:
                tag = member.asset.tag
                yield _("%(tag)s is retired or has no curve, so is not used.", tag=tag), "warning"

    def _on_outlets(self) -> Iterator[tuple[str, str]]:
        critical = self.critical_outlet
        if critical is None:
            return
        text = _("The critical outlet: %(how)s", how=wording.verdict(critical, self.solution))
        yield text, "critical" if critical.starved else "good"
        also_starved = [outlet.name for outlet in self.outlets[1:] if outlet.starved]
        if also_starved:
            yield _("These starve too: %(names)s.", names=listed(also_starved)), "critical"

    def _differences(self, other: "SolvedNetwork") -> Iterator[str]:
        """Sentences on how another case changes the pumps' flow and today's critical outlet."""
        if not other.solution.solved:
            return
        flow_today = amount(self.pumped_m3_s, Dimension.FLOW)
        other_flow = amount(other.pumped_m3_s, Dimension.FLOW)
        if other_flow != flow_today:
            yield _(
                "The pumps give %(then)s, against %(now)s today.", then=other_flow, now=flow_today
            )

        critical = self.critical_outlet
        if critical is None:
            return
        for outlet in other.outlets:
            if outlet.name == critical.name and outlet.in_line == critical.in_line:
                text = wording.verdict(outlet, other.solution)
                if text != wording.verdict(critical, self.solution):
                    yield text
