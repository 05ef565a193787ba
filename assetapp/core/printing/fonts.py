"""The fonts of PDFs, and which of them has each character."""

from functools import cache
from itertools import groupby

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from assetapp.core.settings import installed_file

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"
# Standard fonts that a PDF viewer supplies itself. Each has the characters of one encoding.
_EAST_ASIAN_ENCODINGS = {
    "STSong-Light": "gbk",
    "HeiseiKakuGo-W5": "shift_jis",
    "HYGothic-Medium": "cp949",
}


def font_of(character: str, usual: str = REGULAR) -> str | None:
    """The font in which to print a character, or None if no font has it."""
    if ord(character) in _register_fonts() or character.isspace():
        return usual
    for font, encoding in _EAST_ASIAN_ENCODINGS.items():
        if character.encode(encoding, "ignore"):
            return font
    return None


def split_by_font(text: str, usual: str = REGULAR) -> list[tuple[str, str]]:
    """The text as (font, part) pairs. A character that no font has stays in the usual one."""
    _register_fonts()  # Even an empty text is set in a font.
    parts = groupby(text, lambda character: font_of(character, usual) or usual)
    return [(font, "".join(characters)) for font, characters in parts]


@cache
def _register_fonts() -> frozenset[int]:
    """Register the fonts, once, and return the code points that both DejaVu fonts have."""
    folder = installed_file("matplotlib", "mpl-data/fonts/ttf")
    regular = TTFont(REGULAR, str(folder / f"{REGULAR}.ttf"))
    bold = TTFont(BOLD, str(folder / f"{BOLD}.ttf"))
    pdfmetrics.registerFont(regular)
    pdfmetrics.registerFont(bold)
    for name in _EAST_ASIAN_ENCODINGS:
        pdfmetrics.registerFont(UnicodeCIDFont(name))
    return frozenset(regular.face.charToGlyph) & frozenset(bold.face.charToGlyph)
