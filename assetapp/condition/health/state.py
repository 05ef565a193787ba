"""What the job remembers of an asset, read and written as the engineering's own types."""

from pydantic import TypeAdapter

from analytics.condition.assessment import Memory, Normal
from analytics.condition.baseline import Period
from analytics.condition.findings import Finding
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.outlook import Outlook

# Raise this when the physics or the checks change: each asset is then worked out afresh.
METHOD_VERSION = 3
PERIODS = TypeAdapter(list[Period])
_FINDINGS, _NORMAL, _OUTLOOK = TypeAdapter(list[Finding]), TypeAdapter(Normal), TypeAdapter(Outlook)


def is_current(state: HealthState | None) -> bool:
    return state is not None and state.method_version == METHOD_VERSION


def memory_in(state: HealthState | None) -> Memory:
    if not (state and is_current(state)):
        return Memory()
    return Memory(
        findings=_FINDINGS.validate_python(state.findings),
        normal=_NORMAL.validate_python(state.baselines),
        periods=PERIODS.validate_python(state.periods),
    )


def outlook_in(state: HealthState | None) -> Outlook:
    return _OUTLOOK.validate_python(state.outlook) if state and is_current(state) else Outlook()


def remember(state: HealthState, memory: Memory, outlook: Outlook) -> None:
    state.method_version, state.error = METHOD_VERSION, ""
    state.findings = _FINDINGS.dump_python(list(memory.findings), mode="json")
    state.baselines = _NORMAL.dump_python(memory.normal, mode="json")
    state.periods = PERIODS.dump_python(list(memory.periods), mode="json")
    state.outlook = _OUTLOOK.dump_python(outlook, mode="json")
