"""All that is known of one well: its tests and its pump's readings, as depths below its head."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import groupby
from statistics import median

import numpy as np
from sqlmodel import Session, col, select

from analytics.arrays import DAY_MS, first_known, floats
from analytics.hydraulics import water
from analytics.hydraulics.head import Tapping, barometric_pressure_pa
from analytics.hydraulics.well_limits import least_cover_m
from analytics.hydraulics.well_log import LoggedDay, Seen
from analytics.hydraulics.wells import (
    LIKE_FLOW,
    Course,
    DrawdownCurve,
    Levels,
    least_submergence_m,
)
from analytics.performance import ASSUMED_WATER_C
from analytics.pump import Pump
from analytics.signals import Quantity
from assetapp.core.language.i18n import _
from assetapp.core.values.times import start_of_day, to_ms
from assetapp.engineering.wells import log
from assetapp.engineering.wells.models import Well, WellTest
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, Duty
from assetapp.plant.assets.service import children
from assetapp.plant.results.queries import latest

# A logged static level serves for the drawdown of so many days after it.
_STATIC_HOLDS_MS = 7 * DAY_MS
_SEASONS_MS = 366 * DAY_MS


def well_of(session: Session, asset: Asset) -> Well:
    """The stored data, or defaults that are not stored."""
    stored = session.exec(select(Well).where(Well.asset_id == asset.id)).first()
    return stored or Well(asset_id=asset.id)


def pump_among(parts: Sequence[Asset]) -> Asset | None:
    """The pump in service, and of several the first on duty."""
    pumps = (part for part in parts if part.is_pump and not part.retired)
    return min(pumps, key=lambda pump: (pump.duty != Duty.DUTY, pump.tag), default=None)


def course_of(series: Sequence[Seen]) -> Course | None:
    return Course.of(*floats(series).T) if series else None


@dataclass(frozen=True)
class Survey:
    """`last` has the pump's last running values. With no pump, `pump` is one of no known data."""

    asset: Asset
    well: Well
    tests: Sequence[WellTest]
    pump_asset: Asset | None
    pump: Pump
    last: dict[Quantity, Seen]
    days: Sequence[LoggedDay]
    counter_stood: tuple[int, int] | None

    @classmethod
    def load(cls, session: Session, asset: Asset, now: datetime) -> "Survey":
        query = select(WellTest).where(WellTest.asset_id == asset.id)
        query = query.where(WellTest.day <= asset.site.today(now))
        tests = session.exec(query.order_by(col(WellTest.day), col(WellTest.id))).all()
        own = asset, well_of(session, asset), tests
        if (pump := pump_among(children(session, asset))) is None:
            return cls(*own, None, Pump(), {}, [], None)
        values = latest(session, pump.id)[pump.id]
        return cls(
            *own,
            pump,
            Machine.load(session, pump).pump(session),
            {
                signal.quantity: Seen(row.time_ms, row.value)
                for signal, row in sorted(values.items(), reverse=True)
            },
            log.days_of(session, asset.id),
            log.counter_stood(session, pump.id, to_ms(now)),
        )

    @property
    def path(self) -> str:
        return f"/wells/{self.asset.id}"

    def time_of(self, test: WellTest) -> int:
        return to_ms(start_of_day(test.day, self.asset.site.zone))

    @cached_property
    def test_levels(self) -> dict[int, Levels]:
        """By test. The steps of a day share its static level."""

        def depth_m(test: WellTest, read_m: float | None) -> float | None:
            return None if read_m is None else read_m - test.datum_m

        statics = {t.day: depth_m(t, t.static_m) for t in self.tests if t.static_m is not None}
        return {
            test.id: Levels(
                self.time_of(test),
                statics.get(test.day) if test.static_m is None else depth_m(test, test.static_m),
                depth_m(test, test.pumping_m),
                test.flow_m3_s,
            )
            for test in self.tests
        }

    @cached_property
    def _test_days(self) -> list[list[Levels]]:
        by_day = groupby(self.test_levels.values(), lambda one: one.time_ms)
        return [list(steps) for _time_ms, steps in by_day]

    @cached_property
    def tested(self) -> list[Levels]:
        """One for each day: of a step test, the step nearest to the tests' usual flow."""
        usual = median([test.flow_m3_s for test in self.tests if test.flow_m3_s] or [0.0])

        def rank(step: Levels) -> tuple[bool, float]:
            return step.pumping_m is None, abs((step.flow_m3_s or 0.0) - usual)

        return [min(reversed(steps), key=rank) for steps in self._test_days]

    def depth_of(self, level_m: float | None) -> float | None:
        """Of a `level` reading, which is a height above the gauge's zero."""
        setting_m, zero_m = self.well.setting_m, self.pump.suction_level_m
        if level_m is None or setting_m is None or zero_m is None:
            return None
        return setting_m - zero_m - level_m

    @property
    def log_lacks(self) -> str:
        """Why the pump's readings give no depths."""
        if self.pump_asset is None:
            return _("No pump in service is listed under this well.")
        if not any(day.lowest_m for day in self.days):
            return _("The pump has no level readings.")
        if self.well.setting_m is None:
            return _("The pump's level readings need the pump setting, in the well's data.")
        if self.pump.suction_level_m is None:
            return _("The pump's level readings need its suction level: the gauge's zero.")
        return ""

    @cached_property
    def logged_statics(self) -> list[Seen]:
        depths = ((day.last_ms, self.depth_of(day.static_m)) for day in self.days)
        return [Seen(time_ms, depth_m) for time_ms, depth_m in depths if depth_m is not None]

    @cached_property
    def logged(self) -> list[Levels]:
        """The days on which it pumped."""
        found, static = [], None
        for day in self.days:
            static = static if day.static_m is None else Seen(day.last_ms, day.static_m)
            held = static if static and day.last_ms - static.time_ms <= _STATIC_HOLDS_MS else None
            if (pumping_m := self.depth_of(day.pumping_m)) is not None:
                static_m = self.depth_of(held.value) if held else None
                found.append(Levels(day.ran_ms or day.last_ms, static_m, pumping_m, day.flow_m3_s))
        return found

    @cached_property
    def tested_statics(self) -> list[Seen]:
        return [Seen(one.time_ms, one.static_m) for one in self.tested if one.static_m is not None]

    @cached_property
    def statics(self) -> list[Seen]:
        return sorted([*self.tested_statics, *self.logged_statics])

    @property
    def static(self) -> Seen | None:
        return self.statics[-1] if self.statics else None

    @property
    def static_range(self) -> tuple[Seen, Seen] | None:
        """The highest and the lowest water in the year up to the last static level."""
        last = self.static
        year = [one for one in self.statics if last and last.time_ms - one.time_ms <= _SEASONS_MS]
        year.sort(key=lambda one: one.value)
        return (year[0], year[-1]) if year else None

    def _last_with(self, name: str) -> Levels | None:
        known = (one for one in (*self.tested, *self.logged) if getattr(one, name) is not None)
        return max(known, key=lambda one: one.time_ms, default=None)

    @cached_property
    def pumping(self) -> Levels | None:
        return self._last_with("pumping_m")

    @cached_property
    def drawdown(self) -> Levels | None:
        return self._last_with("drawdown_m")

    @cached_property
    def capacity(self) -> Levels | None:
        return self._last_with("specific_capacity_m2_s")

    @cached_property
    def static_course(self) -> Course | None:
        return _fuller(self.tested_statics, self.logged_statics)

    @cached_property
    def capacity_course(self) -> Course | None:
        return _fuller(_capacities(self.tested), _capacities(self.logged))

    @property
    def first_capacity_m2_s(self) -> float | None:
        course = self.capacity_course
        return self.well.specific_capacity_m2_s or (course.first if course else None)

    @cached_property
    def step_test(self) -> DrawdownCurve | None:
        """The last one."""
        for steps in reversed(self._test_days):
            points = [(s.flow_m3_s, s.drawdown_m) for s in steps if s.specific_capacity_m2_s]
            if points and (curve := DrawdownCurve.fit(*floats(points).T)):
                return curve
        return None

    @cached_property
    def drawdown_curve(self) -> DrawdownCurve | None:
        """Through the last measurement, or else from the well's data."""
        if (last := self.capacity) and last.flow_m3_s and last.drawdown_m:
            return (self.step_test or DrawdownCurve(1.0)).through(last.flow_m3_s, last.drawdown_m)
        stated = self.well.specific_capacity_m2_s
        return DrawdownCurve(1 / stated) if stated else None

    @cached_property
    def flow_m3_s(self) -> float | None:
        """The last that was measured, or else read off the curve, or else the rated one."""
        tested = [Seen(one.time_ms, one.flow_m3_s) for one in self.tested if one.flow_m3_s]
        measured = [one for one in (*tested, self.last.get(Quantity.FLOW)) if one and one.value]
        if seen := max(measured, default=self.last.get(Quantity.CURVE_FLOW)):
            return seen.value
        return self.pump_asset.rated_flow_m3_s if self.pump_asset else None

    @cached_property
    def npshr_m(self) -> float | None:
        """At the last running reading, or else at the known flow and rated speed."""
        if last := self.last.get(Quantity.NPSH_REQUIRED):
            return last.value
        pump = self.pump
        npshr_m = float(pump.curve.least_npshr_m(floats(self.flow_m3_s), pump.curve_speed_ratio))
        return None if np.isnan(npshr_m) else npshr_m

    @property
    def _water_c(self) -> float:
        return float(np.clip(first_known(self.pump.liquid_temperature_c, ASSUMED_WATER_C), 0, 200))

    @property
    def density_kg_m3(self) -> float:
        return self.pump.density_kg_m3 or float(water.density_kg_m3(self._water_c))

    def submergence_at(self, depth_m: float | None) -> float | None:
        """Water over the first impeller."""
        setting_m = self.well.setting_m
        return None if setting_m is None or depth_m is None else setting_m - depth_m

    @property
    def submergence_m(self) -> float | None:
        return self.submergence_at(self.pumping.pumping_m) if self.pumping else None

    @property
    def npsh_submergence_m(self) -> float | None:
        """The least that NPSH allows."""
        if self.npshr_m is None:
            return None
        pump = self.pump
        velocity_m = Tapping(bore_m=pump.suction_bore_m).velocity_head_m(self.flow_m3_s or 0.0)
        return least_submergence_m(
            self.npshr_m,
            barometric_pressure_pa(self.asset.site.altitude_m or 0.0),
            pump.vapour_pressure_pa or float(water.vapour_pressure_pa(self._water_c)),
            self.density_kg_m3,
            pump.suction_loss_k * float(velocity_m),
        )

    @property
    def least_cover_m(self) -> float:
        own_m = self.well.least_cover_m
        return least_cover_m(self.npshr_m or 0.0) if own_m is None else own_m

    @property
    def deepest_allowed_m(self) -> float | None:
        """The depth at which the water breaks the stricter of the rules for cover and NPSH."""
        well = self.well
        rules = (well.top_flange_m, self.least_cover_m), (well.setting_m, self.npsh_submergence_m)
        depths = (at - over for at, over in rules if at is not None and over is not None)
        return min(depths, default=None)

    @property
    def least_submergence_m(self) -> float | None:
        return self.submergence_at(self.deepest_allowed_m)


def _capacities(levels: Sequence[Levels]) -> list[Seen]:
    """Without those at much less flow than the last, beside which any well looks worse."""
    known = [
        (one.flow_m3_s or 0.0, Seen(one.time_ms, capacity))
        for one in levels
        if (capacity := one.specific_capacity_m2_s)
    ]
    return [seen for flow, seen in known if flow >= (1 - LIKE_FLOW) * known[-1][0]]


def _fuller(*sources: Sequence[Seen]) -> Course | None:
    """The longest that is still kept up. Mixed, a gauge's offset from the tape would be a trend."""
    courses = [course for source in sources if (course := course_of(source))]
    last_ms = max((course.time_ms[-1] for course in courses), default=0)
    kept_up = (course for course in courses if last_ms - course.time_ms[-1] <= _SEASONS_MS / 4)
    return max(kept_up, key=lambda course: course.values.size, default=None)
