"""Predicted and measured savings, against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.arrays import DAY_MS, floats
from analytics.energy import measures
from analytics.energy.measures import Futile, Gap
from analytics.energy.motor import Motor
from analytics.energy.operation import Operation
from analytics.energy.profile import Sample, profile_of
from analytics.energy.verification import Basis, measure_saving
from analytics.hydraulics.curves import CurvePoint, PumpCurve
from analytics.hydraulics.duty import Unit
from analytics.pump import Pump


def sample_of(flow_m3_s, head_m, input_w, first_day=0):
    columns = np.broadcast_arrays(floats(flow_m3_s), head_m, 1.0, input_w, 0.0, 0.0)
    return Sample((first_day + np.arange(columns[0].size)) * float(DAY_MS), *map(floats, columns))


def throttled(static_m, k=0.0, **more):
    """50 − 1e4 Q² at a flat 70 %, held to 30 L/s and 41 m, where it draws 19.14 kW."""
    flows = np.linspace(0, 0.06, 7)
    curve = PumpCurve([CurvePoint(flow, 50 - 1e4 * flow**2, 0.7) for flow in flows])
    pump = Pump(curve, rated_speed_rpm=2950.0, rated_frequency_hz=50.0, motor=Motor(22e3, 0.9))
    profile = profile_of(sample_of([0.03] * 3, 41.0, 19.14e3))
    return Operation(
        pump, profile, 1000.0, described=lambda f: floats([static_m]) + k * (0.03 * f) ** 2, **more
    )


class TestMeasures:
    def test_a_drive_saves_the_spare_head_and_not_the_cube_of_the_flow(self):
        found = measures.speed_drive(throttled(31))
        # 50 r² − 9 = 31. The motor and the drive then lose a few per cent more.
        assert found.figures["slowest"] == pytest.approx(0.8**0.5, rel=1e-3)
        assert 31 / 41 < found.mean_w / 19.14e3 < 31 / 41 / 0.94
        # With open valves it would give 43.6 L/s, and (30 / 43.6)³ is 0.326.
        assert found.figures["cube_law_w"] == pytest.approx(0.674 * 19.14e3, rel=0.01)

    def test_with_no_head_to_spare_a_drive_only_adds_its_loss(self):
        assert measures.speed_drive(throttled(41)).mean_w > 19.14e3
        assert (
            measures.trim(throttled(41))
            == measures.unthrottle(throttled(41))
            == Futile.NO_SPARE_HEAD
        )

    @given(st.floats(5, 38), st.floats(0.1, 2))
    def test_more_static_head_never_saves_more(self, static_m, more_m):
        low = measures.speed_drive(throttled(static_m))
        high = measures.speed_drive(throttled(static_m + more_m))
        assert low.mean_w <= high.mean_w

    def test_a_trim_keeps_the_flow_required(self):
        assert measures.trim(throttled(31)).figures["diameter"] == pytest.approx(0.8944, rel=1e-3)
        # 50 r² − 16 = 31 at 40 L/s.
        held = measures.trim(throttled(31, design=(0.04, 31)))
        assert held.figures["diameter"] == pytest.approx(0.9695, rel=1e-3)
        assert held.mean_w == pytest.approx(19.14e3 * 38 / 41, rel=0.01)

    def test_an_opened_valve_saves_only_if_the_pump_then_stops_sooner(self):
        assert measures.unthrottle(throttled(18, 1e4)) == Futile.VALVE_NEEDED
        # 50 − 1e4 Q² = 18 + 1e4 Q² at 40 L/s and 34 m.
        found = measures.unthrottle(throttled(18, 1e4, by_demand=False))
        assert (found.figures["flow_m3_s"], found.figures["hours"]) == pytest.approx(
            (0.04, 0.75), 1e-3
        )
        assert found.mean_w == pytest.approx(19.14e3 * 34 / 41, rel=0.01)

    def test_a_better_motor_saves_by_the_ratio_of_efficiencies(self):
        assert measures.better_motor(throttled(41), 0.94).mean_w == pytest.approx(
            19.14e3 * 0.9 / 0.94, rel=0.003
        )
        assert measures.better_motor(throttled(41), 0.89) == Futile.GOOD_MOTOR

    def test_another_pump_has_to_reach_the_head(self):
        def sheet(shut_off_m, efficiency):
            flows = np.linspace(0, 0.05, 6)
            points = (
                CurvePoint(q, shut_off_m - 1e4 * q**2, efficiency - 200 * (q - 0.03) ** 2)
                for q in flows
            )
            return Unit(PumpCurve(list(points)))

        sheets = {"weak": sheet(39, 0.9), "fits": sheet(41, 0.8), "large": sheet(48, 0.8)}
        found = measures.catalogue_pump(throttled(31), sheets)
        assert found.figures["model"] == "fits"
        assert found.mean_w == pytest.approx(19.14e3 * 32 / 41 * 0.7 / 0.8, rel=0.01)

    def test_what_is_lacking_is_named(self):
        assert measures.speed_drive(replace(throttled(31), described=None)) == Gap.SYSTEM


class TestVerification:
    def period(self, flows, share, seed):
        noise = np.random.default_rng(seed).normal(1, 0.01, len(flows))
        return sample_of(flows, 40.0, share * (5e3 + 4e5 * floats(flows)) * noise, 100 * seed)

    def test_less_work_is_not_taken_for_a_saving(self):
        before = self.period(np.linspace(0.02, 0.04, 30), 1, 1)
        for share in (1, 0.85):
            found = measure_saving(
                before, self.period(np.linspace(0.02, 0.025, 30), share, 2), Basis.FLOW
            )
            assert abs(found.share - (1 - share)) < found.doubt < 0.015

    def test_flows_that_were_never_seen_before_show_nothing(self):
        before = self.period([0.03] * 9, 1, 1)
        after = self.period([0.02] * 9, 1, 2)
        assert measure_saving(before, after, Basis.FLOW).share is None
        # 13 kW for 20 L/s, against 17 kW for 30.
        assert measure_saving(before, after, Basis.VOLUME).share == pytest.approx(-0.147, abs=0.015)
