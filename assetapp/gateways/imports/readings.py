"""Importing readings. The whole file is checked against what is stored, and only then saved."""

from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from sqlmodel import Session

from analytics.arrays import BEGINNING_MS, DAY_MS, END_MS, Bools, Floats, Ints
from analytics.hydraulics.head import barometric_pressure_pa
from analytics.signals import COUNTERS, Signal, is_impossible
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _, _l
from assetapp.core.values.parsing import normalise_name
from assetapp.core.values.times import Stamp, to_ms
from assetapp.core.values.units import UNITS, Dimension, Unit
from assetapp.gateways.imports.cells import Cells, Measure, Piece
from assetapp.gateways.imports.headers import Header, join_header
from assetapp.gateways.imports.meanings import (
    LONG_TABLE_KEYS,
    Channel,
    Key,
    Meaning,
    meaning_of,
    name_with_quoted_place,
    read_quoted_place,
)
from assetapp.gateways.imports.plausibility import unit_warning
from assetapp.gateways.imports.source import Format, Source
from assetapp.plant.assets.models import Asset
from assetapp.plant.assets.service import require_asset
from assetapp.plant.readings import counters, service
from assetapp.plant.readings.quantities import MEASURED, QUANTITIES, shown

# A series is sorted, compared and stored this many values at a time, which bounds the memory.
_SLICE_VALUES = 200_000
# The bounds of the slices are found from one time in this many.
_SAMPLE_STRIDE = 100
# The unit is checked against up to this many values from each part of a series.
_UNIT_SAMPLE_SIZE = 100
_UNITS_SUGGESTED = 4
# The progress that is shown once the file is read, and once it is checked.
_READ_SHARE = 0.35
_CHECKED_SHARE = 0.4

# Remarks on values, each of which ends the words "values that".
_REPEATED = _l("differ from an earlier row's for the same time, and were left out")
_IMPOSSIBLE = _l("are impossible, so they are stored but not used")
_VOIDED = _l("were voided before, and stay voided")
_FUTURE = _l("are in the future, and wait until then")


@dataclass(frozen=True)
class Readings(Format[Meaning]):
    """A table of readings: a long one with a row for each value, or else a wide one."""

    long: bool

    @property
    def headers(self) -> list[str]:
        headers = [key.value for key in Key]
        for quantity in MEASURED:
            units = UNITS[QUANTITIES[quantity].dimension][:_UNITS_SUGGESTED]
            headers += [join_header(quantity.value, unit.plain) for unit in units]
        return headers

    def read_header(self, title: str, asset_tags: Collection[str]) -> Header[Meaning] | None:
        return read_quoted_place(title) or super().read_header(title, asset_tags)

    def meaning_of(self, name: str, asset_tags: Collection[str]) -> Meaning | None:
        meaning = meaning_of(name, asset_tags)
        if meaning in LONG_TABLE_KEYS and not self.long:
            return None
        return meaning

    def name_of(self, meaning: Meaning) -> str:
        if isinstance(meaning, Key):
            return meaning.value
        if meaning.is_place_quoted:
            return name_with_quoted_place(meaning.signal)
        name = f"{meaning.signal.quantity} {meaning.signal.place}".strip()
        return f"{meaning.asset_tag}: {name}" if meaning.asset_tag else name

    def dimension_of(self, meaning: Meaning) -> Dimension | None:
        if isinstance(meaning, Channel):
            return QUANTITIES[meaning.signal.quantity].dimension
        return Dimension.PLAIN if meaning == Key.VALUE else None

    def fits(self, meanings: Sequence[Meaning]) -> bool:
        if not self.long:
            return True
        has_only_keys = all(isinstance(meaning, Key) for meaning in meanings)
        has_tags = Key.TAG in meanings or Key.POINT in meanings
        return has_only_keys and has_tags and Key.VALUE in meanings

    def run(self, session: Session, source: Source[Meaning], stamp: Stamp) -> None:
        _Import(session, source, stamp).run(Cells(source, long=self.long))


LONG = Readings(long=True)
WIDE = Readings(long=False)


class _Values(NamedTuple):
    """Values in SI, each with its time and the number of its row."""

    row_numbers: Ints
    time_ms: Ints
    values: Floats

    def at(self, index: Ints | Bools) -> "_Values":
        return _Values(self.row_numbers[index], self.time_ms[index], self.values[index])

    def between(self, start_ms: int, end_ms: int) -> "_Values":
        """Those from the start until just before the end."""
        return self.at((self.time_ms >= start_ms) & (self.time_ms < end_ms))

    @staticmethod
    def joined(parts: Sequence["_Values"]) -> "_Values":
        return _Values(
            np.concatenate([part.row_numbers for part in parts]),
            np.concatenate([part.time_ms for part in parts]),
            np.concatenate([part.values for part in parts]),
        )


