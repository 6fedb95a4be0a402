"""What runs in a worker. It writes only to a private folder, so killing it at any moment harms nothing."""

import errno
import os
import pickle
import shutil
import sys
import tempfile
import threading
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from reportgen.errors import InputError, ReportgenError
from reportgen.layout import Folders
from reportgen.release.engine.fingerprints import file_digest
from reportgen.release.engine.tasks import Facts, Task
from reportgen.version import VERSION

_NEARLY_FULL_BYTES = 1_000_000
# NetCDF and matplotlib are not thread-safe, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Batch:
    tasks: tuple[Task, ...]
    site: Path
    scratch: Path
    version: str = VERSION


@dataclass
class Result:
    aside: Path | None = None
    digests: dict[str, str] = field(default_factory=dict)  # of the files under `aside`
    facts: Facts = field(default_factory=dict)
    failure: str = ""
    trace: str = ""  # of a failure that is not the user's to mend
    disk_full: bool = False


def execute(pickled_batch: bytes) -> list[Result]:
    """Run a batch. A task that fails leaves the others alone."""
    batch: Batch = pickle.loads(pickled_batch)
    with _ONE_AT_A_TIME:
        try:
            if batch.version != VERSION:
                raise ReportgenError(
                    f"a worker has reportgen {VERSION}, not {batch.version}. Install the same"
                )
            with tempfile.TemporaryDirectory(dir=batch.scratch, ignore_cleanup_errors=True) as shared:
                prepared = type(batch.tasks[0]).prepare(batch.tasks, Folders(batch.site, Path(shared)))
                return [_run(task, batch, prepared) for task in batch.tasks]
        except Exception as error:
            return [_failed(error, batch) for _ in batch.tasks]


def _run(task: Task, batch: Batch, prepared: Any) -> Result:
    aside = Path(tempfile.mkdtemp(dir=batch.scratch))
    try:
        facts = task.run(Folders(batch.site, aside), prepared)
        files = sorted(path for path in aside.rglob("*") if path.is_file())
        return Result(aside, {path.relative_to(aside).as_posix(): file_digest(path) for path in files}, facts)
    except Exception as error:
        result = _failed(error, batch)
        if isinstance(error, InputError) and task.only_input:
            result.failure = error.cause
        shutil.rmtree(aside, ignore_errors=True)
        return result


def _failed(error: Exception, batch: Batch) -> Result:
    # HDF5 reports a full disk as "HDF error", so the disk itself is asked too.
    full = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or (
        batch.scratch.is_dir() and shutil.disk_usage(batch.scratch).free < _NEARLY_FULL_BYTES
    )
    if isinstance(error, ReportgenError | OSError):
        return Result(failure=str(error), disk_full=full)
    return Result(failure=f"{type(error).__name__}: {error}", trace=traceback.format_exc(), disk_full=full)


def serve() -> None:
    """Take batches from standard input and answer on standard output, until the build is gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not garble the answers
    batches: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                batches.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # even in the middle of a task: no orphan outlives a killed build

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(execute(batches.get()), answers)
        answers.flush()
