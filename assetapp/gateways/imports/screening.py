"""Running the checks over a readings file, with no database."""

from collections.abc import Iterator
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
from assetapp.gateways.imports.cells import Cells, Meaning, Piece
from assetapp.gateways.imports.grids import Content
from assetapp.gateways.imports.outcome import Outcome
from assetapp.gateways.imports.readings import LONG, WIDE
from assetapp.gateways.imports.source import Options, Source
from assetapp.plant.assets.engineering import Machine
from assetapp.plant.assets.models import Asset

HEADER = ["time", "score", "flag", "finding"]


def screen_file(
    content: Content, options: Options, baseline_rows: int
) -> tuple[list[list[str]], Outcome]:
    """A row for each of the file's, in order; or none if any is bad.

    Each asset in the file is screened by itself, as a pump of which nothing else is known.
    """
    source = Source[Meaning]("", content, options, [LONG, WIDE])
    by_asset: dict[str, list[Piece]] = {}
    for piece in Cells(source, long=source.format is LONG).pieces(lambda _tag: ZoneInfo("UTC"), 1):
        by_asset.setdefault(piece.tag.lower(), []).append(piece)
    if source.outcome.problems:
        return [], source.outcome
    if not by_asset:
        raise RefusedError(_("The file has no rows."))
    rows: dict[int, list[str]] = {}
    for pieces in by_asset.values():
        numbers, time_ms, values = _joined(pieces)
        verdicts = _verdicts(source, time_ms, values, baseline_rows)
        for number, ms, verdict in zip(numbers.tolist(), time_ms.tolist(), verdicts, strict=True):
            if number in rows:
                raise RefusedError(_("Screen one asset's columns at a time."), "mapping")
            rows[number] = [from_ms(ms).isoformat(), *verdict]
    return [row for _number, row in sorted(rows.items())], source.outcome


def _joined(pieces: list[Piece]) -> tuple[Ints, Ints, dict[Signal, Floats]]:
    """The rows' numbers and times in the file's order, and each signal's values in SI."""
    numbers = np.unique(np.concatenate([piece.numbers for piece in pieces]))
    time_ms, values = np.zeros(numbers.size, dtype=np.int64), dict[Signal, Floats]()
    for piece in pieces:
        rows = np.searchsorted(numbers, piece.numbers)
        time_ms[rows] = piece.time_ms
        for one in piece.measures:
            column = values.setdefault(one.signal, np.full(numbers.size, np.nan))
            column[rows] = (
                one.unit.to_si(one.values) - barometric_pressure_pa(0) * one.unit.absolute
            )
    return numbers, time_ms, values


def _verdicts(
    source: Source[Meaning], time_ms: Ints, values: dict[Signal, Floats], baseline_rows: int
) -> Iterator[list[str]]:
    if baseline_rows > time_ms.size:
        raise RefusedError(_("There are only %(count)s rows to learn from.", count=time_ms.size))
    if (np.diff(time_ms) < 0).sum() > 0.1 * time_ms.size:
        raise RefusedError(_("The rows must be in order of time, oldest first."))
    # A repeated time, as at a clock change, is taken as just after the row before it.
    steps = np.arange(time_ms.size)
    time_ms = np.maximum.accumulate(time_ms - steps) + steps
    channels = {signal: (time_ms, column) for signal, column in values.items()}
    machine, pump = Machine(Asset(tag="", site_id=0), []), Pump()
    limits = Limits(
        {signal: limit for signal in channels if (limit := machine.default_limit(signal))}
    )
    found = screen(
        pump, limits, Timeline(channels, pump, look_ahead=False), int(time_ms[baseline_rows - 1])
    )
    if not found.learned:
        source.warn(
            _(
                "Nothing was learned: that takes %(count)s running readings of a watched signal.",
                count=LEAST_READINGS,
            )
        )
    for row, score in enumerate(found.score.tolist()):
        kinds = sorted(kind for kind, stands in found.kinds.items() if stands[row])
        yield [f"{score:.3f}", str(int(bool(kinds))), "+".join(kinds)]
