"""All that is known of one well: its tests and its pump's readings, as depths below its head."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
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
    Decline,
    DrawdownCurve,
    Levels,
    least_submergence_m,
)
from analytics.performance import ASSUMED_WATER_C
from analytics.pump import Pump
from analytics.signals import Quantity
from assetapp.core.language.i18n import _
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.engineering.wells import log
from assetapp.engineering.wells.models import Well, WellTest
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, Duty
from assetapp.plant.assets.service import children
from assetapp.plant.results.queries import latest

# A logged static level serves for the drawdown of so many days after it.
_STATIC_HOLDS_MS = 7 * DAY_MS
_YEAR_MS = 366 * DAY_MS
# A series that ended this long before another is no longer kept up.
_ABANDONED_MS = _YEAR_MS / 4


def well_of(session: Session, asset: Asset) -> Well:
    """The well's stored data, or defaults that are not stored."""
    stored = session.exec(select(Well).where(Well.asset_id == asset.id)).first()
    return stored or Well(asset_id=asset.id)


def pump_among(parts: Sequence[Asset]) -> Asset | None:
    """The pump in service among a well's parts. Of several, it is the first duty pump by tag."""
    pumps = [part for part in parts if part.is_pump and not part.retired]
    on_duty = [pump for pump in pumps if pump.duty == Duty.DUTY]
    return min(on_duty or pumps, key=lambda pump: pump.tag, default=None)


def series_of(all_levels: Sequence[Levels], attribute: str) -> list[Seen]:
    """One attribute of the levels over time, wherever it is known."""
    series = []
    for levels in all_levels:
        value = getattr(levels, attribute)
        if value is not None:
            series.append(Seen(levels.time_ms, value))
    return series


