"""A CSV file of samples, read into a column of times and a column for each channel."""

import re
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, floats
from assetapp.condition.waveforms import layout
from assetapp.condition.waveforms.units import SECONDS_IN, motion_unit, unit_text_of
from assetapp.core.errors import RefusedError
from assetapp.core.files.text import decode, split_header
from assetapp.core.language.i18n import _
from assetapp.core.values import display
from assetapp.core.values.parsing import (
    detect_decimal_mark,
    normalise_name,
    parse_number,
    plain_numbers,
)

_FREQUENCY_TITLE = re.compile(r"(freq|frec|hz\b)")
_BLANK_CHARACTERS = ' \t\xa0,;|"'
# The layout and the decimal mark are judged from this many rows.
_SAMPLED_ROWS = 2000
# How far a time may be from an even clock, in time steps. Rounded times stray less than this,
# and one lost sample makes them stray by half a step.
_MAX_STRAY_STEPS = 0.3


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]

    @property
    def unit_text(self) -> str:
        return unit_text_of(self.title)

    def refuse_bracketed_unit(self, known_units: str) -> None:
        """Refuse a title with a unit in brackets. Call this if its unit was not understood."""
        _name, bracketed = split_header(self.title)
        if bracketed:
            message = _(
                "The unit of the column “%(title)s” does not fit. Use %(units)s.",
                title=self.title,
                units=known_units,
            )
            raise RefusedError(message)


class Sheet:
    """The columns of a CSV file of samples. Its length is the number of rows of samples.

    The last line above the numbers is the header, and any lines before that are passed over.
    """

    def __init__(self, content: bytes, max_rows: int) -> None:
        line_numbers, lines = _filled_lines(content, max_rows)
        first_row = layout.first_row_of_numbers(lines)
        sampled_rows = lines[first_row : first_row + _SAMPLED_ROWS]
        delimiter = layout.detect_delimiter(sampled_rows, lines[:first_row])
        if layout.ends_in_bad_sample(lines[:first_row], delimiter):
            first_row -= 1
        self._row_numbers = line_numbers[first_row:]

        columns = self._numeric_columns(lines[:first_row], lines[first_row:], delimiter)
        sampled_cells = (cell for column in columns for cell in column.cells[:_SAMPLED_ROWS])
        self._decimal_mark = detect_decimal_mark(sampled_cells)
        self._time_column, self.channels = self._separate_times(columns)

    def __len__(self) -> int:
        return len(self._row_numbers)

    def numbers(self, column: Column) -> Floats:
        """A column's values. Refuses a cell that is not a number, and names its row."""
        values = plain_numbers(column.cells, self._decimal_mark)
        if values is not None and not np.isnan(values).any():
            return values
        return floats(self._parse_cells(column.cells))

    def rates_hz(self) -> list[float]:
        """The sample rates that the times could mean, the likeliest first.

        The list is empty if the file has no times.
        """
        if self._time_column is None:
            self._refuse_empty_rows()
            return []
        times = self.numbers(self._time_column)
        unit_s = SECONDS_IN.get(normalise_name(self._time_column.unit_text))
        if not unit_s:
            self._time_column.refuse_bracketed_unit("s, ms, µs")
        step = self._even_step(times)
        if unit_s:
            return [1 / (step * unit_s)]
        if step == 1:  # The samples are only numbered.
            return []
        possible_units_s = dict.fromkeys(SECONDS_IN.values())
        return [1 / (step * possible_s) for possible_s in possible_units_s]

    def _even_step(self, times: Floats) -> float:
        """The step between the times, in their own unit. Refuses uneven times."""
        with np.errstate(all="ignore"):  # Absurd times overflow, and are refused as uneven.
            step = (times[-1] - times[0]) / (len(times) - 1)
            even_times = np.linspace(times[0], times[-1], len(times))
            stray = np.abs(times - even_times).max()
            worst_position = int(np.abs(np.diff(times) - step).argmax()) + 1
        if step > 1e-12 and stray <= _MAX_STRAY_STEPS * step:
            return float(step)
        message = _(
            "The time steps are uneven, most of all at row %(row)s. Export every sample, "
            "with enough decimals in the times.",
            row=self._row_numbers[worst_position],
        )
        raise RefusedError(message)

    def _refuse_empty_rows(self) -> None:
        """Refuse a stray empty row, which may be a lost sample if there are no times to tell."""
        steps = np.diff(self._row_numbers)
        if steps.max() > steps.min():
            message = _("The row before it is empty. Delete that row, if no sample was lost.")
            raise self._row_error(int(steps.argmax()) + 1, message)

    def _parse_cells(self, cells: list[str]) -> list[float]:
        values = []
        for position, cell in enumerate(cells):
            if not cell:
                raise self._row_error(position, _("A value is missing."))
            try:
                values.append(parse_number(cell[: layout.MAX_NUMBER_LENGTH], self._decimal_mark))
            except RefusedError as error:
                raise self._row_error(position, str(error)) from None
        return values

    def _row_error(self, position: int, message: str) -> RefusedError:
        row = self._row_numbers[position]
        return RefusedError(_("Row %(row)s: %(message)s", row=row, message=message))

    def _numeric_columns(
        self, lines_above: list[str], rows: list[str], delimiter: str
    ) -> list[Column]:
        """Split the rows into columns. A column with no number holds remarks, and is left out."""
        widths = [len(layout.split_cells(row, delimiter)) for row in rows[:_SAMPLED_ROWS]]
        usual_width = max(set(widths), key=widths.count)
        titles = layout.column_titles(lines_above, delimiter, usual_width)
        columns = [Column(title, cells=[]) for title in titles]
        for position, row in enumerate(rows):
            cells = layout.split_cells(row, delimiter)
            if len(cells) > usual_width:
                raise self._row_error(position, _("It has more values than the other rows."))
            cells += [""] * (usual_width - len(cells))
            for column, cell in zip(columns, cells, strict=True):
                column.cells.append(cell)

        numeric = [column for column in columns if any(map(layout.starts_as_number, column.cells))]
        if not numeric:
            raise self._row_error(0, _("It cannot be split into numbers."))
        return numeric

    def _separate_times(self, columns: list[Column]) -> tuple[Column | None, list[Column]]:
        """The column of times, if there is one, and the columns of samples."""
        if _FREQUENCY_TITLE.match(normalise_name(columns[0].title)):
            raise RefusedError(_("This is a spectrum. Export the time waveform instead."))
        candidates = [column for column in columns if not motion_unit(column.unit_text)]
        axes = [column for column in candidates if layout.is_time_title(column.title)]
        # If the first two columns both rise, the first is an index and the second is the time.
        for column in reversed(candidates[:2]):
            if layout.is_rising(self._parse_cells(column.cells[:_SAMPLED_ROWS])):
                axes.append(column)
        channels = [column for column in columns if all(column is not axis for axis in axes)]
        if not channels:
            raise RefusedError(_("The file has times, but no column of samples."))
        time_column = axes[0] if axes else None
        return time_column, channels


def _filled_lines(content: bytes, max_rows: int) -> tuple[list[int], list[str]]:
    """The numbers, from 1, of the lines that are not blank, and the text of those lines."""
    text, _encoding = decode(content)
    lines = text.splitlines()
    if len(lines) > 2 * max_rows:  # Some programs leave every other line empty.
        raise RefusedError(_("The file has over %(most)s rows.", most=display.number(max_rows)))
    numbers = [number for number, line in enumerate(lines, 1) if line.strip(_BLANK_CHARACTERS)]
    return numbers, [lines[number - 1].strip(" ") for number in numbers]
