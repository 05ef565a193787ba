"""How the jobs know which stored results are stale, and from what time.

There are three reasons, and they are the same for every job.

1. A mark says that an asset changed from some time on. Whoever changes its readings or its data
   calls `mark_stale`. The health job takes that mark, and passes it on to the jobs that build on
   its results.
2. The job's method version differs from that in the record's checkpoint.
3. The record's own settings, such as a system's pipes, differ from those in its checkpoint.

The last two make all of the record's results stale.

A job lists its stale records with `Derivation.status`, and works on each inside a `Recompute`.
That takes off only the marks that it saw at its start, so a write that comes in between leaves
the record stale. Of two runs at once, the one that writes second gives way.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from hashlib import blake2s
from typing import Any, Generic, TypeVar

import sqlalchemy as sa
from sqlmodel import Session, col, delete, func, select

from analytics.arrays import BEGINNING_MS
from assetapp.core.database.tables import table_of
from assetapp.core.database.transactions import writing
from assetapp.core.values.times import to_ms
from assetapp.plant.assets.models import StaleMark
from assetapp.plant.readings.models import Point
from assetapp.plant.readings.queries import first_time_after
from assetapp.plant.results.models import Checkpoint, Follower, FollowerMark

CheckpointT = TypeVar("CheckpointT", bound=Checkpoint)

_IDS_PER_DELETE = 500


class OvertakenError(Exception):
    """Another run has written this record's results, and will finish them or leave them stale."""


@dataclass(frozen=True)
class Derivation(Generic[CheckpointT]):
    """One job's stored results.

    `checkpoints` is the table with a row for each record, whose key is the record's id.
    `follower` is None for the health job, which takes the marks first. `assets` selects pairs of
    a record's id and the id of an asset that it depends on; without it, each record is an asset.
    No asset may belong to two records, as the first to finish would take off the marks of both.
    """

    checkpoints: type[CheckpointT]
    method_version: int
    follower: Follower | None = None
    assets: sa.Select[Any, Any] | None = None

    def status(self, record_id: Any, now: datetime) -> sa.orm.Bundle[Any]:
        """A column for `stale_from`. The query must have an outer join to the checkpoints."""
        first_mark = self._due_marks(record_id, now).with_only_columns(
            func.min(self._marks.since_ms)
        )
        return sa.orm.Bundle(
            "status",
            col(self.checkpoints.method_version),
            col(self.checkpoints.seen),
            first_mark.scalar_subquery().label("marked_ms"),
        )

    def stale_from(self, status: Any, settings: object = None) -> int | None:
        """The time from which a record is stale, or None if it is up to date."""
        if not self._is_current(status, settings):
            return BEGINNING_MS
        marked_ms: int | None = status.marked_ms
        return marked_ms

    def _is_current(self, checkpoint: Any, settings: object) -> bool:
        same_method: bool = checkpoint.method_version == self.method_version
        return same_method and checkpoint.seen == _fingerprint(settings)

    @property
    def _marks(self) -> type[StaleMark | FollowerMark]:
        return FollowerMark if self.follower else StaleMark

    def _due_marks(self, record_id: Any, now: datetime) -> sa.Select[int, int]:
        """The id and time of each mark on the record's assets whose time has come."""
        marks = self._marks
        query = sa.select(col(marks.id), col(marks.since_ms))
        query = query.where(col(marks.since_ms) <= to_ms(now))
        if self.follower:
            query = query.where(col(FollowerMark.follower) == self.follower)
        if self.assets is None:
            return query.where(col(marks.asset_id) == record_id)
        owner_id, asset_id = self.assets.subquery().columns
        return query.where(col(marks.asset_id) == asset_id, owner_id == record_id)

    def _asset_ids(self, session: Session, record_id: int) -> Sequence[int]:
        if self.assets is None:
            return [record_id]
        owner_id, asset_id = self.assets.subquery().columns
        return session.exec(select(asset_id).where(owner_id == record_id)).all()


