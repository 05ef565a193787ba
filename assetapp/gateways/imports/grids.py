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
from functools import partial
from pathlib import Path
from typing import BinaryIO, Protocol

from assetapp.core.errors import RefusedError
from assetapp.core.files.spreadsheets import from_text
from assetapp.core.files.text import WORKBOOK_SIGNATURES, encoding_of
from assetapp.core.language.i18n import _
from assetapp.core.values.parsing import Exact
from assetapp.gateways.imports import unpack

Content = bytes | Path
MOST_UNPACKED_MB = 500
_MOST_UNPACKING_S = 300
_LONGEST_LINE = 2**20
_DELIMITERS = ",;\t|"


class Grid(Protocol):
    """One way to see a file as a table: a workbook's sheet, or a text with one delimiter."""

    @property
    def content(self) -> Content: ...

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        """Of the open `content`. May raise `csv.Error`."""

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        """Without the spaces and marks that only belong to the way that they were stored."""


@dataclass(frozen=True)
class Delimited:
    content: Content
    encoding: str
    delimiter: str

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        return csv.reader(
            self._lines(file), delimiter=self.delimiter, skipinitialspace=True, strict=True
        )

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        cells = list(map(str.strip, cells))
        if "'" in (joined := "".join(cells)) or "\r" in joined:
            cells = [from_text(one).replace("\r\n", "\n") for one in cells]
        return cells

    def _lines(self, file: BinaryIO) -> Iterator[str]:
        text = io.TextIOWrapper(file, self.encoding, newline="")
        try:
            for line in iter(partial(text.readline, _LONGEST_LINE), ""):
                if len(line) == _LONGEST_LINE:
                    raise RefusedError(_("A line of the file has over a million characters."))
                yield line.rstrip("\x1a")
        finally:
            if not file.closed:
                text.detach()  # The caller closes the file.


@dataclass(frozen=True)
class Worksheet:
    """As `unpack` wrote it, in a folder that lasts as long as any of its sheets."""

    content: Path
    name: str
    hidden: bool
    folder: "_Folder"

    def rows(self, file: BinaryIO) -> Iterator[list[str]]:
        decoder = json.JSONDecoder(parse_float=Exact, parse_int=str)
        return (decoder.decode(line.decode()) for line in file)

    def tidy(self, cells: Sequence[str]) -> Sequence[str]:
        return cells


def opened(content: Content) -> BinaryIO:
    return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")


def size_of(content: Content) -> int:
    return len(content) if isinstance(content, bytes) else content.stat().st_size


def grids_of(content: Content) -> Sequence[Delimited | Worksheet]:
    """The content decides what a file is, not its name."""
    with opened(content) as file:
        start = file.read(512)
        file.seek(0)
        if start.startswith(WORKBOOK_SIGNATURES):
            return _sheets(file)
        if re.match(rb"\W*(%PDF|<\?xml|<!doctype|<html|<table)", start, re.IGNORECASE):
            message = _("This is a PDF, a web page or XML. Save it as a workbook or as CSV.")
            raise RefusedError(message)
        encoding = encoding_of(file)
    return [Delimited(content, encoding, delimiter) for delimiter in _DELIMITERS]


class _Folder:
    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="assetapp-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def _sheets(file: BinaryIO) -> list[Worksheet]:
    """A damaged workbook can exhaust or abort its reader, which so gets a process of its own."""
    _check_unpacked_size(file)
    folder = _Folder()
    file.seek(0)
    with (folder.path / unpack.WORKBOOK).open("wb") as copy:
        shutil.copyfileobj(file, copy)
    command = [sys.executable, "-P", unpack.__file__, str(folder.path)]
    too_large = RefusedError(
        _(
            "The workbook is too large to read: a sheet may span %(most)s million cells. "
            "Delete stray cells far from the table, or save it as CSV.",
            most=unpack.MOST_CELLS // 10**6,
        )
    )
    try:
        child = subprocess.run(command, capture_output=True, timeout=_MOST_UNPACKING_S, check=False)
    except subprocess.TimeoutExpired:
        raise too_large from None
    if child.returncode == unpack.LOCKED:
        raise RefusedError(_("The workbook has a password. Save a copy without one."))
    if child.returncode == unpack.DAMAGED:
        raise RefusedError(_("This is not an XLSX, XLS or ODS workbook, or it is damaged."))
    if child.returncode:
        raise too_large
    return [
        Worksheet(folder.path / str(number), name, hidden, folder)
        for number, (name, hidden) in enumerate(json.loads(child.stdout))
    ]


def _check_unpacked_size(file: BinaryIO) -> None:
    try:
        with zipfile.ZipFile(file) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return  # An XLS file, which is not packed, or one that the reader will refuse.
    if size > MOST_UNPACKED_MB * 2**20:
        message = _(
            "The workbook unpacks to over %(most)s MB. Save it as CSV.", most=MOST_UNPACKED_MB
        )
        raise RefusedError(message)
