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
_TESTS, _EVERY_DAYS = 18, 61


@dataclass(frozen=True)
class _Well:
    """Depths are today's. The last two figures are changes over the three years of tests."""

    tag: str
    data: Values
    flow_m3_s: float
    static_m: float
    pumping_m: float
    static_fell_m: float = 0.0
    drawdown_grew_m: float = 0.0


_SUPPLY: Values = {
    **{"depth_m": 100.55, "setting_m": 78.85, "top_flange_m": 77.9, "bore_m": 0.457},
    **{"daily_volume_m3": 681.4, "daily_pumping_s": 1.5 * hour, "yield_m3_s": 0.15},
    **{"specific_capacity_m2_s": 0.014, "transmissivity_m2_s": 2100 / day, "storativity": 2e-4},
}
_BORE: Values = {"depth_m": 32.0, "setting_m": 19.5, "top_flange_m": 18.7, "bore_m": 0.25}
_WELLS = (
    _Well("SUPPLY", _SUPPLY, 0.126, 20.6, 29.6),
    _Well("BORE-1", _BORE, 0.0095, 9.8, 13.5),
    _Well("BORE-4", _BORE | {"specific_capacity_m2_s": 0.0038}, 0.01139, 9.3, 13.5, 0, 1.2),
    _Well("BORE-6", _BORE, 0.01208, 10.2, 13.5, 1.5),
)


def add_wells(session: Session, now: datetime) -> None:
    for well in _WELLS:
        asset = require_asset(session, well.tag)
        save_well(session, asset, well.data, Stamp(now))
        for values in _tests(well, asset.site.today(now)):
            save_test(session, asset, None, values, Stamp(now))


def _tests(well: _Well, today: date) -> Iterator[Values]:
    noise = random.Random(well.tag)
    for ago in range(_TESTS)[::-1]:
        days = 5 + ago * _EVERY_DAYS
        # The pump's readings of the last year show a steady level, so any change came before.
        earlier = max(days - 365, 0) / (_TESTS * _EVERY_DAYS - 365)
        static_m = well.static_m - earlier * well.static_fell_m
        drawdown_m = well.pumping_m - well.static_m - earlier * well.drawdown_grew_m
        season_m = 0.02 * drawdown_m * math.sin(2 * math.pi * ago * _EVERY_DAYS / 365)
        # One test of the supply well is in steps, and a sixth of its drawdown is the well's loss.
        for share in (0.5, 0.75, 1.0) if (well.tag, ago) == ("SUPPLY", 3) else (1.0,):
            pumping_m = static_m + drawdown_m * share * (5 + share) / 6
            yield {
                "day": today - timedelta(days=days),
                "static_m": round(static_m + season_m + _DATUM_M, 2),
                "pumping_m": round(pumping_m + _DATUM_M + noise.gauss(0, 0.02) * bool(ago), 2),
                "flow_m3_s": round(well.flow_m3_s * share * noise.gauss(3600, 20), 1) / 3600,
                "datum": "Top of the dip tube",
                "datum_m": _DATUM_M,
                "sand_kg_m3": noise.randint(4, 12) / 1000,
                "insulation_ohm": noise.randint(40, 90) * 1e6 if ago % 3 == 0 else None,
                "notes": "Simulated",
            }
