"""What a study asks to have installed. Saved studies store it, so a field is never renamed."""

from dataclasses import KW_ONLY, dataclass, field
from enum import StrEnum

from analytics.condition.standards import Service


class Buffer(StrEnum):
    """The store of water that keeps a set of pumps from starting too often."""

    VESSEL = "vessel"
    WET_WELL = "wet well"


@dataclass(frozen=True)
class Duty:
    """The flow and head that each pump must give, and what the study knows of that pump."""

    flow_m3_s: float
    head_m: float
    _: KW_ONLY
    steady: bool = True  # It should always give this flow, rather than follow the demand.
    efficiency: float | None = None
    motor_w: float | None = None
    motor_margin: float = 0.0  # over shaft power, where the method has a rule of its own
    phases: int | None = None
    variable_speed: bool = False
    npsha_m: float | None = None
    widest_m: float | None = None  # the greatest outside diameter that fits
    least_head_m: float | None = None  # at the cut-in, if `head_m` is at the cut-out


@dataclass(frozen=True)
class Tank:
    name: str  # marked with `N_`
    volume_m3: float


@dataclass(frozen=True)
class Design:
    """The pumps, tanks and well that a study asks for."""

    duty: Duty | None = None
    running: int = 1  # the number of duty pumps; with none, the pumps wait for an emergency
    standby: int = 0  # the number of standby pumps
    service: Service = Service.BUILDING
    tanks: tuple[Tank, ...] = ()
    buffer: Buffer | None = None
    most_starts_per_h: float | None = None  # of all the pumps together
    well: dict[str, float] = field(default_factory=dict)  # the data of the well that it goes into
