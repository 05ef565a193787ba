"""The look that every PDF shares. Users' text is escaped here, so it stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import bidirectional
from xml.sax.saxutils import escape

from reportlab.lib import colors, pagesizes
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    KeepTogether,
    LongTable,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from assetapp.core.charts import Chart
from assetapp.core.language.i18n import _, language_code
from assetapp.core.printing.fonts import BOLD, REGULAR, font_of, split_by_font
from assetapp.core.printing.paper import Letterhead, Paper
from assetapp.core.values.display import Tile

INK = colors.HexColor("#101828")
MUTED = colors.HexColor("#475467")
BRAND = colors.HexColor("#0b3c5d")
RULE = colors.HexColor("#d0d5dd")
SHADE = colors.HexColor("#eef2f6")
TINT = colors.HexColor("#dcebf5")
RED = colors.HexColor("#b42318")
AMBER = colors.HexColor("#935b00")
GREEN = colors.HexColor("#1b6b51")
TONES = {"critical": RED, "warning": AMBER, "good": GREEN, "neutral": MUTED}
# With its sign, a tone can be read in grey too.
_TONE_SIGNS = {"critical": "✖", "warning": "▲", "good": "✓", "neutral": "•"}

_MARGIN = 14 * mm
_BOTTOM_MARGIN = 16 * mm
_FOOTER_TOP = 13 * mm
_PAGE_NUMBER_WIDTH = 22 * mm
_LOGO_WIDTH = 45 * mm
_LOGO_HEIGHT = 16 * mm
_CELL_PADDING = 4  # in points, as are all sizes with no unit
# The first and the last cell of a table's style command
_ALL_CELLS = ((0, 0), (-1, -1))
_HEADER_CELLS = ((0, 0), (-1, 0))
_MAX_LISTED_CHARACTERS = 12
# A line should not begin with a short unit, away from its figure.
_SPACE_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:%|°[CF]|mm/s|m³/h|mm|m|ft|h|K|kW|bar)(?![\w/]))")


@dataclass(frozen=True)
class Pdf:
    """A finished file, and warnings about any text that it could not print properly."""

    content: bytes
    warnings: Sequence[str] = ()


class Document:
    """A report, built from the top down. `story` holds what has been added so far."""

    def __init__(self, title: str, subtitle: str, look: Letterhead, *, wide: bool = False) -> None:
        self._title = title
        self._look = look
        paper_size = pagesizes.A4 if look.paper == Paper.A4 else pagesizes.LETTER
        self._page_size = pagesizes.landscape(paper_size) if wide else paper_size
        page_width, _page_height = self._page_size
        self.width = page_width - 2 * _MARGIN
        self._unprintable: set[str] = set()
        self._has_right_to_left = False
        self._heading_level = 0
        self.story: list[Flowable] = [self._letterhead(subtitle), Spacer(0, 4 * mm)]

    def text(
        self,
        text: str,
        *,
        size: float = 8.5,
        bold: bool = False,
        colour: colors.Color = INK,
        centred: bool = False,
        right: bool = False,
    ) -> Paragraph:
        """A paragraph for a cell or for the story. It is returned, and not added."""
        text = _SPACE_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", str(text))
        self._note_unprintable(text)
        font = BOLD if bold else REGULAR
        style = ParagraphStyle(
            "text", fontName=font, fontSize=size, leading=size * 1.3, textColor=colour
        )
        if centred:
            style.alignment = TA_CENTER
        elif right:
            style.alignment = TA_RIGHT
        return Paragraph(_markup(text, font), style)

    def noted(
        self, text: str, note: str, *, bold: bool = False, right: bool = False
    ) -> list[Paragraph]:
        """A table's cell, with a note in smaller letters under its text."""
        return [
            self.text(text, size=8, bold=bold, right=right),
            self.text(note, size=7, colour=MUTED, right=right),
        ]

    def new_page(self) -> None:
        self.story.append(PageBreak())

    def gap(self) -> None:
        self.story.append(Spacer(0, 4 * mm))

    def together(self, start: int) -> None:
        """Keep on one page, if it fits, all that was added since `len(story)` was `start`."""
        self.story[start:] = [_Together(self.story[start:])]

    def signatures(self, labels: Sequence[str]) -> None:
        """Add lines to sign on, side by side."""
        cells = [self.text(label, size=7.5, colour=MUTED) for label in labels]
        widths = [self.width / len(cells)] * len(cells)
        style: list[Any] = [
            ("FONTNAME", *_ALL_CELLS, REGULAR),
            ("LINEABOVE", *_ALL_CELLS, 0.6, INK),
            ("LINEAFTER", *_ALL_CELLS, 10, colors.white),  # This makes the gaps between the lines.
        ]
        self.story.append(_Together([Spacer(0, 11 * mm), Table([cells], widths, style=style)]))

    def part(self, title: str) -> None:
        """Begin a larger division, such as a site. Later headings are bookmarked under it."""
        self.story += [
            _Bookmark(str(title), level=0),
            self.text(title, size=15, bold=True, colour=BRAND),
            Spacer(0, 2 * mm),
        ]
        self._heading_level = 1

    def heading(self, title: str, explanation: str = "", *, room_mm: float = 42) -> None:
        """Add a heading. It goes to the next page if this one has less than `room_mm` left."""
        self.story += [
            Spacer(0, 5 * mm),
            CondPageBreak(room_mm * mm),
            _Bookmark(str(title), self._heading_level),
            self.text(title, size=12.5, bold=True, colour=BRAND),
        ]
        if explanation:
            self.story.append(self.text(explanation, colour=MUTED))
        self.story.append(Spacer(0, 2 * mm))

    def paragraph(self, text: str, *, small: bool = False, bold: bool = False) -> None:
        """Add a paragraph. A small one is grey, and is never bold."""
        self.story.append(Spacer(0, 1.5 * mm))
        if small:
            self.story.append(self.text(text, size=7.5, colour=MUTED))
        else:
            self.story.append(self.text(text, bold=bold))

    def verdict(self, lines: Iterable[tuple[str, str]]) -> None:
        """Add (sentence, tone) pairs as a list, with the sign of each tone."""
        rows = [[self.text(_TONE_SIGNS[tone], colour=TONES[tone]), text] for text, tone in lines]
        self.table(header=[], rows=rows, shares=[1, 26])

    def tiles(self, tiles: Sequence[Tile], across: int = 4) -> None:
        """Add headline figures, in rows of up to `across`."""
        cells: list[Any] = [self._tile(tile) for tile in tiles]
        across = min(across, len(cells)) or 1
        while len(cells) % across:
            cells.append("")
        rows = [cells[start : start + across] for start in range(0, len(cells), across)]
        commands = [("BACKGROUND", *_ALL_CELLS, SHADE), ("GRID", *_ALL_CELLS, 2, colors.white)]
        self.table(header=[], rows=rows, shares=[1] * across, commands=commands)

    def charts(self, charts: Sequence[Chart], across: int = 2, height_mm: float = 55) -> None:
        """Add charts with their titles, in rows of `across`."""
        from assetapp.core.printing.charts import ChartFlowable  # Matplotlib is slow to load.

        width = self.width / across
        for start in range(0, len(charts), across):
            cells = []
            for chart in charts[start : start + across]:
                drawing = ChartFlowable(chart, width - 3 * mm, height_mm * mm)
                cells.append([self.text(chart.title, bold=True), drawing])
            self.story += [Spacer(0, 3 * mm), _side_by_side(cells, [width] * len(cells))]

    def table(
        self,
        header: Sequence[Any],
        rows: Sequence[Sequence[Any]],
        shares: Sequence[float],
        commands: Sequence[tuple[Any, ...]] = (),
        empty: str = "",
        *,
        figures: Sequence[int] = (),
    ) -> None:
        """Add a table whose header repeats on each page or, with no rows, the text `empty`.

        Cells are text, paragraphs or lists of paragraphs. `shares` are the relative widths of the
        columns, and `commands` are further style commands for ReportLab. Text in the columns whose
        indexes are in `figures` is set to the right.
        """
        if not rows:
            self.story.append(self.text(empty))
            return

        style: list[Any] = [
            ("FONTNAME", *_ALL_CELLS, REGULAR),
            ("VALIGN", *_ALL_CELLS, "TOP"),
            ("LINEBELOW", *_ALL_CELLS, 0.4, RULE),
            ("LEFTPADDING", *_ALL_CELLS, _CELL_PADDING),
            ("RIGHTPADDING", *_ALL_CELLS, _CELL_PADDING),
        ]
        widths = [self.width * share / sum(shares) for share in shares]
        cells = [self._row(row, figures, size=8) for row in rows]
        if header:
            titles = self._row(header, figures, size=7.5, bold=True)
            cells.insert(0, titles)
            style.append(("BACKGROUND", *_HEADER_CELLS, SHADE))
            widths = _widened_for_titles(widths, titles)
        table = LongTable(
            cells,
            widths,
            style=[*style, *commands],
            repeatRows=1 if header else 0,
            # A row is split only if it is tall enough to leave this much on each page.
            splitInRow=round(60 * mm),
        )
        self.story += [Spacer(0, 1 * mm), table]

    def finish(self) -> Pdf:
        """Lay out the pages. Any warnings are also printed under the letterhead."""
        warnings = self._warnings()
        self.story[1:1] = [self.text(warning, colour=RED) for warning in warnings]
        _page_width, page_height = self._page_size
        frame = Frame(
            _MARGIN,
            _BOTTOM_MARGIN,
            self.width,
            page_height - _BOTTOM_MARGIN - _MARGIN,
            leftPadding=0,
            bottomPadding=0,
            rightPadding=0,
            topPadding=0,
        )
        output = io.BytesIO()
        document = BaseDocTemplate(
            output,
            pagesize=self._page_size,
            title=self._title,
            author=self._look.name,
            creator="assetapp",
            lang=language_code().replace("_", "-"),
        )
        document.addPageTemplates([PageTemplate(frames=[frame], onPage=self._draw_footer)])
        document.build(self.story)
        return Pdf(output.getvalue(), warnings)

    def _letterhead(self, subtitle: str) -> Table:
        lines = [
            self.text(self._look.name, size=10, bold=True, colour=MUTED),
            self.text(self._title, size=19, bold=True, colour=BRAND),
            self.text(subtitle, size=10, colour=MUTED),
        ]
        logo: Image | str = ""
        logo_width = 0.0
        if self._look.logo:
            logo = Image(io.BytesIO(self._look.logo), _LOGO_WIDTH, _LOGO_HEIGHT, kind="bound")
            logo_width = _LOGO_WIDTH
        logo_to_the_right = ("ALIGN", (1, 0), (1, 0), "RIGHT")
        return _side_by_side(
            [lines, logo], [self.width - logo_width, logo_width], logo_to_the_right
        )

    def _tile(self, tile: Tile) -> list[Paragraph]:
        value_size = 12 if len(tile.value) < 16 else 9
        return [
            self.text(tile.label, size=7.5, colour=MUTED),
            self.text(tile.value, size=value_size, bold=True, colour=TONES.get(tile.tone, INK)),
            self.text(tile.note, size=7, colour=MUTED),
        ]

    def _row(
        self, row: Sequence[Any], figures: Sequence[int], *, size: float, bold: bool = False
    ) -> list[Any]:
        """A table's row, with its plain texts made into paragraphs."""
        cells: list[Any] = []
        for column, cell in enumerate(row):
            if isinstance(cell, Flowable | list):
                cells.append(cell)
            else:
                cells.append(self.text(cell, size=size, bold=bold, right=column in figures))
        return cells

    def _note_unprintable(self, text: str) -> None:
        for character in set(text):
            if font_of(character) is None:
                self._unprintable.add(character)
            if bidirectional(character) in ("R", "AL"):  # such as Hebrew and Arabic
                self._has_right_to_left = True

    def _warnings(self) -> list[str]:
        warnings = []
        if self._unprintable:
            characters = sorted(self._unprintable)[:_MAX_LISTED_CHARACTERS]
            codes = " ".join(f"U+{ord(character):04X}" for character in characters)
            warnings.append(
                _("Missing font: some characters are printed as boxes (%(codes)s).", codes=codes)
            )
        if self._has_right_to_left:
            warnings.append(_("Text that is written from right to left is printed backwards."))
        return warnings

    def _draw_footer(self, canvas: Canvas, document: BaseDocTemplate) -> None:
        def draw(text: str, width: float, *, right: bool = False) -> None:
            line = self.text(text, size=7, colour=MUTED, right=right)
            _width, height = line.wrap(width, 0)
            line.drawOn(canvas, _MARGIN, _FOOTER_TOP - height)

        parts = [self._look.name, self._title, self._look.notice]
        draw(" · ".join(str(part) for part in parts if part), self.width - _PAGE_NUMBER_WIDTH)
        draw(_("Page %(number)s", number=canvas.getPageNumber()), self.width, right=True)