@dataclass
class _Series:
    """All that a file has of one point, in the parts in which it was read."""

    asset_id: int
    signal: Signal
    title: str
    unit: Unit
    parts: list[_Values] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(part.values.size for part in self.parts)

    def slices(self, bad_rows: Ints) -> Iterator[_Values]:
        """The values of the good rows, a stretch of time at once, sorted by time and then row."""
        spans_ms = [(part.time_ms.min(), part.time_ms.max()) for part in self.parts]
        for start_ms, end_ms in pairwise(self._slice_bounds_ms()):
            parts_within = []
            for part, (first_ms, last_ms) in zip(self.parts, spans_ms, strict=True):
                if start_ms <= last_ms and first_ms < end_ms:
                    parts_within.append(part.between(start_ms, end_ms))
            within = _Values.joined(parts_within)
            order = np.lexsort((within.row_numbers, within.time_ms))
            is_bad = np.isin(within.row_numbers[order], bad_rows)
            if not is_bad.all():
                yield within.at(order[~is_bad])

    def _slice_bounds_ms(self) -> list[int]:
        """Times that have about `_SLICE_VALUES` values between each and the next."""
        # A counter stays whole, as each of its values is checked against the one before.
        if self.size <= _SLICE_VALUES or self.signal.quantity in COUNTERS:
            return [BEGINNING_MS, END_MS]
        samples = [part.time_ms[::_SAMPLE_STRIDE] for part in self.parts]
        sampled_ms = np.sort(np.concatenate(samples))
        samples_per_slice = max(_SLICE_VALUES // _SAMPLE_STRIDE, 1)
        slice_starts_ms = np.unique(sampled_ms[::samples_per_slice])
        return [BEGINNING_MS, *slice_starts_ms[1:].tolist(), END_MS]

    def sample(self) -> Floats:
        """Some values from all through the file."""
        samples = []
        for part in self.parts:
            stride = part.values.size // _UNIT_SAMPLE_SIZE + 1
            samples.append(part.values[::stride])
        return np.concatenate(samples)


@dataclass
class _Tally:
    """How many values of a column a remark holds for, and the first of their rows."""

    count: int
    first_row: int


class _Import:
    """One import of a readings file."""

    def __init__(self, session: Session, source: Source[Meaning], stamp: Stamp) -> None:
        self._session = session
        self._source = source
        self._stamp = stamp
        self._asset_of = cache(self._find_asset)
        self._series: dict[Hashable, _Series] = {}
        self._remarks: dict[tuple[str, str], _Tally] = {}  # by the column's title and the remark

    def run(self, cells: Cells) -> None:
        source = self._source
        outcome = source.outcome
        if source.options.asset:
            self._asset_of("")  # An unknown asset refuses the file, and not each of its rows.
        self._read(cells)

        # A row that is refused takes its other values with it, which may mend or upset a counter.
        # So the check is repeated until it refuses nothing more.
        while True:
            problems_before = len(outcome.problems)
            counter_reviews = self._check()
            if len(outcome.problems) == problems_before:
                break
        self._warn_of_remarks()
        self._warn_of_unlikely_units()

        if not source.may_save:
            return
        if outcome.added or outcome.changed:
            batch = service.store(
                self._session, self._changes(), source.name, self._stamp, counter_reviews
            )
            outcome.batch_id = batch.id if batch else None
        outcome.saved = True

    def _find_asset(self, tag_in_file: str) -> Asset:
        """The asset that the file names, or with an empty tag the one that the options name."""
        chosen_tag = self._source.options.asset
        tag = tag_in_file or chosen_tag
        if not tag:
            raise RefusedError(_("The asset is missing. Say which asset it is for."), "asset")
        asset = require_asset(self._session, tag)
        if chosen_tag and tag_in_file and asset.id != self._asset_of("").id:
            message = _("This row is for %(text)s, not %(tag)s.", text=tag_in_file, tag=chosen_tag)
            raise RefusedError(message)
        return asset

    def _read(self, cells: Cells) -> None:
        @cache
        def zone_of(tag: str) -> ZoneInfo:
            return self._asset_of(tag).site.zone

        for piece in cells.pieces(zone_of, _READ_SHARE):
            for measure in piece.measures:
                self._add_to_series(piece, measure)

    def _add_to_series(self, piece: Piece, measure: Measure) -> None:
        has_value = ~np.isnan(measure.values)
        if not has_value.any():
            return
        asset = self._asset_of(piece.asset_tag)
        values = measure.unit.to_si(measure.values)
        if measure.unit.absolute:
            values = values - self._air_pressure_pa(asset)
        part = _Values(piece.row_numbers, piece.time_ms, values)
        if not has_value.all():  # Full columns share one array of times, which saves memory.
            part = part.at(has_value)

        point = (asset.id, measure.signal.quantity, normalise_name(measure.signal.place))
        if point not in self._series:
            self._series[point] = _Series(asset.id, measure.signal, measure.title, measure.unit)
        self._series[point].parts.append(part)

    def _air_pressure_pa(self, asset: Asset) -> float:
        if asset.site.altitude_m is None:
            message = _(
                "%(site)s has no altitude: absolute pressures are taken at sea level.",
                site=asset.site.name,
            )
            self._source.warn(message)
        return barometric_pressure_pa(asset.site.altitude_m or 0.0)

    def _comparisons(self) -> Iterator[tuple[_Series, Ints, service.Comparison]]:
        """Each slice of the rows that are good so far, compared with what is stored.

        A comparison comes with its series and its rows' numbers. Of the values for one time, it
        has only the first.
        """
        bad_rows = np.array(sorted(self._source.outcome.bad_rows), dtype=np.int64)
        for series in self._series.values():
            for row_numbers, time_ms, values in series.slices(bad_rows):
                is_first = np.diff(time_ms, prepend=time_ms[0] - 1) > 0
                first_values = values[is_first]
                first_value_of_row = first_values[np.cumsum(is_first) - 1]
                self._remark(series, _REPEATED, row_numbers[values != first_value_of_row])
                distinct = service.Series(
                    series.asset_id, series.signal, time_ms[is_first], first_values
                )
                yield series, row_numbers[is_first], service.compare(self._session, distinct)

    def _check(self) -> list[counters.Review]:
        """Reject the rows that cannot be stored, and count the rest in the outcome."""
        outcome = self._source.outcome
        outcome.added = outcome.changed = outcome.unchanged = 0
        self._remarks = {}
        tomorrow_ms = to_ms(self._stamp.at) + DAY_MS
        counter_reviews = []
        for series, row_numbers, compared in self._comparisons():
            if not self._source.options.replace:
                self._reject_clashes(series, row_numbers, compared)
            counter_reviews.append(self._review_counter(series, row_numbers, compared))

            is_same = ~compared.new & ~compared.differs & ~compared.voided
            outcome.added += int(compared.new.sum())
            outcome.changed += int(compared.differs.sum())
            outcome.unchanged += int(is_same.sum())

            impossible = is_impossible(series.signal.quantity, compared.series.values)
            self._remark(series, _IMPOSSIBLE, row_numbers[impossible])
            self._remark(series, _VOIDED, row_numbers[compared.voided])
            self._remark(series, _FUTURE, row_numbers[compared.series.time_ms > tomorrow_ms])
        self._source.progress(_CHECKED_SHARE)
        return counter_reviews

    def _reject_clashes(
        self, series: _Series, row_numbers: Ints, compared: service.Comparison
    ) -> None:
        """Reject the rows whose time already has another value."""
        for position in np.flatnonzero(compared.differs).tolist():
            stored = shown(series.signal.quantity, compared.stored[position], as_typed=True)
            message = _("%(stored)s is already stored for that time.", stored=stored)
            self._source.reject(
                row_numbers[position], series.title, RefusedError(message, "replace")
            )

    def _review_counter(
        self, series: _Series, row_numbers: Ints, compared: service.Comparison
    ) -> counters.Review:
        """Review the values to be stored as a counter's, and reject the rows that it refuses."""
        options = self._source.options
        to_store = compared.new | compared.differs if options.replace else compared.new
        review = counters.review(
            self._session,
            series.asset_id,
            compared.series.signal,
            compared.series.time_ms[to_store],
            compared.series.values[to_store],
            options.counter_drop,
        )
        reviewed_rows = row_numbers[to_store]
        for position, error in review.refused.items():
            self._source.reject(reviewed_rows[position], series.title, error)
        return review

    def _remark(self, series: _Series, remark: str, row_numbers: Ints) -> None:
        """Count the rows, if any, that a remark holds for."""
        if row_numbers.size == 0:
            return
        first_row = int(row_numbers.min())
        tally = self._remarks.setdefault((series.title, str(remark)), _Tally(0, first_row))
        tally.count += row_numbers.size
        tally.first_row = min(tally.first_row, first_row)

    def _warn_of_remarks(self) -> None:
        for (title, remark), tally in self._remarks.items():
            message = _(
                "Column “%(column)s”: values that %(doubt)s: %(count)s, from row %(row)s.",
                column=title,
                doubt=remark,
                count=tally.count,
                row=tally.first_row,
            )
            self._source.warn(message)

    def _warn_of_unlikely_units(self) -> None:
        """Warn once for each column, though it may hold the values of many assets."""
        warned_titles = set()
        for series in self._series.values():
            if series.title in warned_titles:
                continue
            asset = self._session.get_one(Asset, series.asset_id)
            warning = unit_warning(
                self._session, asset, series.signal, series.unit, series.sample()
            )
            if warning:
                warned_titles.add(series.title)
                self._source.warn(
                    _("Column “%(title)s”: %(error)s", title=series.title, error=warning)
                )

    def _changes(self) -> Iterator[service.Comparison]:
        """What to store. It is compared afresh, as others may have written since the check."""
        total_count = sum(series.size for series in self._series.values())
        done_count = 0
        for _series, row_numbers, compared in self._comparisons():
            if compared.differs.any() and not self._source.options.replace:
                raise service.clash()
            yield compared
            done_count += row_numbers.size
            self._source.progress(_CHECKED_SHARE + (1 - _CHECKED_SHARE) * done_count / total_count)
