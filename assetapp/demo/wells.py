"""The demo's wells, with simulated tests that end at the levels and flows of the pumps' readings.

The supply well's depths, bore, drawdown and daily volume are its study's. The rest is assumed.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from scipy.constants import day, hour
from sqlmodel import Session

from assetapp.core.values.fields import Values
from assetapp.core.values.times import Stamp
from assetapp.engineering.wells.service import save_test, save_well
from assetapp.plant.assets.service import require_asset

_DATUM_M = 0.3
_TEST_COUNT = 18
_DAYS_BETWEEN_TESTS = 61
_DAYS_SINCE_LAST_TEST = 5
# The flows of a step test, as shares of the usual flow.
_STEPS = (0.5, 0.75, 1.0)


@dataclass(frozen=True)
class _Well:
    """A well with its depths of today, and how they changed over the three years of its tests."""

    tag: str
    values: Values
    flow_m3_s: float
    static_m: float
    pumping_m: float
    static_fell_m: float = 0.0
    drawdown_grew_m: float = 0.0
    step_test: int | None = None  # which test was in steps, counting back from 0 for the newest


_SUPPLY: Values = {
    "depth_m": 100.55,
    "setting_m": 78.85,
    "top_flange_m": 77.9,
    "bore_m": 0.457,
    "daily_volume_m3": 681.4,
    "daily_pumping_s": 1.5 * hour,
    "yield_m3_s": 0.15,
    "specific_capacity_m2_s": 0.014,
    "transmissivity_m2_s": 2100 / day,
    "storativity": 2e-4,
}
_BORE: Values = {"depth_m": 32.0, "setting_m": 19.5, "top_flange_m": 18.7, "bore_m": 0.25}
_WELLS = (
    _Well("SUPPLY", _SUPPLY, flow_m3_s=0.126, static_m=20.6, pumping_m=29.6, step_test=3),
    _Well("BORE-1", _BORE, flow_m3_s=0.0095, static_m=9.8, pumping_m=13.5),
    _Well(
        "BORE-4",
        _BORE | {"specific_capacity_m2_s": 0.0038},
        flow_m3_s=0.01139,
        static_m=9.3,
        pumping_m=13.5,
        drawdown_grew_m=1.2,
    ),
    _Well("BORE-6", _BORE, flow_m3_s=0.01208, static_m=10.2, pumping_m=13.5, static_fell_m=1.5),
)


def add_wells(session: Session, now: datetime) -> None:
    for well in _WELLS:
        asset = require_asset(session, well.tag)
        save_well(session, asset, well.values, Stamp(now))
        for values in _tests(well, asset.site.today(now)):
            save_test(session, asset, None, values, Stamp(now))


def _tests(well: _Well, today: date) -> Iterator[Values]:
    """A well's simulated tests, the oldest first."""
    chance = random.Random(well.tag)
    for tests_ago in reversed(range(_TEST_COUNT)):
        days_ago = _DAYS_SINCE_LAST_TEST + tests_ago * _DAYS_BETWEEN_TESTS
        # The pump's readings of the last year show a steady level, so any change came before.
        change_to_come = max(days_ago - 365, 0) / (_TEST_COUNT * _DAYS_BETWEEN_TESTS - 365)
        static_m = well.static_m - change_to_come * well.static_fell_m
        drawdown_m = well.pumping_m - well.static_m - change_to_come * well.drawdown_grew_m
        season = math.sin(2 * math.pi * tests_ago * _DAYS_BETWEEN_TESTS / 365)
        season_m = 0.02 * drawdown_m * season

        flow_shares = _STEPS if tests_ago == well.step_test else (1.0,)
        for share in flow_shares:
            # A sixth of the drawdown is the well's own loss, which goes with the flow squared.
            pumping_m = static_m + drawdown_m * share * (5 + share) / 6
            error_m = chance.gauss(0, 0.02)
            if tests_ago == 0:
                error_m = 0  # The newest test agrees with the pump's readings.
            flow_m3_h = round(well.flow_m3_s * share * chance.gauss(3600, 20), 1)
            sand_mg_l = chance.randint(4, 12)
            insulation_ohm = chance.randint(40, 90) * 1e6 if tests_ago % 3 == 0 else None
            yield {
                "day": today - timedelta(days=days_ago),
                "static_m": round(static_m + season_m + _DATUM_M, 2),
                "pumping_m": round(pumping_m + _DATUM_M + error_m, 2),
                "flow_m3_s": flow_m3_h / 3600,
                "datum": "Top of the dip tube",
                "datum_m": _DATUM_M,
                "sand_kg_m3": sand_mg_l / 1000,
                "insulation_ohm": insulation_ohm,
                "notes": "Simulated",
            }
