"""The scheduled job: keeping each pump's daily sums in step with its results."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import partial
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, delete, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS, Floats, Ints, floats
from analytics.energy.metering import LOOK_BACK_MS, QUARTER_MS, Log
from analytics.reliability.usage import LONGEST_GAP_MS
from analytics.signals import COUNTERS
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.condition.health.models import HealthState
from assetapp.core.batches import run_each
from assetapp.core.database.bulk import fetch_rows
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.engineering.energy.models import QUARTER_TYPE, EnergyDay, EnergyState
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, AssetType, Site, StaleMark
from assetapp.plant.readings import queries
from assetapp.plant.readings.points import points_of
from assetapp.plant.results.models import Follower, Result, Rollup, Usage
from assetapp.plant.results.staleness import Derivation, OvertakenError, Recompute

# Raise the method version when the sums change: each pump's days are then summed afresh.
ENERGY = Derivation(EnergyState, method_version=1, follower=Follower.ENERGY)

# A pump with more readings than this in a day is summed in short stretches, and not every minute.
_DENSE_READINGS = 20_000
_REST = timedelta(minutes=15)
_MAX_READINGS_AT_ONCE = 1_000_000
_MAX_DAYS_AT_ONCE = 366


def watch_energy(session: Session, now: datetime) -> Iterator[str]:
    """Sum the stale days of every pump, and give a message for each pump that failed."""
    tasks = [
        (tag, partial(_sum_days, session, asset_id, now))
        for asset_id, tag in _stale_pumps(session, now)
    ]
    return run_each(session, tasks)


def _stale_pumps(session: Session, now: datetime) -> list[tuple[int, str]]:
    """The id and tag of each pump that has days to sum, and is not resting."""
    # Until a changed nameplate has been through the results, they are not those of this pump.
    awaiting_results = select(StaleMark.asset_id).where(StaleMark.since_ms == BEGINNING_MS)
    query = (
        sa.select(
            col(Asset.id),
            col(Asset.tag),
            col(Site.time_zone),
            col(EnergyState.rests_from),
            ENERGY.status(Asset.id, now),
        )
        .select_from(Asset)
        .join(Site)
        .join(HealthState)
        .outerjoin(EnergyState, col(EnergyState.asset_id) == Asset.id)
        .where(col(Asset.type) == AssetType.PUMP, col(Asset.id).not_in(awaiting_results))
    )
    pumps = []
    for asset_id, tag, time_zone, rests_from, status in session.execute(query):
        resting = rests_from and rests_from <= now < rests_from + _REST
        if not resting and ENERGY.stale_from(status, settings=time_zone) is not None:
            pumps.append((asset_id, tag))
    return pumps


def _sum_days(session: Session, asset_id: int, now: datetime) -> None:
    session.rollback()  # A fresh snapshot, in which the marks and the results agree.
    asset = session.get_one(Asset, asset_id)
    recompute = Recompute(session, ENERGY, asset_id, now, settings=asset.site.time_zone)
    if recompute.from_ms is None:
        return
    sums = _DailySums(session, asset, now)
    days, busiest_readings = sums.stale_days(recompute.from_ms)
    days_at_once = _MAX_READINGS_AT_ONCE // (busiest_readings + 1)
    days_at_once = min(max(days_at_once, 1), _MAX_DAYS_AT_ONCE)

    with suppress(OvertakenError):
        for first, last in _blocks(days, days_at_once):
            rows = list(sums.rows(first, last))
            in_block = col(EnergyDay.day).between(first, last)
            with recompute.transaction():
                session.exec(delete(EnergyDay).where(col(EnergyDay.asset_id) == asset_id, in_block))
                if rows:
                    session.exec(sa.insert(EnergyDay), params=rows)
        with recompute.transaction():
            recompute.checkpoint.rests_from = now if busiest_readings > _DENSE_READINGS else None
            recompute.finish()


def _blocks(days: list[date], max_days: int) -> Iterator[tuple[date, date]]:
    """Cut sorted days into blocks that span at most `max_days`, and give the ends of each."""
    for _block_number, grouped in groupby(days, lambda day: day.toordinal() // max_days):
        block = list(grouped)
        yield block[0], block[-1]


class _DailySums:
    """Sums one pump's energy and volume over the days of its site's clock."""

    def __init__(self, session: Session, asset: Asset, now: datetime) -> None:
        self._session = session
        self._asset_id = asset.id
        self._zone = asset.site.zone
        self._pump = Machine.load(session, asset).pump(session)
        self._until_ms = session.get_one(HealthState, asset.id).last_reading_ms or to_ms(now)
        self._points = {
            point.signal: point.id
            for point in points_of(session, asset.id)
            if point.quantity not in COUNTERS
        }

    def stale_days(self, since_ms: int) -> tuple[list[date], int]:
        """The days that a change from that time on can alter, and the most readings in a day."""
        # A reading alters the results near it, and those alter the gap that leads up to them.
        altered_ms = since_ms - JOIN_TOLERANCE_MS - LONGEST_GAP_MS
        first_day = date.min if since_ms == BEGINNING_MS else _local_day(altered_ms, self._zone)
        readings = self._readings_by_utc_day(altered_ms - LOOK_BACK_MS - 2 * DAY_MS)
        days = {day for day in _local_days(readings, self._zone) if day >= first_day}
        # A stored day may have lost all of its readings.
        stored = select(col(EnergyDay.day)).where(EnergyDay.asset_id == self._asset_id)
        days.update(self._session.exec(stored.where(EnergyDay.day >= first_day)))
        counts = [count for day_ms, count in readings.items() if day_ms + DAY_MS > since_ms]
        return sorted(days), max(counts, default=0)

    def _readings_by_utc_day(self, since_ms: int) -> dict[int, int]:
        """The number of running values in each day that has readings, by the day's start."""
        days_read = select(Usage.day_ms).where(
            Usage.asset_id == self._asset_id, Usage.day_ms >= since_ms
        )
        counts = dict.fromkeys(self._session.exec(days_read), 0)
        running = (
            select(col(Rollup.day_ms), func.sum(col(Rollup.count)))
            .where(Rollup.asset_id == self._asset_id, Rollup.day_ms >= since_ms)
            .group_by(col(Rollup.day_ms))
        )
        counts.update(self._session.exec(running).all())
        return counts

    def rows(self, first: date, last: date) -> Iterator[dict[str, object]]:
        """The rows of those days, but for any of which nothing is known."""
        day_count = (last - first).days + 1
        # One day more, whose midnight ends the last.
        days = [first + timedelta(days=offset) for offset in range(day_count + 1)]
        midnights_ms = np.array([to_ms(start_of_day(day, self._zone)) for day in days])
        begin_ms = int(midnights_ms[0])
        end_ms = int(midnights_ms[-1])
        log = self._log(begin_ms - LOOK_BACK_MS, end_ms + LONGEST_GAP_MS)

        quarter_edges_ms = np.arange(begin_ms, end_ms + 1, QUARTER_MS)
        first_quarters = np.searchsorted(quarter_edges_ms, midnights_ms)
        quarters_w = log.sums(quarter_edges_ms).energy_j / (QUARTER_MS / 1000)
        daily_sums = log.sums(midnights_ms)._asdict()
        for index in range(day_count):
            sums = {name: float(by_day[index]) for name, by_day in daily_sums.items()}
            if not any(sums.values()):
                continue
            day_w = quarters_w[first_quarters[index] : first_quarters[index + 1]]
            quarters = day_w.astype(QUARTER_TYPE).tobytes()
            yield {"asset_id": self._asset_id, "day": days[index], "quarters": quarters, **sums}

    def _log(self, first_ms: int, last_ms: int) -> Log:
        """The pump's running and stopped instants between two times."""
        last_ms = min(last_ms, self._until_ms)
        stops_ms = self._stops_ms(first_ms, last_ms)
        query = sa.select(
            col(Result.time_ms), col(Result.input_power_w), col(Result.flow_m3_s), col(Result.notes)
        ).where(
            col(Result.asset_id) == self._asset_id, col(Result.time_ms).between(first_ms, last_ms)
        )
        results = floats(fetch_rows(self._session, query)).reshape(-1, 4)
        results_ms, power_w, flow_m3_s, notes = results.T

        # The results come first, so an instant that is in both counts as running.
        time_ms, order = np.unique(np.concatenate([results_ms, stops_ms]), return_index=True)

        def merged(while_running: Floats, while_stopped: float) -> Floats:
            return np.concatenate([while_running, np.full(stops_ms.size, while_stopped)])[order]

        return Log(
            time_ms=time_ms.astype(np.int64),
            running=order < len(results),
            power_w=merged(power_w, while_stopped=np.nan),
            flow_m3_s=merged(flow_m3_s, while_stopped=np.nan),
            notes=merged(notes, while_stopped=0).astype(np.int64),
        )

    def _stops_ms(self, first_ms: int, last_ms: int) -> Ints:
        """When readings show the pump stopped. Results are stored for running instants only."""
        span = (first_ms - JOIN_TOLERANCE_MS, min(last_ms + JOIN_TOLERANCE_MS, self._until_ms))
        channels = {
            signal: queries.series(self._session, point_id, [span])
            for signal, point_id in self._points.items()
        }
        timeline = Timeline(channels, self._pump)
        return timeline.time_ms[timeline.stopped & (timeline.time_ms >= first_ms)]


def _local_days(utc_days_ms: Iterable[int], zone: ZoneInfo) -> set[date]:
    """The days on the site's clock that a reading on those UTC days has a bearing on."""
    # Steps of half a day cannot skip a local day, even a short one.
    last_offset_ms = DAY_MS + LOOK_BACK_MS
    offsets_ms = [*range(-LONGEST_GAP_MS, last_offset_ms, DAY_MS // 2), last_offset_ms]
    days: set[date] = set()
    for day_ms in utc_days_ms:
        days.update(_local_day(day_ms + offset_ms, zone) for offset_ms in offsets_ms)
    return days


def _local_day(time_ms: int, zone: ZoneInfo) -> date:
    return from_ms(time_ms).astimezone(zone).date()
