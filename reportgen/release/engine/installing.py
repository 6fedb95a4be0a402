"""Putting a task's new files in place of its old ones."""

import shutil
from pathlib import Path

from reportgen.release.engine import output
from reportgen.release.engine.records import Record
from reportgen.release.engine.worker import Result


def claimed(old: Record, result: Result, failure: str = "") -> Record:
    """Make the record of an unfinished task that owns both its old files and the names of its new ones."""
    return Record({}, dict.fromkeys(result.digests, ("", "")) | old.files, old.facts, failure)


def install(
    site: Path, result: Result, old: Record, inputs: dict[str, str], *, removes_files: bool
) -> Record:
    """Move a task's files into the site, remove those that it no longer makes, and return its new record."""
    if result.failure:
        return claimed(old, result, result.failure)
    try:
        files = _move_in(site, result, old)
    except output.BlockedOutputError as error:
        return claimed(old, result, str(error))
    leftovers = {path: state for path, state in old.files.items() if path not in files}
    if leftovers and not removes_files:
        return Record({}, files | leftovers, result.facts)
    try:
        output.remove(site, leftovers, spared=files)
    except output.BlockedOutputError as error:
        return Record({}, files | leftovers, result.facts, str(error))
    return Record(inputs, files, result.facts)


def _move_in(site: Path, result: Result, old: Record) -> dict[str, tuple[str, str]]:
    if not result.aside:
        return {}
    states = {}
    try:
        # Pages go last, so that no new page links to an old file that could not be replaced.
        for path in sorted(result.digests, key=lambda path: path.endswith(".html")):
            target, (state, digest) = site / path, old.files.get(path, ("", ""))
            # An unchanged file keeps its date, so that a mirror need not copy it again.
            if digest != result.digests[path] or state != output.state_on_disk(target):
                output.move_in(result.aside / path, target)
            states[path] = output.state_on_disk(target)
    finally:
        shutil.rmtree(result.aside, ignore_errors=True)
    return {path: (states[path], digest) for path, digest in result.digests.items()}
