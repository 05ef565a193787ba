"""The fonts of PDFs, and which of them has each character."""

from functools import cache
from itertools import groupby

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

from assetapp.core.settings import installed_file

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# Standard fonts that a PDF reader supplies itself, each with an encoding of what it has.
_EAST_ASIAN = {"STSong-Light": "gbk", "HeiseiKakuGo-W5": "shift_jis", "HYGothic-Medium": "cp949"}


@cache
def _embedded() -> frozenset[int]:
    """Register the fonts, and return the characters of those that Matplotlib ships."""
    folder = installed_file("matplotlib", "mpl-data/fonts/ttf")
    fonts = [TTFont(name, str(folder / f"{name}.ttf")) for name in (REGULAR, BOLD)]
    for font in (*fonts, *map(UnicodeCIDFont, _EAST_ASIAN)):
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def font_of(character: str, usual: str = REGULAR) -> str | None:
    """None if no font has it."""
    if ord(character) in _embedded() or character.isspace():
        return usual
    return next(
        (name for name, code in _EAST_ASIAN.items() if character.encode(code, "ignore")), None
    )


def runs(text: str, usual: str = REGULAR) -> list[tuple[str, str]]:
    """The text in parts, each after its font."""
    _embedded()
    parts = groupby(text, lambda character: font_of(character, usual) or usual)
    return [(font, "".join(characters)) for font, characters in parts]
