"""What every reader of a CSV file needs before it looks at the values."""

import codecs
import io
import re
from typing import BinaryIO

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

# The first bytes of a ZIP archive, such as XLSX or ODS, and of an old XLS file
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NAME_AND_UNIT = re.compile(
    r"(?P<name>.*?)\s*(?:\[(?P<in_brackets>.*)\]|\((?P<in_parentheses>.*)\))", re.DOTALL
)
_UTF8_ACCENTED_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_DOS_END_OF_FILE = "\x1a"
_BLOCK_BYTES = 2**20


def decode(content: bytes) -> tuple[str, str]:
    """A text file's content, and the encoding that it was found to have."""
    if content.startswith(WORKBOOK_SIGNATURES):
        raise RefusedError(_("This is a workbook or an archive. Save the sheet as CSV."))
    encoding = encoding_of(io.BytesIO(content))
    return content.decode(encoding).rstrip(_DOS_END_OF_FILE), encoding


def encoding_of(file: BinaryIO) -> str:
    """The encoding in which the whole file can be read. Raises `RefusedError` if there is none."""
    for encoding in _likely_encodings(file.read(200)):
        if _reads_as(file, encoding):
            return encoding
    raise RefusedError(
        _("The file is not clean UTF-8, UTF-16 or Windows-1252 text. Save it as CSV.")
    )


def split_header(header: str) -> tuple[str, str | None]:
    """A header's name and unit.

    >>> split_header("vibration DE-H [mm/s]"), split_header("time")
    (('vibration DE-H', 'mm/s'), ('time', None))
    """
    header = header.strip()
    match = _NAME_AND_UNIT.fullmatch(header)
    if not match:
        return header, None
    unit = match["in_brackets"] or match["in_parentheses"] or ""
    return match["name"], unit.strip()


def _likely_encodings(start: bytes) -> list[str]:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if start.count(0) > len(start) / 3:  # In UTF-16, a Latin letter has a zero byte.
        return ["utf-16-be" if start[0] == 0 else "utf-16-le"]
    return ["utf-8-sig", "cp1252"]


def _reads_as(file: BinaryIO, encoding: str) -> bool:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        while block := file.read(_BLOCK_BYTES):
            # Windows-1252 would take damaged UTF-8 too, and garble its accents.
            if encoding == "cp1252" and _UTF8_ACCENTED_LETTER.search(block):
                return False
            if "\0" in decoder.decode(block):
                return False
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True
