"""A pump's measurements beside its design."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from sqlmodel import Session

from analytics.arrays import DAY_MS, floats
from analytics.signals import Quantity
from analytics.sizing.in_service import Spell, falls_short, last_spells
from assetapp.core.language.i18n import N_, _
from assetapp.core.values import display
from assetapp.core.values.display import Tile
from assetapp.core.values.times import to_ms
from assetapp.core.values.units import Dimension
from assetapp.engineering.studies.design import Buffer, Design, Duty
from assetapp.maintenance.alerts.models import Statement
from assetapp.plant.assets.models import Asset
from assetapp.plant.results.meter import Meter
from assetapp.plant.results.models import Result
from assetapp.plant.results.queries import last_flows

_MAX_RESULTS = 5
_MIN_RESULTS_FOR_ALERT = 3
_MAX_RESULT_AGE_MS = 92 * DAY_MS  # counted back from the newest result


class _AlertWords(NamedTuple):
    text: str
    task: str  # the title of its work order
    advice: str


_TOO_MANY_STARTS = {
    Buffer.VESSEL: _AlertWords(
        text=N_(
            "The set starts %(measured)s times an hour, and its vessel was sized for %(most)s at "
            "most. The vessel has probably lost its air."
        ),
        task=N_("Restore the vessel's air"),
        advice=N_(
            "Check the water level or the pre-charge, and the air make-up. Then see that the "
            "pressure switches still cut in and out as designed, and that the check valves hold. "
            "Pumps that are larger than designed also start more often."
        ),
    ),
    Buffer.WET_WELL: _AlertWords(
        text=N_(
            "The station starts %(measured)s times an hour, and its wet well was sized for "
            "%(most)s at most."
        ),
        task=N_("Check the wet well's levels"),
        advice=N_(
            "See that the start and stop levels are as far apart as designed, that no deposits "
            "take up the volume, and that the check valves hold."
        ),
    ),
}


@dataclass(frozen=True)
class MeasuredStarts:
    """The starts of a set of pumps, in the last day of its readings.

    Unless every pump has a start counter, they are only the starts that the readings happen to
    show, and so a lower limit.
    """

    design: Design
    spells: Sequence[Spell]
    has_counters: bool

    @classmethod
    def load(
        cls, session: Session, design: Design, pumps: Sequence[Asset], now: datetime
    ) -> "MeasuredStarts":
        meters = []
        if design.most_starts_per_h:
            meters = [Meter(session, pump, Quantity.STARTS, now) for pump in pumps]
        spells = last_spells([meter.history(DAY_MS) for meter in meters])
        return cls(design, spells, has_counters=all(meter.counter for meter in meters))

    @property
    def excessive(self) -> list[Spell]:
        """The spells with more starts than the design allows."""
        limit_per_h = self.design.most_starts_per_h or math.inf
        return [spell for spell in self.spells if spell.exceeds(limit_per_h)]

    @property
    def busiest(self) -> Spell | None:
        """The spell with the most starts an hour, preferring one that is excessive."""
        return max(self.excessive or self.spells, key=lambda spell: spell.per_h, default=None)

    def tiles(self) -> list[Tile]:
        limit_per_h = self.design.most_starts_per_h
        if not limit_per_h:
            return []
        busiest = self.busiest
        if busiest is None:
            value = display.UNKNOWN
        elif self.has_counters:
            value = display.number(busiest.per_h)
        else:
            value = f"≥ {display.number(busiest.per_h)}"
        note = _("design: %(value)s at most", value=display.number(limit_per_h))
        return [Tile(_("Starts an hour"), value, note, "warning" if self.excessive else "")]

    def alert(self, path: str) -> Statement | None:
        """What the alert says if the set starts too often. `path` is the study's address."""
        excessive = self.excessive
        busiest = self.busiest
        if not (excessive and busiest and self.design.buffer):
            return None
        words = _TOO_MANY_STARTS[self.design.buffer]
        return Statement(
            text=words.text,
            values={
                "measured": (busiest.per_h, Dimension.PLAIN.name),
                "most": (self.design.most_starts_per_h or 0, Dimension.PLAIN.name),
            },
            task=words.task,
            advice=words.advice,
            path=path,
            since_ms=excessive[0].end_ms,
            latest_ms=excessive[-1].end_ms,
        )


@dataclass(frozen=True)
class MeasuredDuty:
    """A pump's last few results, newest first. One odd reading cannot move their median."""

    pump: Asset
    results: Sequence[Result]

    @classmethod
    def load(cls, session: Session, pump: Asset, now: datetime) -> "MeasuredDuty":
        results = last_flows(session, pump.id, to_ms(now), _MAX_RESULTS)
        if not results:
            return cls(pump, [])
        oldest_ms = results[0].time_ms - _MAX_RESULT_AGE_MS
        return cls(pump, [result for result in results if result.time_ms >= oldest_ms])

    def median(self, name: str) -> float:
        """The median of one attribute of the results, or NaN if none of them has it."""
        values = floats([getattr(result, name) for result in self.results])
        return float(np.nanmedian(values)) if np.isfinite(values).any() else math.nan

    def falls_short(self, duty: Duty) -> bool:
        """Whether the pump gives clearly less than its design duty."""
        if duty.variable_speed or self.pump.variable_speed:
            return False  # A drive slows its pump on purpose.
        if len(self.results) < _MIN_RESULTS_FOR_ALERT:
            return False
        flow_share = self.median("flow_m3_s") / duty.flow_m3_s
        head_share = self.median("head_m") / duty.head_m
        return falls_short(flow_share, head_share, steady=duty.steady)

    def tiles(self, duty: Duty) -> list[Tile]:
        """A tile for each figure that the design gives."""
        tiles = []
        for name, label, dimension in (
            ("flow_m3_s", _("Flow"), Dimension.FLOW),
            ("head_m", _("Head"), Dimension.HEIGHT),
            ("efficiency", _("Pump efficiency"), Dimension.SHARE),
            ("npsha_m", _("NPSH available"), Dimension.HEIGHT),
        ):
            designed = getattr(duty, name)
            if designed is None:
                continue
            note = _("design: %(value)s", value=display.amount(designed, dimension))
            tone = "warning" if name == "flow_m3_s" and self.falls_short(duty) else ""
            tiles.append(Tile(label, display.amount(self.median(name), dimension), note, tone))
        return tiles

    def alert(self, duty: Duty, path: str) -> Statement | None:
        """What the alert says if the flow falls short. `path` is the study's address."""
        if not self.falls_short(duty):
            return None
        return Statement(
            text=N_("It gives %(flow)s, and was sized for %(design)s at %(head)s."),
            values={
                "flow": (self.median("flow_m3_s"), Dimension.FLOW.name),
                "design": (duty.flow_m3_s, Dimension.FLOW.name),
                "head": (duty.head_m, Dimension.HEIGHT.name),
            },
            task=N_("Find why the flow is under its design"),
            advice=N_(
                "If the head is above the design's, look for a throttled valve, a blockage or a "
                "greater lift. If it is below, look for wear, air or the wrong rotation."
            ),
            path=path,
            since_ms=self.results[0].time_ms,
            latest_ms=self.results[0].time_ms,
        )
