"""The files that commands write. None replaces a good file with a failed or an empty one."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import click

from assetapp.cli.sessions import require_data, warn_if_no_data
from assetapp.core.errors import RefusedError
from assetapp.core.files.replacing import is_stream, replacing

if TYPE_CHECKING:
    from sqlmodel import Session

OUTPUT_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)
# A header and the start of the row after it fit in this many bytes.
_PEEK_BYTES = 2**20
_WORKSHEET_NAME = re.compile(r"xl/worksheets/[^/]+\.xml")
_WORKSHEET_ROW = re.compile(rb"<(\w+:)?row[ >]")


@contextmanager
def output_file(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the path only once it is whole."""
    from assetapp.core.database.installation import refuse_own_database
    from assetapp.core.database.storage import database_url
    from assetapp.core.settings import load_settings

    refuse_own_database(database_url(load_settings()), path)
    try:
        with replacing(path) as draft, draft.open("wb") as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise RefusedError(f"{path} cannot be written: {error.strerror}.") from None


def check_for_data(session: "Session", output: Path | None) -> None:
    """If the installation has no data, refuse to replace a file, and otherwise warn."""
    if output and _has_content(output):
        require_data(session)
    else:
        warn_if_no_data(session)


def has_rows(path: Path) -> bool:
    """Whether the path holds a CSV file or a workbook with more than a header."""
    if not _has_content(path):
        return False
    if zipfile.is_zipfile(path):
        return _workbook_has_rows(path)
    with path.open("rb") as file:
        lines = file.read(_PEEK_BYTES).strip().splitlines()
    return len(lines) > 1


def _has_content(path: Path) -> bool:
    return path.is_file() and not is_stream(path) and path.stat().st_size > 0


def _workbook_has_rows(path: Path) -> bool:
    """Look at the start of each sheet, as loading a workbook of a million rows takes long."""
    try:
        with zipfile.ZipFile(path) as workbook:
            for name in filter(_WORKSHEET_NAME.fullmatch, workbook.namelist()):
                with workbook.open(name) as sheet:
                    row_count = len(_WORKSHEET_ROW.findall(sheet.read(_PEEK_BYTES)))
                if row_count > 1:
                    return True
    except (zipfile.BadZipFile, zlib.error):
        return True  # What cannot be read is not known to be empty.
    return False
