"""Runs the text templates, and ties the result together: numbers, cross-references, citations, acronyms."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from pathlib import PurePosixPath as SitePath
from typing import Any

from markupsafe import Markup

from reportgen.catalog.model import Publisher
from reportgen.errors import ReportgenError
from reportgen.figures.drawn import Drawn
from reportgen.publish import bibliography
from reportgen.publish.document import markdown
from reportgen.publish.document.images import read_png
from reportgen.publish.document.model import Block, Cover, Document, Figure, References, TableBlock, TextRun
from reportgen.publish.document.pagination import paginate
from reportgen.publish.templating import Environment, TemplateError


class Composer:
    """Makes one document. Its public methods, `compose` aside, are what the text templates call."""

    def __init__(self, pdf: SitePath, drawn: Sequence[Drawn], publisher: Publisher, site: Path) -> None:
        self._pdf = pdf
        self._drawn = drawn
        self._site = site
        self._environment = _text_environment(publisher.templates)
        self._works = bibliography.works(publisher)
        self._cited: set[bibliography.Work] = set()
        self._references = References({})
        self._made: list[Block] = []

    def compose(self, template: str, cover: Cover, context: dict[str, Any]) -> Document:
        calls = (self.figures, self.figure, self.see, self.table, self.cite, self.references)
        source = self._environment.get_template(template).render(
            context, **{call.__name__: call for call in calls}
        )
        document = Document(self._pdf, cover, markdown.parse(source, self._made))
        _cross_reference(document, {_anchor(work) for work in self._cited})
        paginate(document.blocks)
        # Before the references are filled in: the acronyms in titles of papers are not the report's.
        document.acronyms = self._acronyms(document)
        for work in sorted(self._cited, key=lambda work: (work.text.casefold(), work.key)):
            address = [TextRun(" "), TextRun(work.link, work.link)] if work.link else []
            self._references.lines[_anchor(work)] = [TextRun(markdown.one_line(work.text)), *address]
        return document

    def figures(self, kind: str) -> list[Drawn]:
        return [drawn for drawn in self._drawn if drawn.kind == kind]

    def see(self, kind: str) -> Markup:
        """Cross-references to the figures of a kind."""
        return markdown.listed(markdown.link("", f"#figure-{drawn.name}") for drawn in self.figures(kind))

    def figure(self, drawn: Drawn, title: str, caller: Callable[[], str]) -> Markup:
        """The body of the call is the caption."""
        path = self._pdf.parent / "figures" / f"{drawn.name}.png"
        caption = [span for line in markdown.parse_lines(caller()) for span in line]
        return self._place(Figure(path, read_png(self._site / path), markdown.one_line(title), caption))

    def table(self, table: TableBlock, caller: Callable[[], str]) -> Markup:
        """The first paragraph of the call's body is the caption, and the others are footnotes."""
        table.caption, *table.notes = markdown.parse_lines(caller()) or [[]]
        return self._place(table)

    def cite(self, *keys: str) -> Markup:
        links = []
        for key in keys:
            if not (work := self._works.get(key.lower())):
                raise ReportgenError(bibliography.unknown_key(key, self._works))
            self._cited.add(work)
            links.append(markdown.link(work.label, f"#{_anchor(work)}"))
        return Markup("; ".join(links))

    def references(self) -> Markup:
        """The list of the works that are cited anywhere."""
        return self._place(self._references)

    def _place(self, block: Block) -> Markup:
        self._made.append(block)
        return markdown.placeholder(len(self._made) - 1)

    def _acronyms(self, document: Document) -> dict[str, str]:
        lines = self._environment.get_template("text/acronyms.txt").render().splitlines()
        meanings = dict(line.split(": ", 1) for line in lines if ": " in line)
        text = " ".join([document.cover.subject, *(span.text for span in document.spans() if not span.code)])
        return {
            acronym: meaning
            for acronym, meaning in meanings.items()
            if acronym in text and re.search(rf"(?<!\w){re.escape(acronym)}(?![\w*])", text)
        }


@lru_cache(maxsize=4)
def _text_environment(override: Path | None) -> Environment:
    # With autoescape, what macros return is Markup, and so is not escaped twice.
    environment = Environment(override, autoescape=True, finalize=markdown.escape)
    environment.filters.update(
        paragraphs=markdown.paragraphs, code=markdown.code, listed=markdown.listed, link=markdown.link
    )
    return environment


def _anchor(work: bibliography.Work) -> str:
    return "reference-" + re.sub("[^a-z0-9]", lambda odd: f"-{ord(odd[0]):x}", work.key)


def _cross_reference(document: Document, reference_anchors: set[str]) -> None:
    labels = dict.fromkeys(reference_anchors, "")
    for heading in document.headings:
        while heading.anchor in labels:
            heading.anchor += "-again"
        labels[heading.anchor] = f"Section\xa0{heading.number}" if heading.number else heading.title
    numbered: list[Sequence[Figure | TableBlock]] = [document.figures, document.tables]
    for blocks in numbered:
        for number, block in enumerate(blocks, start=1):
            block.number = number
            labels[block.anchor] = f"{block.kind.title()}\xa0{number}"
    for span in document.spans():
        if span.href.startswith("#"):
            if span.href[1:] not in labels:
                raise TemplateError(
                    f"the text refers to {span.href}, which is not in the report. "
                    "Mend the reference, or the heading, in your templates under text/"
                )
            span.text = span.text or labels[span.href[1:]]
