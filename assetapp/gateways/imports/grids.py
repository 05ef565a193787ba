"""A file as rows of text cells, whether it is CSV or a workbook, read as they are needed."""

import csv
import io
import json
import re
import shutil
import subprocess
import sys
import tempfile
import weakref
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Protocol

from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import unescape_formula
from assetapp.core.files.text import WORKBOOK_SIGNATURES, encoding_of
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import WorkbookNumber
from assetapp.gateways.imports import unpack

# A file's bytes, or the path to read them from.
Content = bytes | Path

MAX_UNPACKED_MB = 500
_UNPACKING_TIMEOUT_S = 300
_MAX_LINE_LENGTH = 2**20
_DELIMITERS = ",;\t|"
_DOS_END_OF_FILE = "\x1a"
_PDF_OR_MARKUP = re.compile(rb"\W*(%PDF|<\?xml|<!doctype|<html|<table)", re.IGNORECASE)


class Grid(Protocol):
    """One way to see a file as a table: a workbook's sheet, or a text with one delimiter."""

    @property
    def content(self) -> Content: ...

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        """The rows of `file`, which is the opened `content`. May raise `csv.Error`."""

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        """The cells without the padding and escapes that the file's format added to them."""


@dataclass(frozen=True)
class Delimited:
    """A text file, split at one delimiter."""

    content: Content
    encoding: str
    delimiter: str

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        return csv.reader(
            self._lines(file), delimiter=self.delimiter, skipinitialspace=True, strict=True
        )

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        cells = list(map(str.strip, cells))
        # One search of the whole column spares most files a call for each cell.
        joined = "".join(cells)
        if "'" in joined or "\r" in joined:
            cells = [unescape_formula(cell).replace("\r\n", "\n") for cell in cells]
        return cells

    def _lines(self, file: BinaryIO) -> Iterator[str]:
        text = io.TextIOWrapper(file, self.encoding, newline="")
        try:
            while line := text.readline(_MAX_LINE_LENGTH):
                if len(line) == _MAX_LINE_LENGTH:
                    raise RefusedError(_("A line of the file has over a million characters."))
                yield line.rstrip(_DOS_END_OF_FILE)
        finally:
            if not file.closed:
                text.detach()  # The caller closes the file.


class _TemporaryFolder:
    """A folder that is deleted once nothing refers to this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="assetapp-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


@dataclass(frozen=True)
class Worksheet:
    """A workbook's sheet, in the file of JSON rows that `unpack` wrote for it."""

    content: Path
    name: str
    hidden: bool
    folder: _TemporaryFolder  # Held so that the folder lasts as long as any of its sheets.

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        decoder = json.JSONDecoder(parse_float=WorkbookNumber, parse_int=str)
        return (decoder.decode(line.decode()) for line in file)

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        return cells


def open_content(content: Content) -> BinaryIO:
    return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")


def size_in_bytes(content: Content) -> int:
    return len(content) if isinstance(content, bytes) else content.stat().st_size


def grids_of(content: Content) -> Sequence[Delimited | Worksheet]:
    """Every way to see the file as a table. Its content decides what it is, not its name."""
    with open_content(content) as file:
        start = file.read(512)
        file.seek(0)
        if start.startswith(WORKBOOK_SIGNATURES):
            return _worksheets(file)
        if _PDF_OR_MARKUP.match(start):
            message = _("This is a PDF, a web page or XML. Save it as a workbook or as CSV.")
            raise RefusedError(message)
        encoding = encoding_of(file)
    return [Delimited(content, encoding, delimiter) for delimiter in _DELIMITERS]


def _worksheets(file: BinaryIO) -> list[Worksheet]:
    """Unpack a workbook into its sheets.

    A damaged workbook can exhaust or abort its reader, so the reader gets a process of its own.
    """
    _check_unpacked_size(file)
    folder = _TemporaryFolder()
    file.seek(0)
    with (folder.path / unpack.WORKBOOK).open("wb") as copy:
        shutil.copyfileobj(file, copy)

    command = [sys.executable, "-P", unpack.__file__, str(folder.path)]
    try:
        child = subprocess.run(
            command, capture_output=True, timeout=_UNPACKING_TIMEOUT_S, check=False
        )
    except subprocess.TimeoutExpired:
        raise _workbook_too_large() from None
    if child.returncode == unpack.EXIT_LOCKED:
        raise RefusedError(_("The workbook has a password. Save a copy without one."))
    if child.returncode == unpack.EXIT_DAMAGED:
        raise RefusedError(_("This is not an XLSX, XLS or ODS workbook, or it is damaged."))
    if child.returncode != 0:
        raise _workbook_too_large()
    return [
        Worksheet(folder.path / str(index), name, hidden, folder)
        for index, (name, hidden) in enumerate(json.loads(child.stdout))
    ]


def _workbook_too_large() -> RefusedError:
    message = _(
        "The workbook is too large to read: a sheet may span %(most)s million cells. "
        "Delete stray cells far from the table, or save it as CSV.",
        most=unpack.MAX_CELLS // 10**6,
    )
    return RefusedError(message)


def _check_unpacked_size(file: BinaryIO) -> None:
    try:
        with zipfile.ZipFile(file) as archive:
            size_bytes = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return  # An XLS file, which is not packed, or one that the reader will refuse.
    if size_bytes > MAX_UNPACKED_MB * 2**20:
        message = _(
            "The workbook unpacks to over %(most)s MB. Save it as CSV.", most=MAX_UNPACKED_MB
        )
        raise RefusedError(message)
