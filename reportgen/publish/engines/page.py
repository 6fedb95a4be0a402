"""A document as a page of the site."""

from functools import partial
from typing import Literal, NamedTuple

from markupsafe import Markup

from reportgen import layout
from reportgen.publish.contents import Edition, InsituContents, ReportContents
from reportgen.publish.document.model import ACRONYMS, Document
from reportgen.publish.document.units import WORD_JOINER
from reportgen.publish.engines.links import address
from reportgen.publish.templating import html_environment

_STATISTICS: dict[layout.Reference, str] = {
    "insitu": "Statistics",
    "DM": "Delayed-mode statistics",
    "ISAS": "Statistics against ISAS",
}


class Download(NamedTuple):
    label: str
    href: str
    kind: Literal["pdf", "csv", "mdb", "mask", "tex"]


def page(document: Document, contents: ReportContents | InsituContents, edition: Edition) -> str:
    report = contents if isinstance(contents, ReportContents) else None
    relative = partial(address, folder=document.folder)
    environment = html_environment(edition.publisher)
    body = environment.get_template("document/page.html").render(
        document=document,
        edition=edition,
        printed=False,
        address=relative,
        source=lambda figure: relative(figure.path),
        locator=report and relative(layout.region_map(report.region.id)),
        acronyms_heading=ACRONYMS,
    )
    return environment.get_template("site/report.html").render(
        root="../" * len(document.folder.parts),
        title=document.cover.title,
        body=Markup(body.replace(WORD_JOINER, "")),  # it would come along with copied text
        contents=[*document.headings, ACRONYMS],
        downloads=[item._replace(href=relative(item.href)) for item in _downloads(document, report, edition)],
        pdf_command="" if edition.pdf else edition.pdf_command,
        triple=report and report.triple,
        insitu=contents.insitu,
        product=report and report.product,
        region=report and report.region,
        edition=edition,
        simulated=document.cover.simulated,
    )


def _downloads(document: Document, report: ReportContents | None, edition: Edition) -> list[Download]:
    files = {table.name: str(table.csv) for table in (*document.tables, *document.csv_only)}
    labels = {f"statistics-{reference}": label for reference, label in _STATISTICS.items()}
    downloads = [Download("This report", str(document.pdf), "pdf")] if edition.pdf else []
    downloads += [Download(label, files[name], "csv") for name, label in labels.items() if name in files]
    if "platforms" in files:
        downloads.append(Download("Platforms", files["platforms"], "csv"))
    if report:
        pairs = layout.mdb_folder(report.product.id, report.insitu.id) / "index.html"
        downloads.append(Download("Match-up files", str(pairs), "mdb"))
        downloads.append(Download("Region mask", str(layout.region_mask(report.region.id)), "mask"))
    if edition.pdf and edition.engine == "latex":
        downloads.append(Download("LaTeX source", str(document.pdf.with_suffix(".tex")), "tex"))
    return downloads
