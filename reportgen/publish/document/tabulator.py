"""The tables of a document. Each is printed from the frame that becomes its CSV file, so the two agree."""

from collections.abc import Sequence
from pathlib import PurePosixPath as SitePath
from typing import Any, Literal

import pandas as pd

from reportgen.analysis.results import ComparisonRow, ProductComparison, Summary
from reportgen.analysis.statistics import BY_COLUMN
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.catalog.fields import Dataset
from reportgen.figures import numbers
from reportgen.figures.labels import marked, row_name
from reportgen.layout import Reference
from reportgen.matchup.ledger import Ledger
from reportgen.publish import tables
from reportgen.publish.bibliography import bare_doi, doi_link
from reportgen.publish.contents import MdbVariable
from reportgen.publish.document.markdown import one_line
from reportgen.publish.document.model import TEXT_WIDTH_MM, Row, TableBlock, TableColumn, TextRun

_SUBJECTS = {"product": "Satellite product", "insitu": "In situ dataset"}
_REFERENCES = {"insitu": "In situ", "DM": "Delayed mode", "ISAS": "ISAS"}
_NO_VALUE = "–"
_CHARACTER_MM = 1.62
_PADDING_MM = 3.2

Subject = Literal["product", "insitu"]
Texts = Sequence[str | TextRun]


class Tabulator:
    """Makes the tables whose CSV files go in one folder."""

    def __init__(self, folder: SitePath) -> None:
        self._folder = folder / "tables"

    def characteristics(self, name: str, dataset: Dataset, first: dict[str, Any]) -> TableBlock:
        """The properties in `first`, then those that any dataset has. Empty ones are left out."""
        properties = first | {
            "Period of the record": dataset.record,
            "Coverage": dataset.coverage,
            "Provider": dataset.provider,
            "Version": dataset.version,
            "Access": dataset.access and TextRun(dataset.access, dataset.access),
            "DOI": dataset.doi and TextRun(bare_doi(dataset.doi), doi_link(dataset.doi)),
            "Catalog id": TextRun(dataset.id, code=True),
        }
        given = {key: _span(value) for key, value in properties.items() if value}
        frame = pd.DataFrame({"property": list(given), "value": [value.text for value in given.values()]})
        return self._table(name, frame, {"Property": list(given), "Value": list(given.values())}, widths=[42])

    def ledger(self, ledger: Ledger, kept: str) -> TableBlock:
        counts = {"Read": ledger.read, **{f"Dropped: {why}": n for why, n in ledger.dropped.items()}}
        frame = pd.DataFrame([*counts.items(), (kept, ledger.kept)], columns=["samples", "Nb"])
        frame["percent"] = 100 * frame["Nb"] / ledger.read
        values = {"n": _counts(frame["Nb"]), "% of those read": _decimals(frame["percent"])}
        highlighted = [label == kept for label in frame["samples"]]
        return self._table("samples", frame, {"Samples": list(frame["samples"])}, values, highlighted)

    def variables(self, variables: Sequence[MdbVariable]) -> TableBlock:
        frame = pd.DataFrame(variables, columns=["name", "description", "units"])
        texts: dict[str, Texts] = {
            "Variable": [TextRun(variable.name, code=True) for variable in variables],
            "Content": [
                v.description + (f" [{v.units}]" if v.units not in ("", "1") else "") for v in variables
            ],
        }
        return self._table("variables", frame, texts, widths=[58])

    def conditions(self, keys: Sequence[str], settings: AnalysisSettings) -> TableBlock:
        shown = {key: condition for key, condition in settings.conditions.items() if key in keys}
        frame = pd.DataFrame(
            [(key, condition.description, str(condition.keep)) for key, condition in shown.items()],
            columns=["cond", "description", "keep"],
        )
        words = [c.description or TextRun(str(c.keep), code=True) for c in shown.values()]
        return self._table("conditions", frame, {"Condition": list(shown), "Kept": words}, widths=[22])

    def statistics(self, summary: Summary, reference: Reference, csv: SitePath) -> TableBlock:
        frame = tables.statistics_frame(summary, reference)
        labels = [marked(key, lacking=key in summary.lacking) for key in frame["cond"]]
        name = f"statistics-{reference}"
        table = self._table(name, frame, {"Condition": labels}, _statistics(frame), least_mm=17)
        table.csv = csv
        return table

    def summary_intervals(self, summary: Summary) -> TableBlock:
        frame = pd.concat(
            tables.statistics_frame(summary, reference).assign(reference=reference)
            for reference in summary.statistics
        )
        frame = frame[frame["platforms"].notna() & (frame["Nb"] > 0)]
        labels = [f"{_REFERENCES[row.reference]}, {row.cond}" for row in frame.itertuples()]
        texts = {"Reference and condition": _with_omissions(labels, frame)}
        return self._table("intervals", frame, texts, _intervals(frame, tables.WITH_INTERVALS))

    def comparison(self, name: str, rows: Sequence[ComparisonRow], subject: Subject, ours: str) -> TableBlock:
        frame = tables.comparison_frame(rows, subject)
        texts = {_SUBJECTS[subject]: [row_name(row) for row in rows]}
        return self._table(name, frame, texts, _statistics(frame), list(frame[subject] == ours))

    def intervals(self, name: str, rows: Sequence[ComparisonRow], subject: Subject, ours: str) -> TableBlock:
        frame = tables.comparison_frame(rows, subject)
        texts = {_SUBJECTS[subject]: _with_omissions([row_name(row) for row in rows], frame)}
        values = _intervals(frame, tables.WITH_INTERVALS)
        return self._table(f"{name}-intervals", frame, texts, values, list(frame[subject] == ours))

    def head_to_head(self, fair: ProductComparison, ours: str) -> TableBlock:
        frame = tables.head_to_head_frame([row for row in fair.head_to_head if row.product == ours], fair)
        labels = [marked(fair.names[other], ingests=other in fair.ingesting) for other in frame["other"]]
        values = {"n": _counts(frame["Nb"])}
        for title, name in (("Bias", "Median_difference"), ("Std*", "RSTD_difference")):
            values[f"{title} difference"] = [
                f"{difference} {'' if ends == _NO_VALUE else ends}".strip()
                for difference, ends in zip(_decimals(frame[name]), _ends(frame, name), strict=True)
            ]
        texts = {"Other product": _with_omissions(labels, frame)}
        return self._table("head-to-head", frame, texts, values | _intervals(frame, {}))

    def triple_collocation(self, fair: ProductComparison, ours: str) -> TableBlock:
        frame = tables.triple_collocation_frame(row for row in fair.triples if row.product == ours)
        labels = [
            fair.names[row.other] + (f" (no estimate: {row.problem})" if row.problem else "")
            for row in frame.itertuples()
        ]
        titles = {"product": "This product", "other": "The other", "insitu": "In situ"}
        values = {title: _decimals(frame[f"{key}_error"]) for key, title in titles.items()}
        texts = {"Other product": labels}
        return self._table("triple-collocation", frame, texts, {"n": _counts(frame["Nb"])} | values)

    def _table(
        self,
        name: str,
        frame: pd.DataFrame,
        texts: dict[str, Any],
        values: dict[str, list[str]] | None = None,
        highlighted: Sequence[bool] = (),
        widths: Sequence[float] = (),
        least_mm: float = 11.5,
    ) -> TableBlock:
        """Columns of text, of which the last takes the width that is left, then columns of numbers."""
        values = values or {}
        numeric = [
            TableColumn(title, max(least_mm, _width_mm(title, cells)), numeric=True)
            for title, cells in values.items()
        ]
        left = TEXT_WIDTH_MM - sum(widths) - sum(column.width_mm for column in numeric)
        columns = [*map(TableColumn, texts, [*widths, round(left, 1)]), *numeric]
        rows = [
            Row([_span(cell) for cell in cells], bool(highlighted and highlighted[index]))
            for index, cells in enumerate(zip(*texts.values(), *values.values(), strict=True))
        ]
        sortable = len(numeric) > 2 and len(rows) > 1
        return TableBlock(name, columns, rows, frame, self._folder / f"{name}.csv", sortable)


