"""What a study asks to have installed."""

from dataclasses import dataclass, field
from enum import StrEnum

from analytics.condition.standards import Service


class Buffer(StrEnum):
    """What keeps a set from starting too often."""

    VESSEL = "vessel"
    WET_WELL = "wet well"


@dataclass(frozen=True)
class Duty:
    """Of each pump. A `steady` one should always give this flow; others follow the demand."""

    flow_m3_s: float
    head_m: float
    steady: bool = True
    efficiency: float | None = None
    motor_w: float | None = None
    motor_margin: float = 0.0  # over shaft power, where the method has a rule of its own
    phases: int | None = None
    variable_speed: bool = False
    npsha_m: float | None = None
    widest_m: float | None = None
    least_head_m: float | None = None  # at the cut-in, if `head_m` is at the cut-out


@dataclass(frozen=True)
class Tank:
    name: str  # marked with `N_`
    volume_m3: float


@dataclass(frozen=True)
class Design:
    """It is stored with the pumps that are held to it, so a field is never renamed."""

    duty: Duty | None = None
    running: int = 1  # With none, the pumps wait for an emergency.
    standby: int = 0
    service: Service = Service.BUILDING
    tanks: tuple[Tank, ...] = ()
    buffer: Buffer | None = None
    most_starts_per_h: float | None = None  # of all the pumps together
    well: dict[str, float] = field(default_factory=dict)  # the data of the well that it goes into
