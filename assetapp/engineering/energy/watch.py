"""The scheduled job: keeping each pump's daily sums in step with its results."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import partial
from itertools import groupby
from zlib import crc32
from zoneinfo import ZoneInfo

import numpy as np
import sqlalchemy as sa
from sqlmodel import Session, col, delete, func, select

from analytics.arrays import BEGINNING_MS, DAY_MS, floats
from analytics.energy.metering import LOOK_BACK_MS, QUARTER_MS, Log
from analytics.reliability.usage import LONGEST_GAP_MS
from analytics.signals import COUNTERS, Quantity
from analytics.timeline import JOIN_TOLERANCE_MS, Timeline
from assetapp.condition.health.models import HealthState
from assetapp.condition.health.state import METHOD_VERSION
from assetapp.core.batches import failures
from assetapp.core.database.bulk import fetch_rows
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import from_ms, start_of_day, to_ms
from assetapp.engineering.energy.models import QUARTER_TYPE, EnergyDay, EnergyState
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset, AssetType, Site, StaleMark
from assetapp.plant.readings import queries
from assetapp.plant.readings.points import points_of
from assetapp.plant.results.models import Result, Rollup, Usage

# Raise this when the sums change: each pump's days are then summed afresh.
_SUMS_VERSION = 1
# A pump with more readings than this in a day is summed in short stretches, and not every minute.
_DENSE_READINGS = 20_000
_REST = timedelta(minutes=15)
_FLOWS = (Quantity.FLOW, Quantity.CURVE_FLOW)
_POWERS = (Quantity.POWER, Quantity.CURRENT, Quantity.VOLTAGE, Quantity.POWER_FACTOR)


def watch_energy(session: Session, now: datetime) -> Iterator[str]:
    """Gives a message for each record that failed."""

    def add_up(asset_id: int) -> None:
        _Summing(session, asset_id, now).run()

    return failures(session, ((tag, partial(add_up, one)) for one, tag in _outdated(session, now)))


def _outdated(session: Session, now: datetime) -> list[tuple[int, str]]:
    # Until a changed nameplate has been through the results, they are not those of this pump.
    awaiting_results = select(StaleMark.asset_id).where(StaleMark.since_ms == BEGINNING_MS)
    query = (
        select(Asset.id, Asset.tag, col(EnergyState.rests_from))
        .join(Site)
        .join(HealthState)
        .outerjoin(EnergyState, col(EnergyState.asset_id) == Asset.id)
        .where(Asset.type == AssetType.PUMP, col(Asset.id).not_in(awaiting_results))
        .where(
            col(EnergyState.revision).is_distinct_from(HealthState.revision)
            | (col(EnergyState.time_zone) != Site.time_zone)
            | ~col(EnergyState.pump_mark).startswith(f"{_SUMS_VERSION} ")
        )
    )
    return [
        (asset_id, tag)
        for asset_id, tag, rests_from in session.exec(query).all()
        if not (rests_from and rests_from <= now < rests_from + _REST)
    ]


class _Summing:
    """Sums again the days whose rollups differ from those that they were last summed at."""

    def __init__(self, session: Session, asset_id: int, now: datetime) -> None:
        session.rollback()  # A fresh snapshot, in which the revision and the rollups agree.
        self._session, self._asset_id, self._now = session, asset_id, now
        asset, health = session.get_one(Asset, asset_id), session.get_one(HealthState, asset_id)
        self._revision, self._until_ms = health.revision, health.last_reading_ms or to_ms(now)
        self._zone, self._pump = asset.site.zone, Machine.load(session, asset).pump(session)
        self._points = {
            point.signal: point.id
            for point in points_of(session, asset_id)
            if point.quantity not in COUNTERS
        }

    def run(self) -> None:
        session = self._session
        marks, readings = self._day_marks()
        # Power from the current has no rollup, so what it is worked out from is marked instead.
        basis = (METHOD_VERSION, self._pump.motor, self._pump.variable_speed, [*self._points])
        pump_mark = f"{_SUMS_VERSION} {crc32(repr(basis).encode()):x}"
        state, began_at = session.get(EnergyState, self._asset_id), self._progress()
        old = state.day_marks if state else {}
        afresh = not state or (state.pump_mark, state.time_zone) != (pump_mark, self._zone.key)
        changed = [day for day in {*old, *marks} if afresh or old.get(day) != marks.get(day)]
        most = max((readings.get(day, 0) for day in changed), default=0)
        days_at_once = min(max(50 * _DENSE_READINGS // (most + 1), 1), 366)

        days = sorted(_local_days(map(int, changed), self._zone))
        for _block, some in groupby(days, lambda day: day.toordinal() // days_at_once):
            block = list(some)
            first, last = block[0], block[-1]
            rows = list(self._days(first, last))
            with writing(session):
                if self._progress() != began_at:
                    return
                stale = col(EnergyDay.day).between(first, last)
                session.exec(
                    delete(EnergyDay).where(col(EnergyDay.asset_id) == self._asset_id, stale)
                )
                if rows:
                    session.exec(sa.insert(EnergyDay), params=rows)
        with writing(session):
            if self._progress() == began_at:
                done = EnergyState(
                    asset_id=self._asset_id,
                    revision=self._revision,
                    time_zone=self._zone.key,
                    pump_mark=pump_mark,
                    day_marks=marks,
                    rests_from=self._now if most > _DENSE_READINGS else None,
                )
                session.merge(done)

    def _progress(self) -> tuple[int, str] | None:
        """It changes when another run finishes, to which this one then gives way."""
        state = self._session.get(EnergyState, self._asset_id)
        return (state.revision, state.time_zone) if state else None

    def _day_marks(self) -> tuple[dict[str, int], dict[str, int]]:
        """For each UTC day, a checksum of its rollups and usage, and how many values it has."""
        count = col(Rollup.count)
        rollups = sa.select(
            col(Rollup.day_ms),
            func.sum(count),
            func.sum(col(Rollup.last_ms) - Rollup.day_ms),
            func.sum(count * Rollup.mean).filter(col(Rollup.quantity).in_(_FLOWS)),
            func.sum(count * Rollup.mean).filter(col(Rollup.quantity).in_(_POWERS)),
        )
        rollups = rollups.where(col(Rollup.asset_id) == self._asset_id).group_by(col(Rollup.day_ms))
        usage = sa.select(col(Usage.day_ms), col(Usage.last_ms) - Usage.day_ms, col(Usage.run_s))
        usage = usage.where(col(Usage.asset_id) == self._asset_id)
        rolled = fetch_rows(self._session, rollups)
        texts: dict[str, str] = defaultdict(str)
        for day_ms, *sums in (*rolled, *fetch_rows(self._session, usage)):
            texts[str(day_ms // DAY_MS)] += "".join(f"{float(one or 0):.11g} " for one in sums)
        return (
            {day: crc32(text.encode()) for day, text in texts.items()},
            {str(day_ms // DAY_MS): values for day_ms, values, *_sums in rolled},
        )

    def _days(self, first: date, last: date) -> Iterator[dict[str, object]]:
        """The rows of those days, but for any of which nothing is known."""
        days = [first + timedelta(days=n) for n in range((last - first).days + 2)]
        midnights = np.array([to_ms(start_of_day(day, self._zone)) for day in days])
        log = self._log(int(midnights[0]) - LOOK_BACK_MS, int(midnights[-1]) + LONGEST_GAP_MS)
        edges_ms = np.arange(midnights[0], midnights[-1] + 1, QUARTER_MS)
        starts = np.searchsorted(edges_ms, midnights)
        quarters_w = log.sums(edges_ms).energy_j / (QUARTER_MS / 1000)
        sums = log.sums(midnights)._asdict()
        for n, day in enumerate(days[:-1]):
            if any((values := {name: float(one[n]) for name, one in sums.items()}).values()):
                quarters = quarters_w[starts[n] : starts[n + 1]].astype(QUARTER_TYPE).tobytes()
                yield {"asset_id": self._asset_id, "day": day, "quarters": quarters, **values}

    def _log(self, first_ms: int, last_ms: int) -> Log:
        """Results are stored for running instants only, so the stops come from the readings."""
        last_ms = min(last_ms, self._until_ms)
        span = (first_ms - JOIN_TOLERANCE_MS, min(last_ms + JOIN_TOLERANCE_MS, self._until_ms))
        channels = {
            s: queries.series(self._session, one, [span]) for s, one in self._points.items()
        }
        line = Timeline(channels, self._pump)
        columns = (Result.time_ms, Result.input_power_w, Result.flow_m3_s, Result.notes)
        query = sa.select(*(col(column) for column in columns)).where(
            col(Result.asset_id) == self._asset_id, col(Result.time_ms).between(first_ms, last_ms)
        )
        results = floats(fetch_rows(self._session, query)).reshape(-1, 4)
        stops_ms = line.time_ms[line.stopped & (line.time_ms >= first_ms)]
        stops = np.tile([0, np.nan, np.nan, 0], (stops_ms.size, 1))
        stops[:, 0] = stops_ms
        rows = np.r_[results, stops]
        time_ms, order = np.unique(rows[:, 0], return_index=True)
        _time, power_w, flow_m3_s, notes = rows[order].T
        running = order < len(results)
        return Log(time_ms.astype(np.int64), running, power_w, flow_m3_s, notes.astype(np.int64))


def _local_days(utc_days: Iterable[int], zone: ZoneInfo) -> set[date]:
    """The days on the site's clock that a reading on those UTC days has a bearing on."""
    reach_ms = [*range(-LONGEST_GAP_MS, DAY_MS + LOOK_BACK_MS, DAY_MS // 2), DAY_MS + LOOK_BACK_MS]
    return {
        from_ms(day * DAY_MS + offset_ms).astimezone(zone).date()
        for day in utc_days
        for offset_ms in reach_ms
    }
