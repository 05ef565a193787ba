"""Importing readings. The whole file is checked against what is stored, and only then saved."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
from sqlmodel import Session

from analytics.arrays import BEGINNING_MS, DAY_MS, END_MS, Bools, Floats, Ints
from analytics.hydraulics.head import barometric_pressure_pa
from analytics.signals import COUNTERS, Signal, is_impossible
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.parsing import fold
from assetapp.core.values.times import Stamp, to_ms
from assetapp.core.values.units import UNITS, Dimension, Unit
from assetapp.gateways.imports import cells
from assetapp.gateways.imports.cells import LONG_ONLY, Cells, Channel, Key, Meaning
from assetapp.gateways.imports.plausibility import doubt_of_unit
from assetapp.gateways.imports.source import Format, Source
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset
from assetapp.plant.readings import counters, service
from assetapp.plant.readings.quantities import MEASURED, QUANTITIES, shown

# A series is sorted, compared and stored this many values at a time, which bounds the memory.
_SLICE_VALUES = 200_000
_READING_SHARE, _CHECKED_SHARE = 0.35, 0.4
_REPEATED = _l("differ from an earlier row's for the same time, and were left out")
_IMPOSSIBLE = _l("are impossible, so they are stored but not used")
_VOIDED = _l("were voided before, and stay voided")
_FUTURE = _l("are in the future, and wait until then")


@dataclass(frozen=True)
class Readings(Format[Meaning]):
    long: bool

    @property
    def headers(self) -> list[str]:
        units = ((q, u.plain) for q in MEASURED for u in UNITS[QUANTITIES[q].dimension][:4])
        return [*map(str, Key), *(f"{q} [{unit}]" if unit else str(q) for q, unit in units)]

    def meaning_of(self, name: str, tags: Collection[str]) -> Meaning | None:
        meaning = cells.meaning_of(name, tags)
        return None if meaning in LONG_ONLY and not self.long else meaning

    def name_of(self, meaning: Meaning) -> str:
        if isinstance(meaning, Key):
            return meaning.value
        return " ".join(filter(None, [meaning.tag and f"{meaning.tag}:", *meaning.signal]))

    def dimension_of(self, meaning: Meaning) -> Dimension | None:
        if isinstance(meaning, Channel):
            return QUANTITIES[meaning.signal.quantity].dimension
        return Dimension.PLAIN if meaning == Key.VALUE else None

    def fits(self, meanings: Sequence[Meaning]) -> bool:
        keys = all(isinstance(one, Key) for one in meanings)
        tagged = Key.TAG in meanings or Key.POINT in meanings
        return not self.long or (keys and tagged and Key.VALUE in meanings)

    def run(self, session: Session, source: Source[Meaning], stamp: Stamp) -> None:
        _Import(session, source, stamp).run(Cells(source, long=self.long))


LONG, WIDE = Readings(long=True), Readings(long=False)


@dataclass
class _Series:
    """All that a file has of one point, in SI: its rows' numbers, times and values, in parts."""

    asset_id: int
    signal: Signal
    title: str
    unit: Unit
    parts: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(part[0].size for part in self.parts)

    def slices(self, bad_rows: Ints) -> Iterator[tuple[Ints, Ints, Floats]]:
        """In order of time, and then of row. A counter is whole, as each value tests the next."""
        every, bounds = 100, [BEGINNING_MS, END_MS]
        if self.size > _SLICE_VALUES and self.signal.quantity not in COUNTERS:
            sample = np.sort(np.concatenate([part[1][::every] for part in self.parts]))
            bounds[1:1] = np.unique(sample[:: max(_SLICE_VALUES // every, 1)])[1:].tolist()
        spans = [(part[1].min(), part[1].max()) for part in self.parts]
        for start, end in pairwise(bounds):
            near = (
                p
                for p, (low, high) in zip(self.parts, spans, strict=True)
                if start <= high and low < end
            )
            within = [[column[(p[1] >= start) & (p[1] < end)] for column in p] for p in near]
            numbers, time_ms, values = (np.concatenate(one) for one in zip(*within, strict=True))
            order = np.lexsort((numbers, time_ms))
            if (order := order[~np.isin(numbers[order], bad_rows)]).size:
                yield numbers[order], time_ms[order], values[order]


class _Import:
    def __init__(self, session: Session, source: Source[Meaning], stamp: Stamp) -> None:
        self._session, self._source, self._stamp = session, source, stamp
        self._asset_of = cache(self._find_asset)
        self._series: dict[object, _Series] = {}
        self._doubts: dict[tuple[str, str], list[int]] = {}  # a count, and the first row

    def run(self, file: Cells) -> None:
        source, outcome = self._source, self._source.outcome
        if source.options.asset:
            self._asset_of("")
        self._read(file)
        reviews, problems = [], -1
        # A row that is refused takes its other values with it, which may mend or upset a counter.
        while problems < (problems := len(outcome.problems)):
            reviews = self._check()
        self._report()
        if source.may_save:
            if outcome.added or outcome.changed:
                batch = service.store(
                    self._session, self._changes(), source.name, self._stamp, reviews
                )
                outcome.batch_id = batch.id if batch else None
            outcome.saved = True

    def _find_asset(self, text: str) -> Asset:
        tag = self._source.options.asset
        if not (text or tag):
            raise RefusedError(_("The asset is missing. Say which asset it is for."), "asset")
        asset = require_asset(self._session, text or str(tag))
        if tag and text and asset.id != self._asset_of("").id:
            raise RefusedError(_("This row is for %(text)s, not %(tag)s.", text=text, tag=tag))
        return asset

    def _read(self, file: Cells) -> None:
        @cache
        def zone_of(tag: str) -> ZoneInfo:
            return self._asset_of(tag).site.zone

        for piece in file.pieces(zone_of, _READING_SHARE):
            asset = self._asset_of(piece.tag)
            for one in piece.measures:
                known = ~np.isnan(one.values)
                if known.any():
                    rows = slice(None) if known.all() else known
                    values = one.unit.to_si(one.values[rows]) - self._air_pa(asset, one.unit)
                    key = asset.id, one.signal.quantity, fold(one.signal.place)
                    new = _Series(asset.id, one.signal, one.title, one.unit)
                    part = piece.numbers[rows], piece.time_ms[rows], values
                    self._series.setdefault(key, new).parts.append(part)

    def _air_pa(self, asset: Asset, unit: Unit) -> float:
        if not unit.absolute:
            return 0.0
        if asset.site.altitude_m is None:
            message = _(
                "%(site)s has no altitude: absolute pressures are taken at sea level.",
                site=asset.site.name,
            )
            self._source.warn(message)
        return barometric_pressure_pa(asset.site.altitude_m or 0.0)

    def _comparisons(self) -> Iterator[tuple[_Series, Ints, service.Comparison]]:
        """The rows that are good so far, beside what is stored."""
        bad_rows = np.array(sorted(self._source.outcome.bad_rows), dtype=np.int64)
        for series in self._series.values():
            for numbers, time_ms, values in series.slices(bad_rows):
                first = np.diff(time_ms, prepend=time_ms[0] - 1) > 0
                self._doubt(
                    series, _REPEATED, numbers, values != values[first][np.cumsum(first) - 1]
                )
                once = service.Series(series.asset_id, series.signal, time_ms[first], values[first])
                yield series, numbers[first], service.compare(self._session, once)

    def _check(self) -> list[counters.Review]:
        source, options, reviews = self._source, self._source.options, []
        counts, self._doubts = Counter[str](), {}
        for series, numbers, compared in self._comparisons():
            quantity, own = series.signal.quantity, compared.series
            for row in () if options.replace else np.flatnonzero(compared.differs).tolist():
                stored = shown(quantity, compared.stored[row], as_typed=True)
                message = _("%(stored)s is already stored for that time.", stored=stored)
                source.reject(numbers[row], series.title, RefusedError(message, "replace"))
            rows = compared.new | (compared.differs & options.replace)
            review = counters.review(
                self._session,
                own.asset_id,
                own.signal,
                own.time_ms[rows],
                own.values[rows],
                options.counter_drop,
            )
            for number, error in zip(
                numbers[rows][list(review.refused)], review.refused.values(), strict=True
            ):
                source.reject(number, series.title, error)
            reviews.append(review)
            counts.update(new=int(compared.new.sum()), differs=int(compared.differs.sum()))
            counts.update(same=int((~compared.new & ~compared.differs & ~compared.voided).sum()))
            self._doubt(series, _IMPOSSIBLE, numbers, is_impossible(quantity, own.values))
            self._doubt(series, _VOIDED, numbers, compared.voided)
            self._doubt(series, _FUTURE, numbers, own.time_ms > to_ms(self._stamp.at) + DAY_MS)
        outcome = source.outcome
        outcome.added, outcome.changed, outcome.unchanged = (
            counts[k] for k in ("new", "differs", "same")
        )
        source.progress(_CHECKED_SHARE)
        return reviews

    def _doubt(self, series: _Series, doubt: str, numbers: Ints, rows: Bools) -> None:
        if rows.any():
            count, first = self._doubts.get(key := (series.title, str(doubt)), [0, END_MS])
            self._doubts[key] = [count + int(rows.sum()), min(first, int(numbers[rows].min()))]

    def _report(self) -> None:
        source, doubted = self._source, set()
        for (title, what), (count, row) in self._doubts.items():
            source.warn(
                _(
                    "Column “%(column)s”: values that %(doubt)s: %(count)s, from row %(row)s.",
                    column=title,
                    doubt=what,
                    count=count,
                    row=row,
                )
            )
        for series in self._series.values():
            asset = self._session.get_one(Asset, series.asset_id)
            sample = np.concatenate([part[2][:: part[2].size // 100 + 1] for part in series.parts])
            doubt = doubt_of_unit(self._session, asset, series.signal, series.unit, sample)
            if doubt and series.title not in doubted:
                doubted.add(series.title)
                source.warn(_("Column “%(title)s”: %(error)s", title=series.title, error=doubt))

    def _changes(self) -> Iterator[service.Comparison]:
        total, done = sum(series.size for series in self._series.values()), 0
        for _series, numbers, compared in self._comparisons():
            if compared.differs.any() and not self._source.options.replace:
                raise service.clash()
            yield compared
            done += numbers.size
            self._source.progress(_CHECKED_SHARE + (1 - _CHECKED_SHARE) * done / total)
