"""An inspection as it arrives, from a form or from the API, before it is stored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from analytics.signals import Signal
from assetapp.plant.attachments.service import CheckedFile
from assetapp.plant.readings.counters import Drop


@dataclass(frozen=True)
class InspectionReport:
    key: str  # made by the sender, so that an inspection sent twice is stored once
    at: datetime
    values: Mapping[Signal, float] = field(default_factory=dict)
    answers: Sequence[dict[str, Any]] = ()  # in the shape of `Inspection.answers`
    note: str = ""
    photos: Sequence[CheckedFile] = ()
    drops: Mapping[Signal, Drop] = field(default_factory=dict)  # why a counter reads less
    round_id: int | None = None
