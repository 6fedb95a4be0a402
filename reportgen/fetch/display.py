"""What a fetch prints on standard error: its plan, its progress and its outcome."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from reportgen.fetch.folder import Status
from reportgen.fetch.plan import FolderPlan, PlannedFile

_SECONDS_BETWEEN_LINES = 15
_MOST_LINES = 10  # of notes, and of failures, for one folder


def size_text(size: float) -> str:
    for unit, digits, factor in (("GB", 1, 1e9), ("MB", 1, 1e6), ("kB", 0, 1e3)):
        if size >= factor:
            return f"{size / factor:,.{digits}f} {unit}"
    return f"{size:.0f} bytes"


def files_text(count: int) -> str:
    return f"{count:,} file{'' if count == 1 else 's'}"


def amount_text(files: Sequence[PlannedFile]) -> str:
    """Say how many files there are, and how large."""
    sizes = [file.remote.size for file in files if file.remote.size]
    if not sizes:
        return f"{files_text(len(files))} of unknown size"
    unknown = f" and {len(files) - len(sizes):,} of unknown size" if len(sizes) < len(files) else ""
    return f"{files_text(len(files))}, {size_text(sum(sizes))}{unknown}"


def remark_lines(plan: FolderPlan) -> list[str]:
    """List the plan's notes, and say so if the provider has nothing in the period."""
    dated = [file for file in plan.files if file.status != Status.NO_ROWS and not file.route.optional]
    is_empty = plan.target.routes and not dated and not plan.errors
    nothing = [f"nothing in this period: the provider has no file {plan.target.days}"] if is_empty else []
    return [f"{plan.target.id}: {note}" for note in _some([*nothing, *dict.fromkeys(plan.notes)])]


def failure_lines(plan: FolderPlan) -> list[str]:
    return [f"{plan.target.id}: {line}" for line in _some([str(error) for error in plan.errors])]


def _some(lines: list[str]) -> list[str]:
    more = [f"... and {len(lines) - _MOST_LINES:,} more"] if len(lines) > _MOST_LINES else []
    return lines[:_MOST_LINES] + more


@dataclass(frozen=True)
class Display:
    shown: bool

    def say(self, *lines: str) -> None:
        if self.shown and lines:
            print(*lines, sep="\n", file=sys.stderr)

    def show_plan(self, plan: FolderPlan) -> None:
        parts = []
        if wanted := plan.having(Status.TO_FETCH):
            parts.append(f"{amount_text(wanted)}, to fetch into {plan.target.folder}")
        if current := plan.having(Status.UP_TO_DATE):
            parts.append(f"{files_text(len(current))} up to date")
        if own := plan.having(Status.YOURS):
            parts.append(f"{files_text(len(own))} of your own left untouched")
        if parts:
            self.say(f"{plan.target.id}: {'; '.join(parts)}")

    @contextmanager
    def progress(self, label: str, files: Sequence[PlannedFile]) -> Iterator[Callable[[int, int], None]]:
        """Give the function to call with the number of files that are done, and of bytes."""
        sizes = [file.remote.size or 0 for file in files]
        if self.shown and sys.stderr.isatty():
            with _bar(label, len(files), sum(sizes) if all(sizes) else None) as update:
                yield update
            return
        last_line = time.monotonic()

        def line(done: int, size: int) -> None:
            nonlocal last_line
            if time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
                self.say(f"{label}: {done:,} of {files_text(len(files))}, {size_text(size)}")
                last_line = time.monotonic()

        yield line


@contextmanager
def _bar(label: str, count: int, total: int | None) -> Iterator[Callable[[int, int], None]]:
    from rich import console, progress

    columns = (
        "{task.description}",
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TransferSpeedColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done, size: bar.update(task, completed=size, description=f"{label} {done:,}/{count:,}")
