"""Runs pdflatex: in a folder of its own, with no shell, and under a time limit."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen.errors import ReportgenError, UsageError
from reportgen.resources import SHIPPED

TIME_LIMIT_SECONDS = 300  # for all the passes of one document
_MOST_PASSES = 5
_INSTALL = (
    "Install it with `apt-get install --no-install-recommends texlive-latex-extra texlive-fonts-recommended "
    "lmodern` on Debian or Ubuntu, or install TeX Live or MacTeX; or use --engine html, which needs no TeX"
)
_NOT_FOUND = f"the latex engine needs pdflatex, which is not on the PATH. {_INSTALL}"
_SETTINGS = {"openin_any": "p", "openout_any": "p", "max_print_line": "1000", "MKTEXTFM": "0", "MKTEXPK": "0"}


def check_installation() -> None:
    if not (shutil.which("pdflatex") and shutil.which("kpsewhich")):
        raise UsageError(_NOT_FOUND)
    style = (SHIPPED / "styles" / "reportgen.sty").read_text("utf-8")
    needed = [f"{name}.sty" for name in re.findall(r"\\RequirePackage(?:\[.*\])?\{(\w+)\}", style)]
    found = subprocess.run(["kpsewhich", *needed], capture_output=True, text=True, check=False).stdout
    if missing := [name for name in needed if name not in {Path(line).name for line in found.splitlines()}]:
        raise UsageError(f"this TeX installation lacks {', '.join(missing)}. {_INSTALL}")


def compile_pdf(name: str, files: Mapping[str, bytes], date: str) -> bytes:
    """Compile `name`, one of `files`. Passes are repeated until the page numbers hold."""
    environment, deadline = _environment(date), time.monotonic() + TIME_LIMIT_SECONDS
    with _folder_of(files) as folder:
        source = folder / name
        before = None
        for _ in range(_MOST_PASSES):
            _run(source, environment, deadline, draft=before is None)
            after = source.with_suffix(".aux").read_bytes()
            if after == before:
                break
            before = after
        if dead := re.search(r"(Reference|Hyper reference) .* undefined", _log(source)):
            raise ReportgenError(f"{name}: {dead[0]}. Check your templates under latex/")
        return source.with_suffix(".pdf").read_bytes()


def draft_log(name: str, files: Mapping[str, bytes], date: str) -> str:
    """Run `name`, one of `files`, once without making a PDF, and return the log."""
    with _folder_of(files) as folder:
        _run(folder / name, _environment(date), time.monotonic() + TIME_LIMIT_SECONDS, draft=True)
        return _log(folder / name)


def _environment(date: str) -> dict[str, str]:
    epoch = datetime.fromisoformat(date).replace(tzinfo=UTC).timestamp()
    return os.environ | _SETTINGS | {"SOURCE_DATE_EPOCH": f"{max(epoch, 0):.0f}", "FORCE_SOURCE_DATE": "1"}


@contextmanager
def _folder_of(files: Mapping[str, bytes]) -> Iterator[Path]:
    with TemporaryDirectory(prefix="reportgen-") as folder:
        for path, content in files.items():
            Path(folder, path).parent.mkdir(exist_ok=True)
            Path(folder, path).write_bytes(content)
        yield Path(folder)


def _run(source: Path, environment: dict[str, str], deadline: float, draft: bool) -> None:
    options = ["-no-shell-escape", "-interaction=batchmode", "-halt-on-error", *["-draftmode"] * draft]
    try:
        result = subprocess.run(
            ["pdflatex", *options, source.name],
            cwd=source.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=deadline - time.monotonic(),
            check=False,
        )
    except FileNotFoundError:
        raise UsageError(_NOT_FOUND) from None
    except subprocess.TimeoutExpired:
        raise ReportgenError(
            f"{source.name}: pdflatex was stopped at the limit of {TIME_LIMIT_SECONDS} seconds. "
            "Look for an endless loop in your LaTeX templates or style"
        ) from None
    if result.returncode:
        log = _log(source) or result.stderr.decode(errors="replace")
        errors = re.findall(r"^(?:!(?! +==>)|l\.\d+).*", log, re.MULTILINE)[:2] or [log[-300:]]
        raise ReportgenError(
            f"{source.name}: pdflatex failed: {' '.join(errors).lstrip('! ')}. "
            "Check your LaTeX templates, style and logo, or use --engine html"
        )


def _log(source: Path) -> str:
    log = source.with_suffix(".log")
    return log.read_text("utf-8", errors="replace") if log.exists() else ""
