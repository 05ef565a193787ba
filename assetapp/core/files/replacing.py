"""Writing a file so that its name always holds a whole one: the old or the new.

The content goes to a draft beside the file, and the draft takes the file's name only once it is
complete and on disk. An error, a full disk or an interrupt leaves the old file as it was.
"""

import errno
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

# The name of every draft begins so. Only a process that is killed leaves one behind.
DRAFT_PREFIX = ".assetapp-"
_OWNER_ONLY = 0o600
_USUAL_MODE = 0o666  # less the umask
_DESCRIPTOR_FOLDERS = (Path("/dev/fd"), Path("/proc/self/fd"))
_STDOUT_AND_STDERR = (1, 2)


@contextmanager
def replacing(path: Path, *, private: bool = False) -> Iterator[Path]:
    """Yield an empty draft to write, which becomes `path` if the block ends without an error.

    A symbolic link is followed, and a file that is replaced keeps its permissions. A `private`
    file is for its owner alone, whatever was there. A pipe or a device, such as /dev/stdout, is
    sent the finished draft. Raises `OSError`, also for a file that is write-protected.
    """
    if is_stream(path):
        drafting = _draft_for_stream(path)
    else:
        drafting = _draft_for_file(Path(os.path.realpath(path)), private=private)
    with drafting as draft:
        yield draft


def is_stream(path: Path) -> bool:
    """Whether the path stands for a pipe, a device or a file that the shell opened for us.

    These cannot be replaced. With `>> log`, /dev/stdout is an ordinary file, yet it is a stream.
    """
    try:
        status = path.stat()
    except OSError:
        return False
    if not stat.S_ISREG(status.st_mode) or path.parent in _DESCRIPTOR_FOLDERS:
        return True
    for descriptor in _STDOUT_AND_STDERR:
        with suppress(OSError):  # The descriptor may be closed.
            if os.path.samestat(status, os.fstat(descriptor)):
                return True
    return False


@contextmanager
def _draft_for_stream(stream: Path) -> Iterator[Path]:
    with TemporaryDirectory(prefix=DRAFT_PREFIX) as folder:
        draft = Path(folder, "draft")
        draft.touch()
        yield draft
        with draft.open("rb") as finished, stream.open("ab") as output:
            shutil.copyfileobj(finished, output)


@contextmanager
def _draft_for_file(target: Path, *, private: bool) -> Iterator[Path]:
    old = None
    with suppress(FileNotFoundError):
        old = target.stat()
    if old and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(target))

    draft = target.with_name(f"{DRAFT_PREFIX}{secrets.token_hex(8)}.part")
    # Until it has the old file's permissions, the draft must not be open to more people.
    mode = _OWNER_ONLY if private or old else _USUAL_MODE
    try:
        draft.touch(mode, exist_ok=False)
        yield draft
        with draft.open("r+b") as finished:
            os.fsync(finished.fileno())
        if old and not private:
            _copy_permissions(old, draft)
        draft.replace(target)
        _sync_folder(target.parent)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    """Copy what may be copied: only root can give a file away, and a USB stick has no modes."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _sync_folder(folder: Path) -> None:
    """Put the new name on disk too, where the system lets a folder be opened."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
