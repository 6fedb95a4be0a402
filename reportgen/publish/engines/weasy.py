"""A document as a PDF, laid out by WeasyPrint. Importing this module loads its system libraries."""

import base64
import gc
import logging
import mimetypes
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from io import BytesIO
from pathlib import Path

from PIL import Image
from weasyprint import CSS, HTML
from weasyprint.images import RasterImage
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from reportgen.errors import ReportgenError
from reportgen.publish.contents import Edition
from reportgen.publish.document.images import Png
from reportgen.publish.document.model import ACRONYMS, Document
from reportgen.publish.engines.assets import FONTS, code_point, font_file, imprint, read_file
from reportgen.publish.engines.links import address
from reportgen.publish.engines.number_lines import number_line
from reportgen.publish.templating import html_environment
from reportgen.resources import overridable_files
from reportgen.version import VERSION

_STYLESHEETS = ("reportgen.css", "print.css")
_LOCATOR = "figure:locator"

_Sheets = tuple[tuple[Path, bytes], ...]


def pdf(document: Document, edition: Edition) -> bytes:
    publisher = edition.publisher
    html = (
        html_environment(publisher)
        .get_template("document/print.html")
        .render(
            document=document,
            edition=edition,
            printed=True,
            number_line=number_line,
            address=partial(address, folder=document.folder, base_url=publisher.base_url),
            source=lambda figure: f"figure:{figure.number}",
            locator=_LOCATOR,
            logo=publisher.logo and _data_url(publisher.logo),
            acronyms_heading=ACRONYMS,
            imprint=imprint(edition),
            version=VERSION,
        )
    )
    pictures = {f"figure:{figure.number}": figure.image for figure in document.figures}
    if document.cover.locator:
        pictures[_LOCATOR] = document.cover.locator
    styles = overridable_files("styles", publisher.styles)
    sheets = tuple((styles[name], read_file(styles[name])) for name in _STYLESHEETS)
    content, unprintable = _print(html, pictures, sheets)
    if unprintable:
        # A character that no font has would be a blank, so its number is printed instead.
        spelt_out = {ord(character): code_point(character) for character in unprintable}
        content, _ = _print(html.translate(spelt_out), pictures, sheets)
    return content


def _print(html: str, pictures: dict[str, Png], sheets: _Sheets) -> tuple[bytes, set[str]]:
    with _failing_on_errors() as log, _collecting_once():
        fonts, stylesheets = _styles(sheets)
        # With no base URL, links stay relative. Pictures are handed over under names that hold no path.
        content = HTML(string=html, url_fetcher=_local_fetcher()).write_pdf(
            stylesheets=stylesheets,
            font_config=fonts,
            cache={url: _Picture(png, url.replace(":", "")) for url, png in pictures.items()},
        )
    return content, log.unprintable


def svg_as_pdf(path: Path) -> bytes:
    """A logo in the space that the title page has for it."""
    page = (
        "<style>@page { margin: 0; size: 70mm 20mm } body { margin: 0 } "
        "img { display: block; max-height: 20mm; max-width: 70mm }</style>"
        f"<img src='{_data_url(path)}'>"
    )
    with _failing_on_errors():
        return HTML(string=page, url_fetcher=_local_fetcher()).write_pdf()


class _Picture(RasterImage):
    """Embeds a PNG's own compressed pixels, which WeasyPrint would decode and encode again."""

    def __init__(self, png: Png, name: str) -> None:
        super().__init__(Image.open(BytesIO(png.content)), name, png.content)
        self._rgb_stream = png.rgb_stream

    def _get_png_data(self, image: Image.Image) -> bytes:
        return self._rgb_stream or super()._get_png_data(image)


@lru_cache(maxsize=1)
def _styles(sheets: _Sheets) -> tuple[FontConfiguration, list[CSS]]:
    fonts = FontConfiguration()
    parse = partial(CSS, font_config=fonts, url_fetcher=_local_fetcher())
    # Features are turned off here because WeasyPrint leaks memory for each line whose style does so.
    faces = "".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'font-feature-settings: "kern" 0, "liga" 0; src: url("{font_file(name).as_uri()}") }}'
        for (family, weight, style), name in FONTS.items()
    )
    return fonts, [parse(string=faces), *(parse(string=css, base_url=path) for path, css in sheets)]


def _local_fetcher() -> URLFetcher:
    return URLFetcher(allowed_protocols=("file", "data"))


def _data_url(path: Path) -> str:
    kind = mimetypes.guess_type(path.name)[0] or "image/png"
    return f"data:{kind};base64,{base64.b64encode(read_file(path)).decode()}"


class _Log(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.errors: list[str] = []
        self.unprintable: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno >= logging.ERROR:
            self.errors.append("the logo is not a picture" if "at 'data:" in message else message[:300])
        elif missing := re.match(r"\.notdef .*\(U\+(\w+)\)", message):
            self.unprintable.add(chr(int(missing[1], 16)))


@contextmanager
def _failing_on_errors() -> Iterator[_Log]:
    """WeasyPrint only logs a picture that it cannot load or a dead link, and leaves a hole."""
    logger, log = logging.getLogger("weasyprint"), _Log()
    level = logger.level
    logger.setLevel(logging.WARNING)
    logger.addHandler(log)
    try:
        yield log
    finally:
        logger.removeHandler(log)
        logger.setLevel(level)
    if log.errors:
        _styles.cache_clear()
        raise ReportgenError(
            f"the PDF would be incomplete: {log.errors[0]}. Check the catalog's logo, templates and "
            "styles, which cannot use anything from the network"
        )


@contextmanager
def _collecting_once() -> Iterator[None]:
    """Layout makes many objects that all live to its end, so looking for garbage meanwhile is wasted."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
            gc.collect(0)
