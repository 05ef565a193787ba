"""A pump's measurements beside its design."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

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

_MOST_RESULTS, _FEWEST_RESULTS, _OLDEST_MS = 5, 3, 92 * DAY_MS
# For each buffer: the finding, the title of its work order, and the advice.
_CYCLING = {
    Buffer.VESSEL: (
        N_(
            "The set starts %(measured)s times an hour, and its vessel was sized for %(most)s at "
            "most. The vessel has probably lost its air."
        ),
        N_("Restore the vessel's air"),
        N_(
            "Check the water level or the pre-charge, and the air make-up. Then see that the "
            "pressure switches still cut in and out as designed, and that the check valves hold. "
            "Pumps that are larger than designed also start more often."
        ),
    ),
    Buffer.WET_WELL: (
        N_(
            "The station starts %(measured)s times an hour, and its wet well was sized for "
            "%(most)s at most."
        ),
        N_("Check the wet well's levels"),
        N_(
            "See that the start and stop levels are as far apart as designed, that no deposits "
            "take up the volume, and that the check valves hold."
        ),
    ),
}


@dataclass(frozen=True)
class Cycling:
    """The starts of a set. Without a counter on each pump, they are only those that were seen."""

    design: Design
    spells: Sequence[Spell]
    counted: bool

    @classmethod
    def of(
        cls, session: Session, design: Design, pumps: Sequence[Asset], now: datetime
    ) -> "Cycling":
        watched = pumps if design.most_starts_per_h else ()
        meters = [Meter(session, one, Quantity.STARTS, now) for one in watched]
        spells = last_spells([one.history(DAY_MS) for one in meters])
        return cls(design, spells, all(one.counter for one in meters))

    @property
    def excessive(self) -> list[Spell]:
        return [
            one for one in self.spells if one.exceeds(self.design.most_starts_per_h or math.inf)
        ]

    @property
    def busiest(self) -> Spell | None:
        return max(self.excessive or self.spells, key=lambda one: one.per_h, default=None)

    def tiles(self) -> Iterator[Tile]:
        if most := self.design.most_starts_per_h:
            busiest, note = self.busiest, _("design: %(value)s at most", value=display.number(most))
            value = (
                "≥ " * (not self.counted) + display.number(busiest.per_h)
                if busiest
                else display.UNKNOWN
            )
            yield Tile(_("Starts an hour"), value, note, "warning" if self.excessive else "")

    def statement(self, path: str) -> Statement | None:
        if not (self.excessive and self.busiest and self.design.buffer):
            return None
        text, task, advice = _CYCLING[self.design.buffer]
        rates = {"measured": self.busiest.per_h, "most": self.design.most_starts_per_h or 0}
        return Statement(
            text=text,
            values={name: (rate, Dimension.PLAIN.name) for name, rate in rates.items()},
            task=task,
            advice=advice,
            path=path,
            since_ms=self.excessive[0].end_ms,
            latest_ms=self.excessive[-1].end_ms,
        )


@dataclass(frozen=True)
class Delivery:
    """A pump's last few results, of which one odd reading cannot move the median."""

    pump: Asset
    results: Sequence[Result]

    @classmethod
    def of(cls, session: Session, pump: Asset, now: datetime) -> "Delivery":
        found = last_flows(session, pump.id, to_ms(now), _MOST_RESULTS)
        return cls(pump, [one for one in found if found[0].time_ms - one.time_ms <= _OLDEST_MS])

    def median(self, name: str) -> float:
        values = floats([getattr(one, name) for one in self.results])
        return float(np.nanmedian(values)) if np.isfinite(values).any() else math.nan

    def falls_short(self, duty: Duty) -> bool:
        """A drive slows its pump on purpose, so that is never taken for a shortfall."""
        if duty.variable_speed or self.pump.variable_speed or len(self.results) < _FEWEST_RESULTS:
            return False
        flow, head = self.median("flow_m3_s") / duty.flow_m3_s, self.median("head_m") / duty.head_m
        return falls_short(flow, head, steady=duty.steady)

    def tiles(self, duty: Duty) -> Iterator[Tile]:
        for name, label, dimension in (
            ("flow_m3_s", _("Flow"), Dimension.FLOW),
            ("head_m", _("Head"), Dimension.HEIGHT),
            ("efficiency", _("Pump efficiency"), Dimension.SHARE),
            ("npsha_m", _("NPSH available"), Dimension.HEIGHT),
        ):
            if (design := getattr(duty, name)) is not None:
                note = _("design: %(value)s", value=display.amount(design, dimension))
                tone = "warning" if name == "flow_m3_s" and self.falls_short(duty) else ""
                yield Tile(label, display.amount(self.median(name), dimension), note, tone)

    def statement(self, duty: Duty, path: str) -> Statement | None:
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