@dataclass(frozen=True)
class Survey:
    """A well with its tests, oldest first, and with what its pump's readings show.

    If the well has no pump, `pump` is one of which nothing is known.
    """

    asset: Asset
    well: Well
    tests: Sequence[WellTest]
    pump_asset: Asset | None = None
    pump: Pump = field(default_factory=Pump)
    last_values: dict[Quantity, Seen] = field(default_factory=dict)  # while the pump ran
    days: Sequence[LoggedDay] = ()
    counter_standstill: log.Standstill | None = None

    @classmethod
    def load(cls, session: Session, asset: Asset, now: datetime) -> "Survey":
        query = select(WellTest).where(
            WellTest.asset_id == asset.id, WellTest.day <= asset.site.today(now)
        )
        tests = session.exec(query.order_by(col(WellTest.day), col(WellTest.id))).all()
        well = well_of(session, asset)
        pump = pump_among(children(session, asset))
        if pump is None:
            return cls(asset, well, tests)

        # Of a quantity that is read at several places, the first place counts.
        last_values: dict[Quantity, Seen] = {}
        for signal, row in sorted(latest(session, pump.id)[pump.id].items()):
            last_values.setdefault(signal.quantity, Seen(row.time_ms, row.value))
        return cls(
            asset,
            well,
            tests,
            pump_asset=pump,
            pump=Machine.load(session, pump).pump(session),
            last_values=last_values,
            days=log.days_of(session, asset.id),
            counter_standstill=log.counter_standstill(session, pump.id, to_ms(now)),
        )

    @property
    def path(self) -> str:
        return f"/wells/{self.asset.id}"

    def time_of(self, test: WellTest) -> int:
        """The start of the test's day on the site's clock, in milliseconds."""
        return to_ms(start_of_day(test.day, self.asset.site.zone))

    def day_of(self, time_ms: int) -> date:
        """The date of an instant on the site's clock."""
        return self.asset.site.today(from_ms(time_ms))

    # The levels that the tests give

    @cached_property
    def test_levels(self) -> dict[int, Levels]:
        """Each test's levels, by its id. A test with no static level takes the last of its day."""
        static_by_day = {
            test.day: test.static_depth_m for test in self.tests if test.static_m is not None
        }
        by_test = {}
        for test in self.tests:
            static_m = test.static_depth_m
            if static_m is None:
                static_m = static_by_day.get(test.day)
            by_test[test.id] = Levels(
                self.time_of(test), static_m, test.pumping_depth_m, test.flow_m3_s
            )
        return by_test

    @cached_property
    def _steps_by_day(self) -> list[list[Levels]]:
        by_day = groupby(self.test_levels.values(), lambda step: step.time_ms)
        return [list(steps) for _time_ms, steps in by_day]

    @cached_property
    def tested(self) -> list[Levels]:
        """The levels of each day with tests. Of a step test, the step nearest the usual flow."""
        flows_m3_s = [test.flow_m3_s for test in self.tests if test.flow_m3_s]
        usual_m3_s = median(flows_m3_s) if flows_m3_s else 0.0

        def distance_m3_s(step: Levels) -> float:
            return abs((step.flow_m3_s or 0.0) - usual_m3_s)

        tested = []
        for steps in self._steps_by_day:
            pumped = [step for step in steps if step.pumping_m is not None]
            # Of steps that are equally near, the later counts.
            tested.append(min(reversed(pumped or steps), key=distance_m3_s))
        return tested

    @cached_property
    def tested_statics(self) -> list[Seen]:
        return series_of(self.tested, "static_m")

    # The levels that the pump's readings give

    def depth_of(self, level_m: float | None) -> float | None:
        """The depth of a `level` reading, which is a height above the gauge's zero."""
        setting_m = self.well.setting_m
        gauge_zero_m = self.pump.suction_level_m
        if level_m is None or setting_m is None or gauge_zero_m is None:
            return None
        return setting_m - gauge_zero_m - level_m

    @property
    def log_lacks(self) -> str:
        """Why the pump's readings give no depths. It is empty if they do."""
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
        """The levels of each logged day on which the pump ran."""
        logged = []
        last_static = None
        for day in self.days:
            if day.static_m is not None:
                last_static = Seen(day.last_ms, day.static_m)
            pumping_m = self.depth_of(day.pumping_m)
            if pumping_m is None:
                continue
            static_m = None
            if last_static and day.last_ms - last_static.time_ms <= _STATIC_HOLDS_MS:
                static_m = self.depth_of(last_static.value)
            logged.append(Levels(day.ran_ms or day.last_ms, static_m, pumping_m, day.flow_m3_s))
        return logged

    # The latest figures, from tests or readings

    @cached_property
    def statics(self) -> list[Seen]:
        """All static levels, tested and logged, in order of time."""
        return sorted([*self.tested_statics, *self.logged_statics])

    @property
    def static(self) -> Seen | None:
        """The latest static level."""
        return self.statics[-1] if self.statics else None

    @property
    def static_range(self) -> tuple[Seen, Seen] | None:
        """The highest and the lowest water in the year up to the latest static level."""
        if self.static is None:
            return None
        since_ms = self.static.time_ms - _YEAR_MS
        in_year = [depth for depth in self.statics if depth.time_ms >= since_ms]
        in_year.sort(key=lambda depth: depth.value)
        return in_year[0], in_year[-1]

    @cached_property
    def pumping(self) -> Levels | None:
        """The latest levels that have a pumping level."""
        return self._latest_with("pumping_m")

    @cached_property
    def drawdown(self) -> Levels | None:
        """The latest levels that give a drawdown."""
        return self._latest_with("drawdown_m")

    @cached_property
    def capacity(self) -> Levels | None:
        """The latest levels that give a specific capacity."""
        return self._latest_with("specific_capacity_m2_s")

    def _latest_with(self, attribute: str) -> Levels | None:
        all_levels = self.tested + self.logged
        known = [levels for levels in all_levels if getattr(levels, attribute) is not None]
        return max(known, key=lambda levels: levels.time_ms, default=None)

    @cached_property
    def flow_m3_s(self) -> float | None:
        """The last flow that was measured, or else read off the curve, or else the rated flow."""
        flows = [*series_of(self.tested, "flow_m3_s"), self.last_values.get(Quantity.FLOW)]
        measured = [flow for flow in flows if flow and flow.value]
        if measured:
            return max(measured).value  # `Seen` sorts by time.
        if Quantity.CURVE_FLOW in self.last_values:
            return self.last_values[Quantity.CURVE_FLOW].value
        return self.pump_asset.rated_flow_m3_s if self.pump_asset else None

    # Trends

    @cached_property
    def static_course(self) -> Course | None:
        return _fuller_course(self.tested_statics, self.logged_statics)

    @property
    def static_decline(self) -> Decline | None:
        """A continuing fall of the water, which is a rise of its depth."""
        return self.static_course.worsening(1) if self.static_course else None

    @cached_property
    def capacity_course(self) -> Course | None:
        tested = _comparable_capacities(self.tested)
        return _fuller_course(tested, _comparable_capacities(self.logged))

    @cached_property
    def capacity_decline(self) -> Decline | None:
        """A continuing fall of the specific capacity."""
        return self.capacity_course.worsening(-1) if self.capacity_course else None

    @property
    def first_capacity_m2_s(self) -> float | None:
        """The specific capacity when new: as stated, or else as first measured."""
        if self.well.specific_capacity_m2_s:
            return self.well.specific_capacity_m2_s
        return self.capacity_course.first if self.capacity_course else None

    # Drawdown against flow

    @cached_property
    def step_test(self) -> DrawdownCurve | None:
        """The curve of the latest step test."""
        for steps in reversed(self._steps_by_day):
            usable = [step for step in steps if step.specific_capacity_m2_s]
            if not usable:
                continue
            flows_m3_s = floats([step.flow_m3_s for step in usable])
            curve = DrawdownCurve.fit(flows_m3_s, floats([step.drawdown_m for step in usable]))
            if curve:
                return curve
        return None

    @cached_property
    def drawdown_curve(self) -> DrawdownCurve | None:
        """The curve through the latest measurement, or else that of the stated capacity."""
        last = self.capacity
        if last and last.flow_m3_s and last.drawdown_m:
            # With no step test to give it a shape, drawdown is proportional to flow.
            shape = self.step_test or DrawdownCurve(b_s_m2=1.0)
            return shape.through(last.flow_m3_s, last.drawdown_m)
        stated_m2_s = self.well.specific_capacity_m2_s
        return DrawdownCurve(b_s_m2=1 / stated_m2_s) if stated_m2_s else None

    # The water that the pump needs over it

    @cached_property
    def npshr_m(self) -> float | None:
        """The NPSH required at the last running reading, or else at the known flow, rated speed."""
        if Quantity.NPSH_REQUIRED in self.last_values:
            return self.last_values[Quantity.NPSH_REQUIRED].value
        pump = self.pump
        npshr_m = float(pump.curve.least_npshr_m(floats(self.flow_m3_s), pump.curve_speed_ratio))
        return None if np.isnan(npshr_m) else npshr_m

    @property
    def _water_c(self) -> float:
        """The water's temperature, kept within the range of the formulas for water."""
        return float(np.clip(first_known(self.pump.liquid_temperature_c, ASSUMED_WATER_C), 0, 200))

    @property
    def density_kg_m3(self) -> float:
        return self.pump.density_kg_m3 or float(water.density_kg_m3(self._water_c))

    def submergence_at(self, depth_m: float | None) -> float | None:
        """The water over the first impeller when the level is at that depth."""
        setting_m = self.well.setting_m
        return None if setting_m is None or depth_m is None else setting_m - depth_m

    @property
    def submergence_m(self) -> float | None:
        """The water over the first impeller at the latest pumping level."""
        return self.submergence_at(self.pumping.pumping_m) if self.pumping else None

    @property
    def npsh_submergence_m(self) -> float | None:
        """The least submergence that the NPSH required allows."""
        if self.npshr_m is None:
            return None
        pump = self.pump
        velocity_head_m = Tapping(bore_m=pump.suction_bore_m).velocity_head_m(self.flow_m3_s or 0.0)
        return least_submergence_m(
            self.npshr_m,
            barometric_pa=barometric_pressure_pa(self.asset.site.altitude_m or 0.0),
            vapour_pa=pump.vapour_pressure_pa or float(water.vapour_pressure_pa(self._water_c)),
            density_kg_m3=self.density_kg_m3,
            loss_m=pump.suction_loss_k * float(velocity_head_m),
        )

    @property
    def least_cover_m(self) -> float:
        """The least water over the top flange: the well's own limit, or else the published one."""
        if self.well.least_cover_m is not None:
            return self.well.least_cover_m
        return least_cover_m(self.npshr_m or 0.0)

    @property
    def deepest_allowed_m(self) -> float | None:
        """The depth at which the water breaks the stricter of the rules for cover and NPSH."""
        depths_m = []
        if self.well.top_flange_m is not None:
            depths_m.append(self.well.top_flange_m - self.least_cover_m)
        npsh_submergence_m = self.npsh_submergence_m
        if self.well.setting_m is not None and npsh_submergence_m is not None:
            depths_m.append(self.well.setting_m - npsh_submergence_m)
        return min(depths_m, default=None)

    @property
    def least_submergence_m(self) -> float | None:
        """The least submergence that both rules allow."""
        return self.submergence_at(self.deepest_allowed_m)


def _comparable_capacities(all_levels: Sequence[Levels]) -> list[Seen]:
    """The specific capacities, but for those measured at much less flow than the last.

    Beside those, any well would seem to have worsened.
    """
    known = [levels for levels in all_levels if levels.specific_capacity_m2_s]
    if not known:
        return []
    min_flow_m3_s = (1 - LIKE_FLOW) * (known[-1].flow_m3_s or 0.0)
    comparable = [levels for levels in known if (levels.flow_m3_s or 0.0) >= min_flow_m3_s]
    return series_of(comparable, "specific_capacity_m2_s")


def _fuller_course(tested: Sequence[Seen], logged: Sequence[Seen]) -> Course | None:
    """The course of the series with more weeks, unless that series has been abandoned.

    The two are not mixed, as a gauge's offset from the tape would then look like a trend.
    """
    courses = []
    for series in (tested, logged):
        if series:
            time_ms, values = floats(series).T
            courses.append(Course.of(time_ms, values))
    if not courses:
        return None
    last_ms = max(course.time_ms[-1] for course in courses)
    kept_up = [course for course in courses if last_ms - course.time_ms[-1] <= _ABANDONED_MS]
    return max(kept_up, key=lambda course: course.values.size)
