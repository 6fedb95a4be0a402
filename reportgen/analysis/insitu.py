"""Every number of an in situ report, from the dataset's samples."""

import numpy as np

from reportgen.analysis.conditions import against_isas, classify, has_isas
from reportgen.analysis.coverage import box_moments, coverage_tables
from reportgen.analysis.results import Analysis, Pairs, Summary
from reportgen.analysis.selection import Selection
from reportgen.analysis.statistics import Statistics
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.layout import Reference


def analyse_samples(samples: Pairs, settings: AnalysisSettings, *, profiles: bool) -> Analysis:
    """Analyse one sample or more. The only statistics are those of in situ − ISAS, when ISAS is there."""
    selection = Selection(samples, np.flatnonzero(np.isfinite(samples["sss"])), settings.sources)
    statistics: dict[Reference, dict[str, Statistics]] = {}
    lacking: dict[str, tuple[str, ...]] = {}
    if has_isas(selection):
        masks, lacking = classify(selection, settings, profiles=profiles)
        statistics["ISAS"] = against_isas(selection, "sss", settings).by_class(masks)
    summary = Summary(
        *selection.period(),
        statistics=statistics,
        sources=selection.sources,
        source_shares=selection.source_shares,
        lacking=lacking,
        platforms=selection.platform_count(),
        samples=len(selection),
    )
    boxes = box_moments(selection.box, {"insitu": selection["sss"]})
    return Analysis(summary, {**coverage_tables(selection, settings), "boxes": boxes})
