"""What every reader of a CSV file needs before it looks at the values."""

import codecs
import io
import re
from functools import partial
from typing import BinaryIO

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\))", re.DOTALL)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")
_BLOCK_BYTES = 2**20


def decode(content: bytes) -> tuple[str, str]:
    """A text file's content, and the encoding that it was found to have."""
    if content.startswith(WORKBOOK_SIGNATURES):
        raise RefusedError(_("This is a workbook or an archive. Save the sheet as CSV."))
    encoding = encoding_of(io.BytesIO(content))
    return content.decode(encoding).rstrip("\x1a"), encoding


def encoding_of(file: BinaryIO) -> str:
    """The encoding in which the whole file can be read."""
    start = file.read(200)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif start.count(0) > len(start) / 3:
        encodings = ["utf-16-be" if start[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        if _reads_as(file, encoding):
            return encoding
    raise RefusedError(
        _("The file is not clean UTF-8, UTF-16 or Windows-1252 text. Save it as CSV.")
    )


def _reads_as(file: BinaryIO, encoding: str) -> bool:
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for block in iter(partial(file.read, _BLOCK_BYTES), b""):
            garbled = encoding == "cp1252" and _UTF8_ACCENT.search(block)
            if garbled or "\0" in decoder.decode(block):
                return False
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def split_header(header: str) -> tuple[str, str | None]:
    """A header's name and unit.

    >>> split_header("vibration DE-H [mm/s]"), split_header("time")
    (('vibration DE-H', 'mm/s'), ('time', None))
    """
    match = _WITH_UNIT.fullmatch(header.strip())
    return (match[1], (match[2] or match[3] or "").strip()) if match else (header.strip(), None)
