"""The two kinds of document, from their contents: the facts that the text templates put into words."""

from pathlib import Path
from pathlib import PurePosixPath as SitePath
from typing import Any

from reportgen import layout
from reportgen.analysis import common_samples, drift, seasons, triple_collocation, uncertainty
from reportgen.analysis.findings.rank import rank_finding
from reportgen.analysis.platforms.tables import FEW_PLATFORMS, MAX_SERIES, MAX_SERIES_POINTS, MIN_SERIES_PAIRS
from reportgen.analysis.results import FEW_PAIRS, Summary
from reportgen.catalog.columns import COLUMNS
from reportgen.figures import numbers
from reportgen.figures.drawn import FEWEST_COUNTED, FEWEST_VALUES
from reportgen.figures.labels import MARKS, band_name, platform_name
from reportgen.matchup.ledger import FileCount
from reportgen.publish.bibliography import bare_doi, doi_link
from reportgen.publish.contents import Edition, InsituContents, ReportContents
from reportgen.publish.document.builder import DocumentBuilder
from reportgen.publish.document.exclude_line import exclude_lines
from reportgen.publish.document.images import read_png
from reportgen.publish.document.markdown import one_line
from reportgen.publish.document.model import Cover, Document
from reportgen.publish.document.table_cells import has_interval
from reportgen.publish.document.table_maker import TableMaker
from reportgen.readers.insitu import quality_rules
from reportgen.version import VERSION

_THRESHOLDS = {
    "few_pairs": FEW_PAIRS,
    "platforms": uncertainty.MIN_PLATFORMS,
    "months": uncertainty.MIN_MONTHS,
    "largest_percent": 100 * uncertainty.MAX_SHARE,
    "drift_months": drift.MIN_MONTHS,
    "drift_span": drift.MIN_SPAN_MONTHS,
    "cell_pairs": seasons.MIN_CELL_PAIRS,
    "cycle_years": seasons.MIN_CYCLE_YEARS,
    "cycle_months": seasons.MIN_CYCLE_MONTHS,
    "common_percent": 100 * common_samples.MIN_COMMON_SHARE,
    "triple_samples": triple_collocation.MIN_SAMPLES,
    "triple_correlation": triple_collocation.MIN_CORRELATION,
    "triple_gain_percent": 100 * triple_collocation.MAX_GAIN_DIFFERENCE,
    "plotted_values": FEWEST_VALUES,
    "histogram_count": FEWEST_COUNTED,
    "series_platforms": MAX_SERIES,
    "series_points": MAX_SERIES_POINTS,
    "series_pairs": MIN_SERIES_PAIRS,
    "few_platforms": FEW_PLATFORMS,
}


def matchup_document(contents: ReportContents, edition: Edition, site: Path) -> Document:
    triple = contents.triple
    tables = [*contents.products.rows.values(), *contents.datasets.rows.values()]
    tables += [group.rows for group in contents.fair.groups]
    compared = [row for rows in tables for row in rows]
    entries = [contents.product, contents.insitu, *contents.auxiliary]
    cover = Cover(
        "Match-up report",
        {
            "Satellite product": one_line(contents.product.name),
            "In situ dataset": one_line(contents.insitu.name),
            "Region": one_line(contents.region.name),
            **({"Period": edition.period} if edition.period else {}),
        },
        simulated=any(entry.simulated for entry in entries) or any(row.simulated for row in compared),
        locator=read_png(site / layout.region_map(triple.region)),
    )
    pdf = layout.report_pdf(triple)
    context = _context(contents, edition, pdf.parent) | {
        "triple": triple,
        "common_samples": contents.fair,
        "rank": rank_finding(contents.fair, triple.product),
        "exclude_lines": exclude_lines,
        "platform_name": platform_name,
    }
    return DocumentBuilder(pdf, contents.figures, edition.publisher, site).build(
        "text/report.md", cover, context
    )


def insitu_document(contents: InsituContents, edition: Edition, site: Path) -> Document:
    simulated = any(entry.simulated for entry in (contents.insitu, *contents.auxiliary))
    subjects = {"In situ dataset": contents.insitu.name, "Area": edition.area, "Period": edition.period}
    cover = Cover(
        "In situ report", {key: one_line(name) for key, name in subjects.items() if name}, simulated
    )
    pdf = layout.insitu_pdf(contents.insitu.id)
    context = _context(contents, edition, pdf.parent)
    return DocumentBuilder(pdf, contents.figures, edition.publisher, site).build(
        "text/insitu.md", cover, context
    )


def _context(contents: ReportContents | InsituContents, edition: Edition, folder: SitePath) -> dict[str, Any]:
    labels = _column_labels(contents)
    conditions = contents.settings.conditions
    descriptions = {key: each.description or str(each.keep) for key, each in conditions.items()}
    bands = contents.summary.bands or contents.settings.bands
    lacking = _lacking(contents.summary, labels)
    return vars(contents) | {
        "edition": edition,
        "version": VERSION,
        "layout": layout,
        "tables": TableMaker(
            folder, descriptions, {key: names for names, keys in lacking.items() for key in keys}
        ),
        "inputs": _inputs(contents),
        "has_interval": has_interval,
        "marks": MARKS,
        "thresholds": _THRESHOLDS,
        "quality_rules": quality_rules(contents.insitu),
        "bands": {key: band_name(band, contents.summary) for key, band in bands.items()},
        "lacking": lacking,
        "label": lambda column: labels.get(column, column),
        "labels": lambda columns: list(dict.fromkeys(labels.get(column, column) for column in columns)),
        "interval": numbers.interval,
        "bare_doi": bare_doi,
        "doi_link": doi_link,
    }


def _inputs(contents: ReportContents | InsituContents) -> list[tuple[str, FileCount]]:
    """List the name and the files of each dataset that was read."""
    if isinstance(contents, InsituContents):
        inputs = [(contents.insitu.name, contents.files)]
    elif contents.matchups.imported_from is not None:
        inputs = [("Files of pairs", contents.matchups.insitu_files)]
    else:
        facts = contents.matchups
        inputs = [(contents.product.name, facts.product_files), (contents.insitu.name, facts.insitu_files)]
    counts = contents.auxiliary_files
    return inputs + [(each.name, counts[each.id]) for each in contents.auxiliary if each.id in counts]


def _column_labels(contents: ReportContents | InsituContents) -> dict[str, str]:
    """Name each column as in the middle of a sentence."""
    columns = COLUMNS | (contents.product.columns if isinstance(contents, ReportContents) else {})
    labels = {"woa_std": "WOA Std of SSS"} | {
        key: column.label.partition(",")[0] for key, column in columns.items()
    }
    for dataset in contents.auxiliary:
        labels |= {key: field.label or dataset.name for key, field in dataset.fields.items()}
    labels |= {key: entry.label for key, entry in contents.settings.bins.items() if entry.label}
    return {
        key: label[0].lower() + label[1:] if label.partition(" ")[0][1:].islower() else label
        for key, label in labels.items()
    }


def _lacking(summary: Summary, labels: dict[str, str]) -> dict[tuple[str, ...], list[str]]:
    """Group the conditions that are empty for lack of data by the quantities that they lack."""
    conditions: dict[tuple[str, ...], list[str]] = {}
    for key, names in summary.lacking.items():
        conditions.setdefault(tuple(labels.get(name, name) for name in names), []).append(key)
    return conditions
