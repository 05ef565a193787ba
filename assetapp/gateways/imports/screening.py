"""Running the checks over a readings file, with no database."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from analytics.arrays import Floats, Ints
from analytics.condition.baseline import LEAST_READINGS
from analytics.condition.rules import Limits
from analytics.condition.screening import screen
from analytics.hydraulics.head import barometric_pressure_pa
from analytics.pump import Pump
from analytics.signals import Signal
from analytics.timeline import Timeline
from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import from_ms
from assetapp.gateways.imports.cells import Cells, Piece
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.meanings import Meaning
from assetapp.gateways.imports.outcome import Outcome
from assetapp.gateways.imports.readings import LONG, WIDE
from assetapp.gateways.imports.source import Options, Source
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset

HEADER = ["time", "score", "flag", "finding"]
_MAX_SHARE_OUT_OF_ORDER = 0.1


class _AssetRows(NamedTuple):
    """One asset's rows in the file's order, with each signal's values in SI."""

    row_numbers: Ints
    time_ms: Ints
    values: dict[Signal, Floats]


def screen_file(
    content: Content, options: Options, baseline_rows: int
) -> tuple[list[list[str]], Outcome]:
    """A row of `HEADER` for each row of the file, in order, or no rows if any is bad.

    Each asset in the file is screened by itself, as a pump of which nothing else is known. Its
    first `baseline_rows` rows are taken as healthy.
    """
    source = Source[Meaning]("", content, options, [LONG, WIDE])
    cells = Cells(source, long=source.format is LONG)
    pieces_by_asset: dict[str, list[Piece]] = {}
    for piece in cells.pieces(zone_of=lambda _tag: ZoneInfo("UTC"), share_of_work=1):
        pieces_by_asset.setdefault(piece.asset_tag.lower(), []).append(piece)
    if source.outcome.problems:
        return [], source.outcome
    if not pieces_by_asset:
        raise RefusedError(_("The file has no rows."))

    output_by_row: dict[int, list[str]] = {}
    for pieces in pieces_by_asset.values():
        rows = _join_pieces(pieces)
        output_rows = _screen_asset(source, rows, baseline_rows)
        for row_number, output in zip(rows.row_numbers.tolist(), output_rows, strict=True):
            if row_number in output_by_row:
                raise RefusedError(_("Screen one asset's columns at a time."), "mapping")
            output_by_row[row_number] = output
    return [output_by_row[row_number] for row_number in sorted(output_by_row)], source.outcome


def _join_pieces(pieces: list[Piece]) -> _AssetRows:
    row_numbers = np.unique(np.concatenate([piece.row_numbers for piece in pieces]))
    time_ms = np.zeros(row_numbers.size, dtype=np.int64)
    values: dict[Signal, Floats] = {}
    for piece in pieces:
        positions = np.searchsorted(row_numbers, piece.row_numbers)
        time_ms[positions] = piece.time_ms
        for measure in piece.measures:
            column = values.setdefault(measure.signal, np.full(row_numbers.size, np.nan))
            column[positions] = measure.unit.to_si(measure.values)
            if measure.unit.absolute:  # The altitude is not known, so it is taken as sea level.
                column[positions] -= barometric_pressure_pa(0)
    return _AssetRows(row_numbers, time_ms, values)


def _screen_asset(
    source: Source[Meaning], rows: _AssetRows, baseline_rows: int
) -> Iterator[list[str]]:
    """A row of `HEADER` for each of one asset's rows."""
    row_count = rows.time_ms.size
    if baseline_rows > row_count:
        raise RefusedError(_("There are only %(count)s rows to learn from.", count=row_count))
    steps_back = (np.diff(rows.time_ms) < 0).sum()
    if steps_back > _MAX_SHARE_OUT_OF_ORDER * row_count:
        raise RefusedError(_("The rows must be in order of time, oldest first."))
    # A repeated time, as at a clock change, is taken as 1 ms after the row before it.
    positions = np.arange(row_count)
    rising_ms = np.maximum.accumulate(rows.time_ms - positions) + positions

    pump = Pump()
    channels = {signal: (rising_ms, column) for signal, column in rows.values.items()}
    timeline = Timeline(channels, pump, look_ahead=False)
    baseline_end_ms = int(rising_ms[baseline_rows - 1])
    screened = screen(pump, _default_limits(channels), timeline, baseline_end_ms)
    if not screened.learned:
        message = _(
            "Nothing was learned: that takes %(count)s running readings of a watched signal.",
            count=LEAST_READINGS,
        )
        source.warn(message)

    for position, score in enumerate(screened.score.tolist()):
        time = from_ms(int(rows.time_ms[position])).isoformat()
        findings = sorted(kind for kind, is_found in screened.kinds.items() if is_found[position])
        flag = "1" if findings else "0"
        yield [time, f"{score:.3f}", flag, "+".join(findings)]


def _default_limits(signals: Iterable[Signal]) -> Limits:
    """The limits of a machine of which nothing is known."""
    machine = Machine(Asset(tag="", site_id=0), [])
    limits = {}
    for signal in signals:
        if limit := machine.default_limit(signal):
            limits[signal] = limit
    return Limits(limits)
