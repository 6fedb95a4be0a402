"""The progress of a build: a bar on a terminal or in a notebook, and a line now and then in a log."""

import html
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module

_SECONDS_BETWEEN_LINES = 30
_SECONDS_BETWEEN_UPDATES = 0.2  # of a bar in a notebook, whose server limits the rate of messages


@dataclass(frozen=True)
class Progress:
    shown: bool

    @contextmanager
    def stage(self, label: str, total: int) -> Iterator[Callable[[], None]]:
        """Show the progress of one stage, and yield the function to call after each task."""
        if not self.shown:
            yield lambda: None
            return
        if _in_notebook():
            with _notebook_bar(label, total) as advance:
                yield advance
            return
        began = time.monotonic()
        with (_terminal_bar if sys.stderr.isatty() else _lines)(label, total) as advance:
            yield advance
        print(f"{label}: {total:,} in {time.monotonic() - began:.1f} s", file=sys.stderr)


def _in_notebook() -> bool:
    """Tell whether this process is a Jupyter kernel, without importing IPython."""
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


@contextmanager
def _notebook_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    """Show an HTML bar that updates in place. Unlike rich's, it needs no ipywidgets."""
    done, began = 0, time.monotonic()
    last_update = began

    def content() -> dict[str, str]:
        text = f"{label}: {done:,} of {total:,} in {time.monotonic() - began:.1f} s"
        bar = f'<progress value="{done}" max="{total}" style="vertical-align: middle"></progress>'
        return {"text/plain": text, "text/html": f"<div>{bar} {html.escape(text)}</div>"}

    def advance() -> None:
        nonlocal done, last_update
        done += 1
        if time.monotonic() - last_update > _SECONDS_BETWEEN_UPDATES:
            shown.update(content(), raw=True)
            last_update = time.monotonic()

    shown = import_module("IPython.display").display(content(), raw=True, display_id=True)
    try:
        yield advance
    finally:
        shown.update(content(), raw=True)


@contextmanager
def _terminal_bar(label: str, total: int) -> Iterator[Callable[[], None]]:
    from rich import console, progress

    columns = label, progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=total)
        yield lambda: bar.advance(task)


@contextmanager
def _lines(label: str, total: int) -> Iterator[Callable[[], None]]:
    done, last_line = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, last_line
        done += 1
        if done < total and time.monotonic() - last_line > _SECONDS_BETWEEN_LINES:
            print(f"{label}: {done:,} of {total:,}", file=sys.stderr)
            last_line = time.monotonic()

    yield advance
