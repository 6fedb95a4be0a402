"""What a document is made of. All text is plain: each engine escapes it in its own way."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath as SitePath
from typing import ClassVar, NamedTuple, TypeVar

import pandas as pd

from reportgen.publish.document.images import Png

TEXT_WIDTH_MM = 170
_LONGEST_UNBROKEN = 18  # rows


@dataclass
class TextRun:
    text: str
    href: str = ""  # #anchor, a web address, or a path from the root of the site
    bold: bool = False
    italic: bool = False
    code: bool = False


Line = list[TextRun]


def plain_text(line: Line) -> str:
    return "".join(span.text for span in line)


@dataclass
class Heading:
    kind: ClassVar[str] = "heading"
    level: int  # 1 to 3
    number: str  # may be empty
    title: str
    anchor: str


ACRONYMS = Heading(1, "", "Acronyms", "section-acronyms")


@dataclass
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    line: Line
    stays_with_next: bool = False


@dataclass
class Items:
    kind: ClassVar[str] = "items"
    lines: list[Line]
    ordered: bool = False


@dataclass
class References:
    kind: ClassVar[str] = "references"
    lines: dict[str, Line]  # by anchor


@dataclass
class Figure:
    kind: ClassVar[str] = "figure"
    path: SitePath
    image: Png
    title: str  # for the list of figures, and as alt text
    caption: Line
    number: int = 0
    scale: float = 1.0  # of the text width, in print
    stays_with_next: bool = False

    @property
    def anchor(self) -> str:
        return f"figure-{self.path.stem}"

    @property
    def csv(self) -> SitePath:
        return self.path.with_suffix(".csv")


class TableColumn(NamedTuple):
    title: str
    width_mm: float
    numeric: bool = False


class Row(NamedTuple):
    cells: list[TextRun]
    marked: bool = False


@dataclass
class TableBlock:
    kind: ClassVar[str] = "table"
    name: str
    columns: list[TableColumn]
    rows: list[Row]
    frame: pd.DataFrame  # the same table, for its CSV file
    csv: SitePath
    sortable: bool = False
    caption: Line = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)
    number: int = 0

    @property
    def anchor(self) -> str:
        return f"table-{self.name}"

    @property
    def is_long(self) -> bool:
        """Whether it may break across pages."""
        return len(self.rows) > _LONGEST_UNBROKEN


Block = Heading | Paragraph | Items | References | Figure | TableBlock
AnyBlock = TypeVar("AnyBlock", bound=Block)


@dataclass(frozen=True)
class Cover:
    series: str  # the kind of report
    subjects: dict[str, str]  # names, by what they name
    simulated: bool
    locator: Png | None = None

    @property
    def subject(self) -> str:
        return " · ".join(self.subjects.values())

    @property
    def title(self) -> str:
        return f"{self.series}: {self.subject}"


@dataclass
class Document:
    pdf: SitePath
    cover: Cover
    blocks: list[Block]
    acronyms: dict[str, str] = field(default_factory=dict)

    @property
    def folder(self) -> SitePath:
        return self.pdf.parent

    @property
    def headings(self) -> list[Heading]:
        return self._every(Heading)

    @property
    def figures(self) -> list[Figure]:
        return self._every(Figure)

    @property
    def tables(self) -> list[TableBlock]:
        return self._every(TableBlock)

    def spans(self) -> Iterator[TextRun]:
        """All the text of the blocks."""
        for block in self.blocks:
            for line in _lines(block):
                yield from line

    def _every(self, kind: type[AnyBlock]) -> list[AnyBlock]:
        return [block for block in self.blocks if isinstance(block, kind)]


def _lines(block: Block) -> list[Line]:
    match block:
        case Heading():
            return [[TextRun(block.title)]]
        case Paragraph():
            return [block.line]
        case Items():
            return block.lines
        case References():
            return list(block.lines.values())
        case Figure():
            return [block.caption]
        case TableBlock():
            titles = [TextRun(column.title) for column in block.columns]
            return [block.caption, titles, *(row.cells for row in block.rows), *block.notes]
