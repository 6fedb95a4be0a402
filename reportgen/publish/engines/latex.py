"""A document as LaTeX source, with all that it needs to compile in the report's folder, and its PDF."""

import re
from dataclasses import replace
from functools import lru_cache, partial
from io import BytesIO
from pathlib import Path
from pathlib import PurePosixPath as SitePath

from markupsafe import Markup
from PIL import Image
from pylatex import Command, LongTable, NoEscape, Tabular

from reportgen.errors import InputError
from reportgen.publish.contents import Edition
from reportgen.publish.document.model import Document, Line, TableBlock, TextRun
from reportgen.publish.engines import pdflatex
from reportgen.publish.engines.assets import imprint, read_file
from reportgen.publish.engines.links import address, is_web_address
from reportgen.publish.engines.tex_text import declarations, escape
from reportgen.publish.templating import Environment
from reportgen.resources import overridable_files
from reportgen.version import VERSION

_KEPT_TOGETHER = 3  # rows at each end of a table that breaks


def files(document: Document, edition: Edition) -> dict[str, bytes]:
    """By name. The figures are not among them: they are in the folder already."""
    publisher = edition.publisher
    styles = overridable_files("styles", publisher.styles)
    made = {
        name: read_file(path) for name, path in styles.items() if path.suffix == ".sty" and "/" not in name
    }
    if document.cover.locator:
        made["locator.png"] = document.cover.locator.content
    logo = ""
    if publisher.logo:
        logo, made[logo] = _logo(publisher.logo)
    name = document.pdf.with_suffix(".tex").name
    made[name] = _source(document, edition, logo).encode()
    figures = {f"figures/{figure.path.name}": figure.image.content for figure in document.figures}
    return made | {document.pdf.name: pdflatex.compile_pdf(name, made | figures, edition.date)}


def _source(document: Document, edition: Edition, logo: str) -> str:
    writer = _Writer(document.folder, edition.publisher.base_url)
    render = partial(
        _environment(edition.publisher.templates).get_template("latex/report.tex").render,
        document=document,
        edition=edition,
        logo=logo,
        imprint=imprint(edition),
        version=VERSION,
        text=writer.text,
        link=writer.link,
        tabular=writer.tabular,
    )
    return render(characters=declarations(render(characters="")))


@lru_cache(maxsize=4)
def _environment(override: Path | None) -> Environment:
    # With autoescape, what macros return is Markup, and so is not escaped twice.
    return Environment(
        override,
        autoescape=True,
        finalize=escape,
        block_start_string="((*",
        block_end_string="*))",
        variable_start_string="(((",
        variable_end_string=")))",
        comment_start_string="((#",
        comment_end_string="#))",
    )


class _Writer:
    def __init__(self, folder: SitePath, base_url: str | None) -> None:
        self._address = partial(address, folder=folder, base_url=base_url)

    def text(self, line: Line) -> Markup:
        return Markup("".join(map(self._span, line)))

    def link(self, href: str | SitePath, latex: str) -> Markup:
        target = self._address(href)
        if target.startswith("#"):
            return Markup(rf"\hyperref[{target[1:]}]{{{latex}}}")
        command = "href" if is_web_address(target) else "sitelink"
        target = re.sub("[%#&]", r"\\\g<0>", target)
        return Markup(rf"\{command}{{{target}}}{{{latex}}}")

    def tabular(self, table: TableBlock) -> Markup:
        layout = "".join(f"{'R' if column.numeric else 'L'}{{{column.width_mm}}}" for column in table.columns)
        tabular = (LongTable if table.is_long else Tabular)(layout, width=len(table.columns))
        tabular.add_hline()
        tabular.add_row([NoEscape(self._span(TextRun(column.title, bold=True))) for column in table.columns])
        tabular.add_hline()
        if table.is_long:
            tabular.end_table_header()
        for index, row in enumerate(table.rows):
            if row.marked or index % 2:
                tabular.append(Command("rowcolor", "marked" if row.marked else "tint"))
            cells = "&".join(map(self._span, [replace(row.cells[0], bold=row.marked), *row.cells[1:]]))
            held = table.is_long and not _KEPT_TOGETHER <= index + 1 <= len(table.rows) - _KEPT_TOGETHER
            # The braces keep a row that starts with * from being read as part of the \\ before it.
            tabular.append(NoEscape("{}" * cells.startswith("*") + cells + (r"\\*" if held else r"\\")))
        tabular.add_hline()
        return Markup(tabular.dumps())

    def _span(self, span: TextRun) -> str:
        latex = str(escape(span.text))
        for command, wanted in (("texttt", span.code), ("emph", span.italic), ("textbf", span.bold)):
            if wanted:
                latex = rf"\{command}{{{latex}}}"
        return str(self.link(span.href, latex)) if span.href else latex


def _logo(path: Path) -> tuple[str, bytes]:
    """A name and content that pdflatex can include."""
    content = read_file(path)
    if path.suffix.lower() == ".svg":
        from reportgen.publish.engines.weasy import svg_as_pdf

        return "logo.pdf", svg_as_pdf(path)
    try:
        converted = BytesIO()
        Image.open(BytesIO(content)).convert("RGBA").save(converted, "PNG")
    except OSError:
        raise InputError(path, "the logo is not a picture. Give a PNG, JPEG or SVG file") from None
    return "logo.png", converted.getvalue()
