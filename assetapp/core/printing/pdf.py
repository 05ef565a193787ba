"""The look that every PDF shares. Users' text is escaped here, so it stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import bidirectional
from xml.sax.saxutils import escape

from reportlab.lib import colors, pagesizes
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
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
from assetapp.core.printing.fonts import BOLD, REGULAR, font_of, runs
from assetapp.core.printing.paper import Look, Paper
from assetapp.core.values.display import Tile

INK, MUTED, BRAND = (colors.HexColor(code) for code in ("#101828", "#475467", "#0b3c5d"))
RULE, SHADE, TINT = (colors.HexColor(code) for code in ("#d0d5dd", "#eef2f6", "#dcebf5"))
RED, AMBER, GREEN = (colors.HexColor(code) for code in ("#b42318", "#935b00", "#1b6b51"))
TONES = {"critical": RED, "warning": AMBER, "good": GREEN, "neutral": MUTED}
_MARGIN, _LOGO = 14 * mm, (45 * mm, 16 * mm)
# So that a tone can be read in grey.
_SIGNS = {"critical": "✖", "warning": "▲", "good": "✓", "neutral": "•"}
# A line should not begin with a short unit, away from its figure.
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:%|°[CF]|mm/s|m³/h|mm|m|ft|h|K|kW|bar)(?![\w/]))")


@dataclass(frozen=True)
class Pdf:
    content: bytes
    warnings: Sequence[str] = ()


class Document:
    """A report, built from the top down."""

    def __init__(self, title: str, subtitle: str, look: Look, *, wide: bool = False) -> None:
        size = pagesizes.A4 if look.paper == Paper.A4 else pagesizes.LETTER
        self._title, self._look, self._size = title, look, size[:: -1 if wide else 1]
        self.width = self._size[0] - 2 * _MARGIN
        self._undrawable: set[str] = set()
        self._level, self._right_to_left = 0, False
        words = [
            self.text(look.name, size=10, bold=True, colour=MUTED),
            self.text(title, size=19, bold=True, colour=BRAND),
            self.text(subtitle, size=10, colour=MUTED),
        ]
        logo = Image(io.BytesIO(look.logo), *_LOGO, kind="bound") if look.logo else ""
        beside = _LOGO[0] if logo else 0
        self.story: list[Flowable] = [
            self._side_by_side(
                [words, logo], [self.width - beside, beside], ("ALIGN", (1, 0), (1, 0), "RIGHT")
            ),
            Spacer(0, 4 * mm),
        ]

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
        text, usual = _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", str(text)), BOLD if bold else REGULAR
        self._undrawable |= {character for character in text if not font_of(character)}
        self._right_to_left |= any(bidirectional(character) in ("R", "AL") for character in text)
        style = ParagraphStyle(
            "text",
            fontName=usual,
            fontSize=size,
            leading=size * 1.3,
            textColor=colour,
            alignment=TA_CENTER if centred else TA_RIGHT if right else TA_LEFT,
        )
        marked = (
            escape(part) if font == usual else f'<font face="{font}">{escape(part)}</font>'
            for font, part in runs(text, usual)
        )
        return Paragraph("".join(marked).replace("\n", "<br/>"), style)

    def noted(
        self, text: str, note: str, *, bold: bool = False, right: bool = False
    ) -> list[Paragraph]:
        """A cell with smaller words under it."""
        under = self.text(note, size=7, colour=MUTED, right=right)
        return [self.text(text, size=8, bold=bold, right=right), under]

    def new_page(self) -> None:
        self.story.append(PageBreak())

    def gap(self) -> None:
        self.story.append(Spacer(0, 4 * mm))

    def together(self, start: int) -> None:
        """Keep on one page, if it fits, all that was added since `len(story)` was `start`."""
        self.story[start:] = [_Together(self.story[start:])]

    def signatures(self, labels: Sequence[str]) -> None:
        """Lines to sign on, side by side."""
        cells = [self.text(label, size=7.5, colour=MUTED) for label in labels]
        whole = (0, 0), (-1, -1)
        style = [("LINEABOVE", *whole, 0.6, INK), ("LINEAFTER", *whole, 10, colors.white)]
        widths = [self.width / len(cells)] * len(cells)
        lines = Table([cells], widths, style=[("FONTNAME", *whole, REGULAR), *style])
        self.story.append(_Together([Spacer(0, 11 * mm), lines]))

    def part(self, title: str) -> None:
        """A larger division, such as a site. The headings that follow are bookmarked under it."""
        self.story += [_Bookmark(str(title), 0), self.text(title, size=15, bold=True, colour=BRAND)]
        self.story.append(Spacer(0, 2 * mm))
        self._level = 1

    def heading(self, title: str, explanation: str = "", *, room_mm: float = 42) -> None:
        """It goes to the next page unless there is that much room."""
        self.story += [
            Spacer(0, 5 * mm),
            CondPageBreak(room_mm * mm),
            _Bookmark(str(title), self._level),
        ]
        self.story.append(self.text(title, size=12.5, bold=True, colour=BRAND))
        if explanation:
            self.story.append(self.text(explanation, colour=MUTED))
        self.story.append(Spacer(0, 2 * mm))

    def paragraph(self, text: str, *, small: bool = False, bold: bool = False) -> None:
        style: dict[str, Any] = {"size": 7.5, "colour": MUTED} if small else {"bold": bold}
        self.story += [Spacer(0, 1.5 * mm), self.text(text, **style)]

    def verdict(self, lines: Iterable[tuple[str, str]]) -> None:
        """Sentences with their tones."""
        rows = [[self.text(_SIGNS[tone], colour=TONES[tone]), text] for text, tone in lines]
        self.table([], rows, [1, 26])

    def tiles(self, tiles: Sequence[Tile], across: int = 4) -> None:
        cells: list[Any] = [
            [
                self.text(tile.label, size=7.5, colour=MUTED),
                self.text(
                    tile.value,
                    size=12 if len(tile.value) < 16 else 9,
                    bold=True,
                    colour=TONES.get(tile.tone, INK),
                ),
                self.text(tile.note, size=7, colour=MUTED),
            ]
            for tile in tiles
        ]
        across = min(across, len(cells)) or 1
        cells += [""] * (-len(cells) % across)
        rows = [cells[start : start + across] for start in range(0, len(cells), across)]
        whole = (0, 0), (-1, -1)
        commands = [("BACKGROUND", *whole, SHADE), ("GRID", *whole, 2, colors.white)]
        self.table([], rows, [1] * across, commands)

    def charts(self, charts: Sequence[Chart], across: int = 2, height_mm: float = 55) -> None:
        from assetapp.core.printing.charts import ChartFlowable  # Matplotlib is slow to load.

        width = self.width / across
        for start in range(0, len(charts), across):
            cells = [
                [
                    self.text(chart.title, bold=True),
                    ChartFlowable(chart, width - 3 * mm, height_mm * mm),
                ]
                for chart in charts[start : start + across]
            ]
            self.story += [Spacer(0, 3 * mm), self._side_by_side(cells, [width] * len(cells))]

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
        """The header repeats on each page. Cells are text, paragraphs or lists of them.

        Text in the columns of `figures` is set to the right.
        """
        if not rows:
            self.story.append(self.text(empty))
            return

        def cells(row: Sequence[Any], size: float, bold: bool = False) -> list[Any]:
            return [
                cell
                if isinstance(cell, Flowable | list)
                else self.text(cell, bold=bold, size=size, right=n in figures)
                for n, cell in enumerate(row)
            ]

        style: list[Any] = [
            ("FONTNAME", (0, 0), (-1, -1), REGULAR),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
            ("LEFTPADDING", (0, 0), (-1, -1), 4),
            ("RIGHTPADDING", (0, 0), (-1, -1), 4),
        ]
        data = [cells(row, 8) for row in rows]
        if header:
            data.insert(0, cells(header, 7.5, bold=True))
            style.append(("BACKGROUND", (0, 0), (-1, 0), SHADE))
        widths = [self.width * share / sum(shares) for share in shares]
        # A title's longest word, which differs by language, takes room from the widest column.
        for n, title in enumerate(data[0] if header else ()):
            lack, widest = title.minWidth() + 9 - widths[n], widths.index(max(widths))
            if n != widest and 0 < lack < widths[widest] / 4:
                widths[n], widths[widest] = widths[n] + lack, widths[widest] - lack
        # Only a row tall enough to leave this much on each page is split.
        table = LongTable(
            data,
            widths,
            style=[*style, *commands],
            repeatRows=int(bool(header)),
            splitInRow=round(60 * mm),
        )
        self.story += [Spacer(0, 1 * mm), table]

    def finish(self) -> Pdf:
        warnings = []
        if self._undrawable:
            codes = " ".join(f"U+{ord(c):04X}" for c in sorted(self._undrawable)[:12])
            warnings.append(
                _("Missing font: some characters are printed as boxes (%(codes)s).", codes=codes)
            )
        if self._right_to_left:
            warnings.append(_("Text that is written from right to left is printed backwards."))
        self.story[1:1] = [self.text(warning, colour=RED) for warning in warnings]
        frame = Frame(_MARGIN, 16 * mm, self.width, self._size[1] - 16 * mm - _MARGIN, 0, 0, 0, 0)
        output = io.BytesIO()
        document = BaseDocTemplate(
            output,
            pagesize=self._size,
            title=self._title,
            author=self._look.name,
            creator="assetapp",
            lang=language_code().replace("_", "-"),
        )
        document.addPageTemplates([PageTemplate(frames=[frame], onPage=self._footer)])
        document.build(self.story)
        return Pdf(output.getvalue(), warnings)

    def _side_by_side(self, cells: list[Any], widths: list[float], *commands: Any) -> Table:
        whole = (0, 0), (-1, -1)
        style = [("VALIGN", *whole, "TOP"), ("FONTNAME", *whole, REGULAR), *commands]
        style += [(f"{side}PADDING", *whole, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
        return Table([cells], widths, style=style, hAlign="LEFT")

    def _footer(self, canvas: Canvas, document: BaseDocTemplate) -> None:
        words = " · ".join(
            map(str, filter(None, [self._look.name, self._title, self._look.notice]))
        )
        page = _("Page %(number)s", number=canvas.getPageNumber())
        for text, width, right in ((words, self.width - 22 * mm, False), (page, self.width, True)):
            line = self.text(text, size=7, colour=MUTED, right=right)
            line.drawOn(canvas, _MARGIN, 13 * mm - line.wrap(width, 0)[1])


class _Together(KeepTogether):
    """One within another is opened up, as ReportLab takes it to be taller than any page."""

    def __init__(self, parts: Sequence[Flowable]) -> None:
        self.parts: list[Flowable] = [
            one for part in parts for one in (part.parts if isinstance(part, _Together) else [part])
        ]
        super().__init__(self.parts)


class _Bookmark(Flowable):
    def __init__(self, title: str, level: int) -> None:
        super().__init__()
        self._title, self._level = title, level

    def draw(self) -> None:
        key = str(id(self))
        self.canv.bookmarkHorizontal(key, 0, 0)
        self.canv.addOutlineEntry(self._title, key, self._level)
