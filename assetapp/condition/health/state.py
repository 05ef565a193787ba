"""What the job remembers of an asset, read and written as the engineering's own types."""

from pydantic import TypeAdapter

from analytics.condition.assessment import Memory, Normal
from analytics.condition.baseline import Period
from analytics.condition.findings import Finding
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.outlook import Outlook
from assetapp.plant.results.staleness import Derivation

# Raise the method version when the physics or the checks change. Each asset is then worked out
# afresh, by this job and by those that follow it.
HEALTH = Derivation(HealthState, method_version=3)

PERIODS = TypeAdapter(list[Period])
_FINDINGS = TypeAdapter(list[Finding])
_NORMAL = TypeAdapter(Normal)
_OUTLOOK = TypeAdapter(Outlook)


def memory_in(state: HealthState | None) -> Memory:
    """The stored findings, baselines and periods. Empty if another method version wrote them."""
    if state is None or state.method_version != HEALTH.method_version:
        return Memory()
    return Memory(
        findings=_FINDINGS.validate_python(state.findings),
        normal=_NORMAL.validate_python(state.baselines),
        periods=PERIODS.validate_python(state.periods),
    )


def outlook_in(state: HealthState | None) -> Outlook:
    """The stored outlook. Empty if another method version wrote it."""
    if state is None or state.method_version != HEALTH.method_version:
        return Outlook()
    return _OUTLOOK.validate_python(state.outlook)


def remember(state: HealthState, memory: Memory, outlook: Outlook) -> None:
    """Put what a run has worked out on the state."""
    state.findings = _FINDINGS.dump_python(list(memory.findings), mode="json")
    state.baselines = _NORMAL.dump_python(memory.normal, mode="json")
    state.periods = PERIODS.dump_python(list(memory.periods), mode="json")
    state.outlook = _OUTLOOK.dump_python(outlook, mode="json")