def _markup(text: str, usual_font: str) -> str:
    """The text in ReportLab's markup: escaped, and with a tag wherever it needs another font."""
    parts = []
    for font, part in split_by_font(text, usual_font):
        if font == usual_font:
            parts.append(escape(part))
        else:
            parts.append(f'<font face="{font}">{escape(part)}</font>')
    return "".join(parts).replace("\n", "<br/>")


def _side_by_side(cells: list[Any], widths: list[float], *commands: Any) -> Table:
    """A table of one row, with no lines or padding."""
    style = [("VALIGN", *_ALL_CELLS, "TOP"), ("FONTNAME", *_ALL_CELLS, REGULAR), *commands]
    style += [(f"{side}PADDING", *_ALL_CELLS, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    return Table([cells], widths, style=style, hAlign="LEFT")


def _widened_for_titles(widths: list[float], titles: list[Any]) -> list[float]:
    """Column widths in which each title's longest word fits, as words differ by language.

    The room is taken from the widest column, if that costs it less than a quarter.
    """
    widths = list(widths)
    for column, title in enumerate(titles):
        needed = title.minWidth() + (2 * _CELL_PADDING + 1)
        shortfall = needed - widths[column]
        widest = widths.index(max(widths))
        if column != widest and 0 < shortfall < widths[widest] / 4:
            widths[column] += shortfall
            widths[widest] -= shortfall
    return widths


class _Together(KeepTogether):
    """A group that stays on one page.

    A group within it is opened up, as ReportLab takes such a one to be taller than any page.
    """

    def __init__(self, parts: Sequence[Flowable]) -> None:
        self.parts: list[Flowable] = []
        for part in parts:
            if isinstance(part, _Together):
                self.parts.extend(part.parts)
            else:
                self.parts.append(part)
        super().__init__(self.parts)


class _Bookmark(Flowable):
    """An entry in the PDF's outline, which leads to the place where it stands in the story."""

    def __init__(self, title: str, level: int) -> None:
        super().__init__()
        self._title = title
        self._level = level

    def draw(self) -> None:
        key = str(id(self))
        self.canv.bookmarkHorizontal(key, 0, 0)
        self.canv.addOutlineEntry(self._title, key, self._level)
