"""Writes a report: its page, its PDF and the CSV file of each table."""

import contextlib
import importlib
import io
import sys

from reportgen.csv_files import write_csv
from reportgen.errors import UsageError
from reportgen.layout import Folders
from reportgen.publish.contents import Edition, InsituContents, ReportContents
from reportgen.publish.document.facts import insitu_document, matchup_document
from reportgen.publish.document.model import Document
from reportgen.publish.engines.page import page

_INSTALL_PANGO = {
    "darwin": "On macOS, run `brew install pango`. If Python still does not find them, run "
    '`export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"`',
    "win32": "On Windows, install MSYS2 and run `pacman -S mingw-w64-ucrt-x86_64-pango` in its shell. Then set "
    r"the environment variable WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin",
    "linux": "Run `apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` on Debian or Ubuntu, "
    "or `dnf install pango` on Fedora",
}


def write_report(contents: ReportContents, edition: Edition, folders: Folders) -> None:
    _write(matchup_document(contents, edition, folders.site), contents, edition, folders)


def write_insitu_report(contents: InsituContents, edition: Edition, folders: Folders) -> None:
    _write(insitu_document(contents, edition, folders.site), contents, edition, folders)


def check_engine(engine: str) -> None:
    """Raise UsageError, saying what to install, if the engine cannot run on this machine."""
    if engine == "latex":
        from reportgen.publish.engines import pdflatex

        pdflatex.check_installation()
        return
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints advice of its own
            importlib.import_module("weasyprint")
    except OSError as error:
        raise UsageError(
            f"WeasyPrint lacks the Pango libraries ({str(error).split(':')[0]}). "
            f"{_INSTALL_PANGO.get(sys.platform, _INSTALL_PANGO['linux'])}. In a conda environment, run "
            "`conda install -c conda-forge pango` instead. Or use --engine latex, or --no-pdf"
        ) from None


def _write(
    document: Document, contents: ReportContents | InsituContents, edition: Edition, folders: Folders
) -> None:
    is_kept = (folders.aside / document.pdf).exists()  # the build puts a PDF there that is still up to date
    files = _typeset(document, edition) if edition.pdf and not is_kept else {}
    files["index.html"] = page(document, contents, edition).encode()
    folder = folders.aside / document.folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    for table in (*document.tables, *document.csv_only):
        write_csv(table.frame, folders.aside / table.csv)


def _typeset(document: Document, edition: Edition) -> dict[str, bytes]:
    """Return the PDF, and for LaTeX its sources, by file name."""
    # Each engine is imported only when it is used, so that neither needs what the other needs.
    if edition.engine == "latex":
        from reportgen.publish.engines import latex

        return latex.files(document, edition)
    from reportgen.publish.engines import weasy

    return {document.pdf.name: weasy.pdf(document, edition)}
