"""The files and tables that a build made for one report, or the error that says why there are none."""

from pathlib import Path

import pandas as pd

from reportgen import layout
from reportgen.analysis.results import Summary
from reportgen.errors import NoPairsError, ReportgenError, UsageError
from reportgen.layout import Reference, Triple
from reportgen.publish.tables import statistics_frame
from reportgen.release.build import Outcome
from reportgen.release.engine.output import copy_in
from reportgen.release.outcome.explanations import failure_lines, why_none_in_region
from reportgen.release.planning.request import Couple
from reportgen.release.stages.analyses import read_json

_NEEDS = {"DM": "an Argo dataset", "ISAS": "files for the auxiliary dataset `isas`"}


def mdb_paths(outcome: Outcome, output: Path, couple: Couple) -> list[Path]:
    if couple in outcome.without_pairs:
        raise NoPairsError(f"{couple}: 0 pairs: {outcome.without_pairs[couple]}")
    if couple not in outcome.databases:
        raise _failed(outcome, couple)
    return [output / made.path for made in outcome.databases[couple].files.values()]


def statistics_table(outcome: Outcome, output: Path, triple: Triple, reference: Reference) -> pd.DataFrame:
    summary = summary_of(outcome, output, triple)
    if reference not in summary.statistics:
        if reference not in _NEEDS:
            raise UsageError(f"there is no reference '{reference}'. Choose insitu, DM or ISAS")
        raise UsageError(f"{triple} has no {reference} table, which needs {_NEEDS[reference]}")
    return statistics_frame(summary, reference)


def pdf_path(outcome: Outcome, output: Path, triple: Triple, target: Path | None) -> Path:
    summary_of(outcome, output, triple)
    if triple not in outcome.reports:
        raise _failed(outcome, triple)
    made = output / layout.report_pdf(triple)
    if target is None or target.resolve() == made.resolve():
        return made
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        copy_in(made, target)
    except OSError as error:
        raise ReportgenError(
            f"{target}: cannot be written ({error.strerror}). The report is at {made}"
        ) from None
    return target


def summary_of(outcome: Outcome, output: Path, triple: Triple) -> Summary:
    couple = Couple(triple.product, triple.insitu)
    mdb_paths(outcome, output, couple)
    if triple not in outcome.analysed:
        raise _failed(outcome, triple)
    if (analysed := outcome.analysed[triple]) is None:
        raise NoPairsError(
            f"{triple}: 0 pairs: {why_none_in_region(outcome.databases[couple].facts.ledger.kept)}"
        )
    return read_json(Summary, output / analysed.summary.path)


def _failed(outcome: Outcome, subject: object) -> ReportgenError:
    return ReportgenError("\n".join([f"{subject} could not be made.", *failure_lines(outcome.failures)]))
