"""The watched folder. A file is imported by the mapping, or as the kind, that its folder names."""

import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from sqlmodel import Session

from assetapp.core.errors import RefusedError
from assetapp.core.language.i18n import _
from assetapp.core.values.times import Stamp, utc_now
from assetapp.gateways.imports import history, mappings
from assetapp.gateways.imports.kinds import KINDS
from assetapp.gateways.imports.source import Options

# A file that changed this lately may be half copied, and must then stay as it is for a moment.
_RECENT_S, _SETTLING_S = 60, 2
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".filepart", ".ini", ".db")
# What others refer to goes in first.
_ORDER = ("assets", "curves", "parts", "plans", "work-orders", "readings")


def import_dropped(session: Session, inbox: Path) -> Iterator[str]:
    """Import each file and move it to `done` or `failed`. Gives a message for each that failed."""
    folders = {kind: (kind, Options()) for kind in KINDS}
    folders |= {
        m.name: (m.kind, mappings.loaded(m.options)) for m in mappings.all_mappings(session)
    }
    waiting = []
    for name, (kind, options) in sorted(folders.items(), key=lambda one: _ORDER.index(one[1][0])):
        (inbox / name).mkdir(parents=True, exist_ok=True)
        waiting += [(path, kind, options) for path in _files_in(inbox / name)]
    for path in _files_in(inbox):
        yield _("%(file)s: move it into the folder for its kind or mapping.", file=path.name)

    seen = {path: _state(path) for path, *_rest in waiting}
    if any(state and time.time() - state[0] < _RECENT_S for state in seen.values()):
        time.sleep(_SETTLING_S)
    for path, kind, options in waiting:
        if seen[path] and _state(path) == seen[path]:
            try:
                yield from _import(session, path, kind, options)
            except OSError as error:  # Such as a file that its program holds open: it waits.
                yield f"{path.name}: {error.strerror}"


def _files_in(folder: Path) -> list[Path]:
    files = (path for path in sorted(folder.iterdir()) if path.is_file() and not path.is_symlink())
    return [p for p in files if p.name[0] not in ".~" and p.suffix.lower() not in _UNFINISHED]


def _state(path: Path) -> tuple[float, int] | None:
    """When it last changed, and its size. None if another process has taken it."""
    with suppress(FileNotFoundError):
        found = path.stat()
        return max(found.st_mtime, found.st_ctime), found.st_size
    return None


def _import(session: Session, path: Path, kind: str, options: Options) -> Iterator[str]:
    # Moved first, so that only one process takes it, and its logger can begin a new one.
    taken = _move(path, path.parent / "failed")
    report = taken.with_name(f"{taken.name}.txt")
    report.write_text(_("The import was interrupted. Drop the file in again."), encoding="utf-8")
    stamp = Stamp(utc_now())
    record = history.begin(session, kind, f"{path.parent.name}/{path.name}", stamp)
    try:
        outcome = history.attempt(session, record, taken, options, stamp)
        lines = [*outcome.problem_lines, *outcome.warnings]
    except RefusedError as error:
        lines = [str(error)]
    if record.saved:
        report.unlink()
        done = _move(taken, path.parent / "done")
        report = done.with_name(f"{done.name}.txt")
    else:
        lines.append(
            _("To settle a doubt, import it on the page and save a mapping for such files.")
        )
    if lines:
        report.write_text("\n".join(lines) + "\n", encoding="utf-8")
    if not record.saved:
        yield f"{record.name}: {lines[0]}"


def _move(path: Path, folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    names = (f"{path.stem} ({n}){path.suffix}" if n > 1 else path.name for n in count(1))
    return path.rename(next(folder / name for name in names if not (folder / name).exists()))