def _span(cell: Any) -> TextRun:
    span = cell if isinstance(cell, TextRun) else TextRun(str(cell))
    span.text = one_line(span.text)
    return span


def _width_mm(title: str, cells: list[str]) -> float:
    def digits(text: str) -> float:
        return len(text) + 0.4 * (text.count("−") - sum(map(text.count, " ,.[]iltf")))

    return round(_PADDING_MM + _CHARACTER_MM * max([1.15 * digits(title), *map(digits, cells)]), 1)


def _with_omissions(labels: Sequence[str], frame: pd.DataFrame) -> list[str]:
    return [
        marked(label, platforms=left_out == "platforms", months=left_out == "months")
        for label, left_out in zip(labels, frame["leaves_out"], strict=True)
    ]


def _counts(column: pd.Series) -> list[str]:
    return [_NO_VALUE if pd.isna(value) else numbers.count(value) for value in column]


def _decimals(column: pd.Series) -> list[str]:
    return [numbers.decimal(value) for value in column]


def _statistics(frame: pd.DataFrame) -> dict[str, list[str]]:
    return {
        BY_COLUMN[name].label: [numbers.statistic(name, value) for value in frame[name]] for name in BY_COLUMN
    }


def _ends(frame: pd.DataFrame, name: str) -> list[str]:
    ends = zip(frame[f"{name}_low"], frame[f"{name}_high"], strict=True)
    return [_NO_VALUE if pd.isna(low) else numbers.interval(low, high) for low, high in ends]


def _intervals(frame: pd.DataFrame, names: dict[str, str]) -> dict[str, list[str]]:
    return {BY_COLUMN[name].label: _ends(frame, name) for name in names.values()} | {
        "Platforms": _counts(frame["platforms"]),
        "Months": _counts(frame["months"]),
    }
