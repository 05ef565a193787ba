"""The watched folder. A file is imported by the mapping, or as the kind, that its folder names."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, utc_now
from assetapp.gateways.imports import history, mappings
from assetapp.gateways.imports.kinds import KINDS
from assetapp.gateways.imports.source import Options

# A file that changed this lately may be half copied.
_RECENT_S = 60
# Such a file is imported only if it then stays as it is for this long.
_SETTLING_S = 2
# Downloads that are under way, and the system's own files.
_SKIPPED_ENDINGS = (".tmp", ".part", ".partial", ".crdownload", ".filepart", ".ini", ".db")
# What others refer to goes in first.
_KIND_ORDER = ("assets", "curves", "parts", "plans", "work-orders", "readings")


class _Folder(NamedTuple):
    """A folder of the inbox, and how its files are imported."""

    name: str
    kind: str
    options: Options


class _FileState(NamedTuple):
    changed_at_s: float
    size_bytes: int


def import_dropped(session: Session, inbox: Path) -> Iterator[str]:
    """Import each file and move it to `done` or `failed`. Yields a message for each that failed."""
    folder_of_file: dict[Path, _Folder] = {}
    for folder in _folders(session):
        (inbox / folder.name).mkdir(parents=True, exist_ok=True)
        folder_of_file |= dict.fromkeys(_files_in(inbox / folder.name), folder)
    for path in _files_in(inbox):
        yield _("%(file)s: move it into the folder for its kind or mapping.", file=path.name)

    first_states = {path: _state_of(path) for path in folder_of_file}
    ages_s = [time.time() - state.changed_at_s for state in first_states.values() if state]
    if any(age_s < _RECENT_S for age_s in ages_s):
        time.sleep(_SETTLING_S)

    for path, folder in folder_of_file.items():
        state = _state_of(path)
        if state is None or state != first_states[path]:
            continue
        try:
            failure = _import_file(session, path, folder)
        except OSError as error:  # Such as a file that its program holds open: it waits.
            failure = f"{path.name}: {error.strerror}"
        if failure:
            yield failure


def _folders(session: Session) -> list[_Folder]:
    """A folder for each kind of file and each saved mapping, in the order of importing."""
    folders = {kind: _Folder(kind, kind, Options()) for kind in KINDS}
    for saved in mappings.all_mappings(session):
        folders[saved.name] = _Folder(
            saved.name, saved.kind, mappings.options_from_json(saved.options)
        )
    return sorted(folders.values(), key=lambda folder: _KIND_ORDER.index(folder.kind))


def _files_in(folder: Path) -> list[Path]:
    files = []
    for path in sorted(folder.iterdir()):
        is_skipped = path.name.startswith((".", "~")) or path.suffix.lower() in _SKIPPED_ENDINGS
        if path.is_file() and not path.is_symlink() and not is_skipped:
            files.append(path)
    return files


def _state_of(path: Path) -> _FileState | None:
    """When the file last changed, and its size. None if another process has taken it."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return _FileState(max(status.st_mtime, status.st_ctime), status.st_size)


def _import_file(session: Session, path: Path, folder: _Folder) -> str | None:
    """Import a file, and leave any problems and warnings beside it. Returns why it failed."""
    # Moved first, so that only one process takes it, and its logger can begin a new one.
    failed_path = _move(path, path.parent / "failed")
    _write_report(failed_path, _("The import was interrupted. Drop the file in again."))

    stamp = Stamp(utc_now())
    record = history.begin(session, folder.kind, f"{path.parent.name}/{path.name}", stamp)
    try:
        outcome = history.attempt(session, record, failed_path, folder.options, stamp)
        lines = [*outcome.problem_lines, *outcome.warnings]
    except RefusedError as error:
        lines = [str(error)]

    if not record.saved:
        lines.append(
            _("To settle a doubt, import it on the page and save a mapping for such files.")
        )
        _write_report(failed_path, "\n".join(lines) + "\n")
        return f"{record.name}: {lines[0]}"
    _report_path(failed_path).unlink()
    done_path = _move(failed_path, path.parent / "done")
    if lines:
        _write_report(done_path, "\n".join(lines) + "\n")
    return None


def _report_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.txt")


def _write_report(path: Path, text: str) -> None:
    """Write the report that lies beside a file."""
    _report_path(path).write_text(text, encoding="utf-8")


def _move(path: Path, folder: Path) -> Path:
    """Move a file into a folder, with a number after its name if the name is taken."""
    folder.mkdir(exist_ok=True)
    target = folder / path.name
    copy_number = 1
    while target.exists():
        copy_number += 1
        target = folder / f"{path.stem} ({copy_number}){path.suffix}"
    return path.rename(target)
