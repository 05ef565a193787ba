"""Entering the demo's sites and assets, each pump with a year of simulated readings."""

from dataclasses import asdict
from datetime import datetime

import numpy as np
from sqlmodel import Session

from analytics.arrays import DAY_MS, HOUR_MS, Floats, Ints
from analytics.signals import Quantity, Signal
from assetapp.core.values.fields import Choice, Values
from assetapp.core.values.parsing import Conventions
from assetapp.core.values.times import Stamp, from_ms, to_ms
from assetapp.demo.plants import PLANTS
from assetapp.demo.plants.common import DemoAsset
from assetapp.demo.simulation import simulate
from assetapp.demo.staff import Staff
from assetapp.maintenance.inspections.report import InspectionReport
from assetapp.plant.assets import curves
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.fields import ASSET_FIELDS
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset, save_asset, save_site
from assetapp.plant.readings import service as readings
from assetapp.plant.readings.points import points_of, set_accuracy
from assetapp.workflows.inspections.service import log_inspection

# Assumed: the part of a crew's week that goes to these few pumps.
_CREW_WEEK_S = 3 * 3600.0
_ACCURACY_SHARES = {Quantity.FLOW: 0.015, Quantity.DISCHARGE_PRESSURE: 0.01, Quantity.POWER: 0.01}
_SENSOR_INTERVAL_MS = 4 * HOUR_MS
_ROUND_INTERVAL_MS = 7 * DAY_MS
_SINCE_LAST_ROUND_MS = 2 * DAY_MS
# So many of the last readings by hand are logged as inspections. The earlier ones are imported.
_LOGGED_INSPECTIONS = 4


def add_plants(session: Session, staff: Staff, opened: Stamp, now: datetime) -> None:
    """Enter every site and asset as of `opened`, with the readings from then until now."""
    for plant in PLANTS:
        site = save_site(session, None, plant.site | {"crew_week_s": _CREW_WEEK_S}, opened)
        for described in plant.assets:
            asset = _add_asset(session, described, site.id, opened)
            _add_readings(session, described, asset, staff, opened=opened, now=now)


def _add_asset(session: Session, described: DemoAsset, site_id: int, stamp: Stamp) -> Asset:
    values = {"tag": described.tag, "name": described.name, "site_id": site_id, **described.values}
    for field in ASSET_FIELDS:
        if isinstance(field, Choice) and field.name in values:
            values[field.name] = field.parse(values[field.name], Conventions())
    if described.parent_tag:
        values["parent_id"] = require_asset(session, described.parent_tag).id
    asset = save_asset(session, None, values, stamp)

    points_by_flow: dict[float, Values] = {}
    for point in described.curve:
        curves.add_point(points_by_flow, asdict(point))
    if points_by_flow:
        curves.save_curve(session, asset, list(points_by_flow.values()), None, stamp)
    return asset


def _add_readings(
    session: Session,
    described: DemoAsset,
    asset: Asset,
    staff: Staff,
    *,
    opened: Stamp,
    now: datetime,
) -> None:
    if described.service is None:
        return
    time_ms = _reading_times_ms(opened.at, now, by_hand=described.read_by_hand)
    pump = Machine.load(session, asset).pump(session)
    simulated = simulate(pump, described.service, time_ms, seed=asset.id)
    channels = {
        signal: values
        for signal, values in simulated.items()
        if signal.quantity in described.quantities
    }

    imported_count = time_ms.size
    if described.read_by_hand:
        imported_count -= _LOGGED_INSPECTIONS
    compared = []
    for signal, values in channels.items():
        series = readings.Series(
            asset.id, signal, time_ms[:imported_count], values[:imported_count]
        )
        compared.append(readings.compare(session, series))
    readings.store(session, compared, "simulation", Stamp(now))

    for point in points_of(session, asset.id):
        if point.quantity in _ACCURACY_SHARES:
            set_accuracy(session, point, _ACCURACY_SHARES[point.quantity], None, opened)
    for row in range(imported_count, time_ms.size):
        _log_inspection(session, asset, channels, row, staff.technician(from_ms(time_ms[row])))


def _reading_times_ms(start: datetime, now: datetime, *, by_hand: bool) -> Ints:
    """Evenly spaced times, counted back from a whole hour."""
    last_ms = to_ms(now) // HOUR_MS * HOUR_MS
    interval_ms = _SENSOR_INTERVAL_MS
    if by_hand:
        last_ms -= _SINCE_LAST_ROUND_MS
        interval_ms = _ROUND_INTERVAL_MS
    newest_first = np.arange(last_ms, to_ms(start), -interval_ms)
    return newest_first[::-1]


def _log_inspection(
    session: Session, asset: Asset, channels: dict[Signal, Floats], row: int, stamp: Stamp
) -> None:
    """Log one row of the readings, rounded to the three figures that a technician would note."""
    noted = {signal: float(f"{values[row]:.3g}") for signal, values in channels.items()}
    checks = [{"label": "No leaks at the seal or joints", "passed": True}]
    key = f"demo-{asset.id}-{row}"
    log_inspection(session, asset, InspectionReport(key, stamp.at, noted, checks), stamp)
