"""The output folder: its lock, and moving files in and out so that none is ever partly there."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from reportgen import layout
from reportgen.errors import ReportgenError, UsageError

SCRATCH = layout.CACHE / "w"  # short, because Windows limits a path to 259 characters
PRIVATE_NAME_LENGTH = 4
DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NAME_LETTERS = "0123456789bdfghjkqrsvwxyz"  # these cannot spell COM1 or LPT1, which Windows reserves
_WINDOWS_PAUSES = (0.05, 0.25)  # seconds: a virus scanner or the indexer holds a new file for a moment


class BlockedOutputError(ReportgenError):
    """Outputs that cannot be replaced or removed, as when another program has one open on Windows."""

    def __init__(self, causes: dict[str, str]) -> None:
        super().__init__(next(iter(causes.values())))
        self.causes = causes  # by path


@contextmanager
def locked(site: Path) -> Iterator[None]:
    """Lock the output folder. The system frees the lock when its holder dies, so a killed build leaves none."""
    lock = FileLock(site / layout.CACHE / "lock", blocking=False)
    try:
        (site / layout.CACHE).mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise UsageError(
            f"{site}: another build is using this output folder. Wait for it to end, or choose another --output"
        ) from None
    except OSError as error:
        raise UsageError(f"{site}: cannot write here ({error.strerror}). Choose another --output") from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def scratch_folder(site: Path) -> Iterator[Path]:
    """Make the folder in which tasks write, cleared of whatever a killed build left."""
    scratch = site / SCRATCH
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(exist_ok=True)
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def private_folder(scratch: Path) -> Path:
    """Make a folder with a short new name.

    Unlike `mkdtemp`, it has the usual permissions, which on Windows a file keeps when it is moved out.
    """
    while True:
        folder = scratch / "".join(secrets.choice(_NAME_LETTERS) for _ in range(PRIVATE_NAME_LENGTH))
        with suppress(FileExistsError):
            folder.mkdir()
            return folder


def state_on_disk(path: str | Path) -> str:
    """Return a text that changes whenever the file is written to; empty if there is no file."""
    try:
        status = os.stat(path)  # noqa: PTH116 - a million of these are made in a rebuild
    except OSError:
        return ""
    return f"{status.st_size}/{status.st_mtime_ns}/{status.st_ctime_ns}"


def move_in(source: Path, target: Path) -> None:
    """Replace `target` in one step. Raises BlockedOutputError."""

    def move() -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            source.replace(target)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            copy_in(source, target)  # part of the output is a link to another disk

    _change(target, "written", move)


def copy_in(source: Path, target: Path) -> None:
    """Copy a file so that `target` is never partly written."""
    aside = target.with_name(f".{target.name}.part")
    try:
        shutil.copyfile(source, aside)
        aside.replace(target)
    finally:
        aside.unlink(missing_ok=True)


def remove(site: Path, paths: Collection[str], *, spared: Collection[str] = ()) -> None:
    """Remove files, and the folders that this leaves empty. Raises BlockedOutputError, after trying them all.

    A file stays if it is one of `spared` under a name that differs only by case, as on macOS and Windows.
    """
    folders: set[Path] = set()
    namesakes = {path.lower(): site / path for path in spared} if paths else {}
    blocked = {}
    for path in paths:
        if (namesake := namesakes.get(path.lower())) and _is_same_file(site / path, namesake):
            continue
        try:
            _change(site / path, "removed", partial((site / path).unlink, missing_ok=True))
        except BlockedOutputError as error:
            blocked[path] = str(error)
        folders.update(Path(path).parents[:-1])
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):
            (site / folder).rmdir()
    if blocked:
        raise BlockedOutputError(blocked)


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def _change(path: Path, verb: str, change: Callable[[], None]) -> None:
    """Change one output. Any error but a full disk concerns this file alone, and says so."""
    try:
        for pause in _WINDOWS_PAUSES if sys.platform == "win32" else ():
            with suppress(PermissionError):
                return change()
            time.sleep(pause)
        return change()
    except OSError as error:
        if error.errno in DISK_FULL:
            raise
        cause = (
            f"{path} cannot be {verb} ({error.strerror}). If another program has it open, close it there, "
            "then build again"
        )
        raise BlockedOutputError({str(path): cause}) from None
