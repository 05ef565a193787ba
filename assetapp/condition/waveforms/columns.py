"""A CSV file of samples: its delimiter, its header if it has one, its times and its channels."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytics.arrays import Floats, floats
from analytics.vibration.waveform import Motion
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import decode, split_header
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.parsing import detect_decimal_mark, fold, parse_number, plain_numbers
from assetapp.core.values.units import UNITS, Dimension, Unit, find_unit

DIMENSIONS = {Motion.ACCELERATION: Dimension.ACCELERATION, Motion.VELOCITY: Dimension.VELOCITY}
MOTION_OF = {unit: motion for motion, one in DIMENSIONS.items() for unit in UNITS[one]}
_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "seconds", "seg"), 1.0),
    **dict.fromkeys(("ms", "msec", "milliseconds"), 1e-3),
    **dict.fromkeys((fold("µs"), "us", "usec", "microseconds"), 1e-6),
    "ns": 1e-9,
}
_TIME = re.compile(r"(t|time|timestamp|seconds|tiempo|tempo|temps|zeit)\b")
_FREQUENCY = re.compile(r"(freq|frec|hz\b)")
_STARTS_AS_NUMBER = re.compile(r"[\s\"';,|]*[+\-−]?[.,]?\d[\d.,]*([eE][+-]?\d+)?\s*([\"';,|\s]|$)")
_DECIMAL_COMMA = re.compile(r"([+\-−]?\d+)(,\d+([eE][+-]?\d+)?)?")
_SAMPLED_ROWS = 2000
_ROWS_ABOVE = 200
# In steps. Rounded times stray less than this from an even clock; one lost sample, half a step.
_MOST_STRAY = 0.3


def motion_unit(text: str) -> Unit | None:
    for dimension in DIMENSIONS.values():
        with suppress(RefusedError):
            return find_unit(dimension, text)
    return None


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]

    @property
    def unit_text(self) -> str:
        return _unit_text(self.title)

    def refuse_any_unit(self, known: str) -> None:
        """For when no unit was understood: one in brackets must not be passed over."""
        if split_header(self.title)[1]:
            message = _(
                "The unit of the column “%(title)s” does not fit. Use %(units)s.",
                title=self.title,
                units=known,
            )
            raise RefusedError(message)


class Sheet:
    """Any lines above the numbers are passed over, but for the last, which is the header."""

    def __init__(self, content: bytes, most_rows: int) -> None:
        lines = decode(content)[0].splitlines()
        if len(lines) > 2 * most_rows:  # Some programs leave every other line empty.
            raise RefusedError(
                _("The file has over %(most)s rows.", most=display.number(most_rows))
            )
        filled = [number for number, line in enumerate(lines, 1) if line.strip(' \t\xa0,;|"')]
        lines = [lines[number - 1].strip(" ") for number in filled]
        first = _first_numbers(lines)
        delimiter = _delimiter(lines[first : first + _SAMPLED_ROWS], lines[:first])
        if _ends_in_bad_sample(lines[:first], delimiter):
            first -= 1
        self._row_numbers = filled[first:]
        columns = self._columns(lines[:first], lines[first:], delimiter)
        self._mark = detect_decimal_mark(c for one in columns for c in one.cells[:_SAMPLED_ROWS])
        self._time, self.channels = self._sort_out(columns)

    def __len__(self) -> int:
        return len(self._row_numbers)

    def numbers(self, column: Column) -> Floats:
        values = plain_numbers(column.cells, self._mark)
        if values is not None and not np.isnan(values).any():
            return values
        return floats([self._number(cell, position) for position, cell in enumerate(column.cells)])

    def rates_hz(self) -> list[float]:
        """The sample rates that the times could mean, the likeliest first; none without times."""
        if self._time is None:
            self._refuse_gaps()
            return []
        times, unit_s = self.numbers(self._time), _SECONDS_IN.get(fold(self._time.unit_text))
        if not unit_s:
            self._time.refuse_any_unit("s, ms, µs")
        with np.errstate(all="ignore"):  # Absurd times overflow, and are refused as uneven.
            step = (times[-1] - times[0]) / (len(times) - 1)
            stray = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
            worst = int(np.abs(np.diff(times) - step).argmax()) + 1
        if not (step > 1e-12 and stray <= _MOST_STRAY * step):
            message = _(
                "The time steps are uneven, most of all at row %(row)s. Export every sample, "
                "with enough decimals in the times.",
                row=self._row_numbers[worst],
            )
            raise RefusedError(message)
        if step == 1 and not unit_s:  # The samples are only numbered.
            return []
        units_s = [unit_s] if unit_s else dict.fromkeys(_SECONDS_IN.values())
        return [float(1 / (step * one)) for one in units_s]

    def _refuse_gaps(self) -> None:
        """With no times to show it, an empty row may be a lost sample."""
        steps = np.diff(self._row_numbers)
        if steps.max() > steps.min():
            message = _("The row before it is empty. Delete that row, if no sample was lost.")
            raise self._at_row(int(steps.argmax()) + 1, message)

    def _number(self, cell: str, position: int) -> float:
        try:
            if not cell:
                raise RefusedError(_("A value is missing."))
            return parse_number(cell[:50], self._mark)
        except RefusedError as error:
            raise self._at_row(position, str(error)) from None

    def _at_row(self, position: int, message: str) -> RefusedError:
        row = self._row_numbers[position]
        return RefusedError(_("Row %(row)s: %(message)s", row=row, message=message))

    def _columns(self, above: list[str], lines: list[str], delimiter: str) -> list[Column]:
        widths = [len(_cells(line, delimiter)) for line in lines[:_SAMPLED_ROWS]]
        width = max(set(widths), key=widths.count)
        columns: list[list[str]] = [[] for _index in range(width)]
        for position, line in enumerate(lines):
            cells = _cells(line, delimiter)
            if len(cells) > width:
                raise self._at_row(position, _("It has more values than the other rows."))
            for column, cell in zip(columns, cells + [""] * width, strict=False):
                column.append(cell)
        titled = zip(_titles(above, delimiter, width), columns, strict=True)
        # A column with no number in it holds remarks.
        numeric = (one for one in titled if any(map(_STARTS_AS_NUMBER.match, one[1])))
        if not (found := [Column(*one) for one in numeric]):
            raise self._at_row(0, _("It cannot be split into numbers."))
        return found

    def _sort_out(self, columns: list[Column]) -> tuple[Column | None, list[Column]]:
        """The column of times, and those of samples."""
        if _FREQUENCY.match(fold(columns[0].title)):
            raise RefusedError(_("This is a spectrum. Export the time waveform instead."))
        unitless = [column for column in columns if not motion_unit(column.unit_text)]
        axes = [column for column in unitless if _TIME.match(fold(column.title))]
        axes += [column for column in unitless[1::-1] if self._rises(column)]  # time after index
        channels = [column for column in columns if all(column is not axis for axis in axes)]
        if not channels:
            raise RefusedError(_("The file has times, but no column of samples."))
        return axes[0] if axes else None, channels

    def _rises(self, column: Column) -> bool:
        cells = column.cells[:_SAMPLED_ROWS]
        return _rising([self._number(cell, position) for position, cell in enumerate(cells)])


def _rising(values: list[float]) -> bool:
    """Nearly always, so that times with a fault are still known for times."""
    falls = sum(later < earlier for earlier, later in pairwise(values))
    return len(set(values)) > 2 and falls <= len(values) / 1000 + 1 and values[-1] != values[0]


def _first_numbers(lines: list[str]) -> int:
    if not lines:
        raise RefusedError(_("The file is empty."))
    for position, line in enumerate(lines[:_ROWS_ABOVE]):
        if _STARTS_AS_NUMBER.match(line[:100]):
            return position
    raise RefusedError(
        _("No rows of numbers were found. Each needs a sample, after its time in seconds if any.")
    )


def _delimiter(lines: list[str], above: list[str]) -> str:
    """The one that most rows have. A single column is given one that it lacks."""
    for delimiter in "\t;|, ":
        if sum(delimiter in line for line in lines) > len(lines) / 2:
            break
    else:
        return ";"
    if delimiter != ",":
        return delimiter
    if all(" " in line and ", " not in line and " ," not in line for line in lines):
        return " "
    # Is `12,5` one number or two? Two if there are two titles, or if the first counts the rows.
    matches = [_DECIMAL_COMMA.fullmatch(line) for line in lines]
    wholes = [parse_number(match[1][:50]) for match in matches if match]
    one_number = len(wholes) > 0.99 * len(lines) and not _rising(wholes)
    return ";" if one_number and not (above and len(_cells(above[-1], ",")) == 2) else ","


def _cells(line: str, delimiter: str) -> list[str]:
    """Without empty ones at the end. Line by line, so that a stray quote swallows no rows."""
    if '"' in line:
        line = line[: csv.field_size_limit()]
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _titles(above: list[str], delimiter: str, width: int) -> list[str]:
    """The header, which may have its units in a second row."""
    lines = [line[:1000].lstrip("# ") for line in above[-2:]]
    if delimiter == " ":  # A unit in brackets must not be taken for a column.
        lines = [re.sub(r" +(?=[\[(])", "", line) for line in lines]
    rows = [row for line in lines if len(row := _cells(line, delimiter)) == width]
    if len(rows) == 2 and _is_unit(rows[1][0]):
        return [_with_unit(name, unit) for name, unit in zip(*rows, strict=True)]
    return rows[-1] if rows else [""] * width


def _ends_in_bad_sample(above: list[str], delimiter: str) -> bool:
    """Whether the line under an unmistakable header is a row that starts with, say, `NaN`."""
    if len(above) < 2:
        return False
    header, last = (_cells(line[:1000], delimiter) or [""] for line in above[-2:])
    has_unit = any(motion_unit(split_header(title)[1] or "") for title in header)
    return has_unit and not any(_is_unit(_unit_text(one)) or _TIME.match(fold(one)) for one in last)


def _unit_text(title: str) -> str:
    """What may be the unit, as in `time [ms]` or `time_ms`."""
    name, bracketed = split_header(title)
    return bracketed or re.split(r"[\s_]", name)[-1]


def _with_unit(title: str, unit: str) -> str:
    return f"{split_header(title)[0]} [{unit.strip('[]()')}]" if fold(unit) else title


def _is_unit(text: str) -> bool:
    text = text.strip("[]()")
    return fold(text) in _SECONDS_IN or motion_unit(text) is not None