class Recompute(Generic[CheckpointT]):
    """One run of a job on one record, from `from_ms` on. That is None if nothing is stale.

    Make it in the snapshot from which the inputs are read, or before. Write the results in one
    or more `transaction`s, and call `finish` in the last.
    """

    def __init__(
        self,
        session: Session,
        derivation: Derivation[CheckpointT],
        record_id: int,
        now: datetime,
        settings: object = None,
    ) -> None:
        self._session = session
        self._derivation = derivation
        self._record_id = record_id
        self._now = now
        self._settings = settings
        self.checkpoint = self._load_checkpoint()
        self._revision = self.checkpoint.revision

        marks = session.execute(derivation._due_marks(record_id, now)).all()
        self._mark_ids = [mark.id for mark in marks]
        self.from_ms: int | None = min((mark.since_ms for mark in marks), default=None)
        if not derivation._is_current(self.checkpoint, settings):
            self.from_ms = BEGINNING_MS

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """A write. It raises `OvertakenError` if another run has written since this one did."""
        if self._session.info.get("writing"):
            yield
            return
        with writing(self._session):
            self.checkpoint = self._load_checkpoint()
            if self.checkpoint.revision != self._revision:
                raise OvertakenError
            self._revision += 1
            self.checkpoint.revision = self._revision
            self._session.add(self.checkpoint)
            yield

    def finish(self) -> None:
        """Record that the results are up to date as of `now`."""
        marks = self._derivation._marks
        with self.transaction():
            self.checkpoint.method_version = self._derivation.method_version
            self.checkpoint.seen = _fingerprint(self._settings)
            for start in range(0, len(self._mark_ids), _IDS_PER_DELETE):
                ids = self._mark_ids[start : start + _IDS_PER_DELETE]
                self._session.exec(delete(marks).where(col(marks.id).in_(ids)))
            for asset_id in self._derivation._asset_ids(self._session, self._record_id):
                self._mark_next_reading(asset_id)

    def _load_checkpoint(self) -> CheckpointT:
        """The stored checkpoint, or a blank one."""
        model = self._derivation.checkpoints
        [key_column] = table_of(model).primary_key
        key: dict[str, Any] = {key_column.name: self._record_id}
        return self._session.get(model, self._record_id) or model(**key)

    def _mark_next_reading(self, asset_id: int) -> None:
        """Readings after `now` were left out, so the job must come back when their time comes."""
        point_ids = self._session.exec(select(Point.id).where(Point.asset_id == asset_id)).all()
        next_ms = first_time_after(self._session, point_ids, to_ms(self._now))
        if next_ms is None:
            return
        if follower := self._derivation.follower:
            _mark_for(self._session, [follower], asset_id, next_ms)
        else:
            self._session.add(StaleMark(asset_id=asset_id, since_ms=next_ms))


def pass_on(session: Session, asset_id: int, since_ms: int) -> None:
    """Tell the jobs that follow the health job that an asset's results changed from that time."""
    _mark_for(session, list(Follower), asset_id, since_ms)


def _mark_for(session: Session, followers: list[Follower], asset_id: int, since_ms: int) -> None:
    """Give each follower a mark, and leave it two at most, as it may never take them off.

    The new mark stands in for all but the earliest. That one keeps its id, so that a long
    recompute which is under way can take it off, and need not be done again.
    """
    query = select(FollowerMark.follower, FollowerMark.id, FollowerMark.since_ms)
    query = query.where(FollowerMark.asset_id == asset_id)
    stored = session.exec(query.order_by(col(FollowerMark.since_ms))).all()

    replaced_ids = []
    new_marks = []
    for follower in followers:
        own = [(mark_id, ms) for owner, mark_id, ms in stored if owner == follower]
        first_ms = since_ms
        for mark_id, marked_ms in own[1:]:
            replaced_ids.append(mark_id)
            first_ms = min(first_ms, marked_ms)
        new_marks.append({"follower": follower, "asset_id": asset_id, "since_ms": first_ms})
    if replaced_ids:
        session.exec(delete(FollowerMark).where(col(FollowerMark.id).in_(replaced_ids)))
    session.connection().execute(sa.insert(FollowerMark), new_marks)


def _fingerprint(settings: object) -> str:
    """A short text that changes whenever the settings do."""
    if settings is None:
        return ""
    return blake2s(repr(settings).encode(), digest_size=16).hexdigest()
