"""The page of a comparison. Its tables are those of the reports' section 5, with links to the reports."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from reportgen import layout
from reportgen.analysis.results import FEW_PAIRS, ComparisonRow, ProductComparison
from reportgen.analysis.statistics import STATISTICS
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.catalog.insitu import Insitu
from reportgen.catalog.products import Product
from reportgen.catalog.regions import Region
from reportgen.figures.drawn import Drawn
from reportgen.figures.labels import MARKS, marked
from reportgen.layout import Folders
from reportgen.publish.contents import Comparison, Edition
from reportgen.publish.document.model import Heading, TableBlock, TableColumn
from reportgen.publish.document.table_cells import absence_notes, without_blanks
from reportgen.publish.document.table_maker import Subject, TableMaker
from reportgen.publish.site.writer import SiteWriter

# The anchors are also the names of the CSV files.
_FAIR_HEADINGS = {
    "common": "Common samples",
    "head-to-head": "Head to head",
    "triple-collocation": "Triple collocation",
}


class LinkedRow(NamedTuple):
    texts: list[str]
    report: str | None
    few: bool


class LinkedTable(NamedTuple):
    columns: list[TableColumn]
    rows: list[LinkedRow]
    notes: set[str]  # the footnotes that it needs: `few`, and keys of MARKS
    absences: list[str]  # sentences on the rows and values that are not shown


class Section(NamedTuple):
    heading: Heading
    tables: list[LinkedTable]
    charts: Sequence[tuple[Drawn, str]] = ()  # each with what it ranks by


def write_comparison_page(
    region: Region,
    subject: Product | Insitu,
    comparison: Comparison,
    fair: ProductComparison | None,
    settings: AnalysisSettings,
    edition: Edition,
    folders: Folders,
) -> None:
    """Every product against a dataset, or one product against every dataset."""
    overall = comparison.rows.get("all", ())
    column: Subject
    if isinstance(subject, Insitu):
        column, folder = "product", layout.products_comparison(region.id, subject.id)
        title = f"Products against {subject.name}"
        triples = {row.id: layout.Triple(row.id, subject.id, region.id) for row in overall}
    else:
        column, folder = "insitu", layout.insitu_comparison(region.id, subject.id)
        title = f"{subject.name} against each in situ dataset"
        triples = {row.id: layout.Triple(subject.id, row.id, region.id) for row in overall}
    reports = {
        row.id: f"{layout.report_folder(triples[row.id])}/index.html" for row in overall if row.has_report
    }
    maker = _SectionMaker(TableMaker(folder), column, reports)
    conditions = [
        Section(
            Heading(1, "", "All pairs" if key == "all" else f"Condition {key}", key),
            maker.standings(rows),
            list(_charts(comparison, key)),
        )
        for key, rows in comparison.rows.items()
    ]
    contents = [section.heading for section in conditions]
    fair_sections: dict[str, Any] = {}
    if fair is not None:
        fair_sections = maker.fair(fair)
        common, *others = (Heading(1, "", text, anchor) for anchor, text in _FAIR_HEADINGS.items())
        contents += [common, *(group.heading for group in fair_sections["groups"]), *others]
    SiteWriter(folders.aside, edition, dated=False).page(
        folder / "index.html",
        "comparison.html",
        f"{title}: {region.name}",
        subject.simulated or any(row.simulated for row in overall),
        heading=title,
        region=region,
        subject=subject,
        column=column,
        contents=contents,
        conditions=conditions,
        settings=settings,
        left_out=comparison.left_out,
        fair=fair,
        fair_headings=_FAIR_HEADINGS,
        marks=MARKS,
        few_pairs=FEW_PAIRS,
        **fair_sections,
    )


@dataclass(frozen=True)
class _SectionMaker:
    tables: TableMaker
    column: Subject
    reports: dict[str, str]  # by the id of a row

    def standings(self, rows: Sequence[ComparisonRow]) -> list[LinkedTable]:
        """Tabulate the statistics with their intervals, unless no row has a pair."""
        if not any(row.statistics.n for row in rows):
            return []
        return [self._linked(self.tables.comparison("", rows, self.column, ours=""), self.column)]

    def fair(self, fair: ProductComparison) -> dict[str, list[Section]]:
        return {
            "groups": [
                Section(Heading(2, "", group.name, f"group-{number}"), self.standings(group.rows))
                for number, group in enumerate(fair.groups, start=1)
            ],
            "head_to_head": self._each_product(fair, fair.head_to_head, self.tables.head_to_head),
            "triples": self._each_product(fair, fair.triples, self.tables.triple_collocation),
        }

    def _each_product(
        self,
        fair: ProductComparison,
        results: Iterable[Any],
        tabulate: Callable[[ProductComparison, str], TableBlock],
    ) -> list[Section]:
        sections = []
        products = {result.product for result in results}
        for key in sorted(products, key=lambda key: (fair.names[key].casefold(), key)):
            name = marked(fair.names[key], ingests=key in fair.ingesting)
            sections.append(Section(Heading(2, "", name, ""), [self._linked(tabulate(fair, key), "other")]))
        return sections

    def _linked(self, table: TableBlock, id_column: str) -> LinkedTable:
        printed, frame = without_blanks(table), table.printed_frame
        rows = [
            LinkedRow([cell.text for cell in row.cells], self.reports.get(key), pairs < FEW_PAIRS)
            for row, key, pairs in zip(printed.rows, frame[id_column], frame["Nb"], strict=True)
        ]
        notes = {key for key, mark in MARKS.items() if any(f"\xa0{mark}" in row.texts[0] for row in rows)}
        if any(row.few for row in rows):
            notes.add("few")
        return LinkedTable(
            printed.columns, sorted(rows, key=lambda row: row.few), notes, absence_notes(table)
        )


def _charts(comparison: Comparison, condition: str) -> Iterator[tuple[Drawn, str]]:
    for chart in comparison.charts:
        prefix, _, statistic = chart.name.rpartition("-")
        if prefix == f"ranking-{condition}":
            yield chart, STATISTICS[statistic].label
