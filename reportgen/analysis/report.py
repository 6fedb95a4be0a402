"""Every number of one report, from its pairs."""

import numpy as np
import pandas as pd

from reportgen.analysis.condition_statistics import summary_tables
from reportgen.analysis.conditions import Classes, Differences, classify
from reportgen.analysis.coverage import (
    SSS_WIDTH,
    box_means,
    box_moments,
    coverage_tables,
    histogram,
    month_column,
    stacked,
)
from reportgen.analysis.drift import drift
from reportgen.analysis.findings.search import find
from reportgen.analysis.groups import Bins, Groups, Months, southern_edges
from reportgen.analysis.normalised import normalised_differences
from reportgen.analysis.platforms.suspects import check_platforms
from reportgen.analysis.platforms.tables import platform_tables
from reportgen.analysis.results import Analysis, Pairs, Summary
from reportgen.analysis.scope import Scope
from reportgen.analysis.seasons import season_tables
from reportgen.analysis.selection import Selection
from reportgen.analysis.views.bands import band_tables, latitude_bands
from reportgen.analysis.views.maps import map_view
from reportgen.analysis.views.series import short_series
from reportgen.catalog.analysis import AnalysisSettings

Tables = dict[str, pd.DataFrame]


def analyse(
    pairs: Pairs,
    inside: np.ndarray,
    settings: AnalysisSettings,
    *,
    profiles: bool,
    scope: Scope | None = None,
) -> Analysis:
    """Compute the summary and the tables of the pairs where `inside` is true. There must be at least one.

    A table whose columns are absent from `pairs` is left out; one whose values are all missing is empty.
    """
    scope = scope or Scope()
    # This one sort by ΔSSS gives every median, since any subset of the rows is in order too.
    rows = Differences(pairs["satellite_sss"], pairs["sss"], inside).rows
    selection = Selection(pairs, rows, settings.sources)
    classes = classify(selection, settings, profiles=profiles)
    statistics, uncertainty = summary_tables(selection, classes, settings)
    normalised, normalised_tables = normalised_differences(
        selection, classes.masks, settings.sampling_mismatch, scope.insitu_uncertainty
    )
    # Made only now, because the intervals need the most memory.
    delta = np.subtract(selection["satellite_sss"], selection["sss"], dtype=np.float64)
    condition_tables, lacking = _condition_tables(selection, delta, classes, settings), classes.lacking
    del classes  # a mask for each condition is too much to hold while the rest runs
    view, view_tables = map_view(selection, delta, scope.region)
    series_step, short_tables = short_series(selection, delta)
    bands = latitude_bands(selection["lat"], settings.bands)
    platforms = Groups(selection.platform_codes())
    check = check_platforms(selection, delta, platforms, scope)
    by_platform = platform_tables(selection, delta, platforms, check, scope)
    tables = {
        **coverage_tables(selection, settings),
        **_map_and_series_tables(selection, delta),
        **band_tables(selection, delta, bands),
        **_bin_tables(selection, delta, settings),
        **condition_tables,
        **view_tables,
        **short_tables,
        **by_platform.tables,
        **normalised_tables,
        **season_tables(selection, delta, bands),
    }
    series = tables["series"]
    months = series["month"].to_numpy().astype("datetime64[M]")
    trend = drift(months, series["delta_median"].to_numpy(), series["n"].to_numpy())
    findings = find(selection, delta, trend, check, scope)
    summary = Summary(
        *selection.period(),
        statistics=statistics,
        uncertainty=uncertainty,
        drift=trend,
        sources=selection.sources,
        source_shares=selection.source_shares,
        lacking=lacking,
        absent_bins=tuple(key for key in settings.bins if key not in selection),
        platforms=selection.platform_count(),
        samples=len(selection),
        findings=findings,
        map_view=view,
        series_step=series_step,
        bands=bands,
        series_platforms=by_platform.with_series,
        series_left_out=len(platforms.n) - len(by_platform.with_series),
        normalised=normalised,
    )
    return Analysis(summary, tables)


def _map_and_series_tables(selection: Selection, delta: np.ndarray) -> Tables:
    satellite, insitu = selection["satellite_sss"], selection["sss"]
    months, degrees = Months(selection.month), Groups(southern_edges(selection["lat"]))
    series = {
        "month": month_column(months),
        "n": months.n,
        "satellite_median": months.median(satellite),
        "insitu_median": months.median(insitu),
        **_median_and_std(months, delta),
    }
    zonal = {
        "south": degrees.numbers,
        "n": degrees.n,
        "satellite_mean": degrees.mean(satellite),
        "insitu_mean": degrees.mean(insitu),
        "delta_mean": degrees.mean(delta),
        "delta_std": degrees.std(delta),
    }
    return {
        "boxes": box_moments(selection.box, {"satellite": satellite, "insitu": insitu, "delta": delta}),
        "series": pd.DataFrame(series),
        "zonal": pd.DataFrame(zonal),
    }


def _bin_tables(selection: Selection, delta: np.ndarray, settings: AnalysisSettings) -> Tables:
    parts = []
    for key, entry in settings.bins.items():
        if key in selection:
            values = selection.numbers(key)
            known = np.isfinite(values)
            bins = Bins(values[known], entry.width, key)
            columns = {"low": bins.low, "high": bins.high, "n": bins.n, **_median_and_std(bins, delta[known])}
            parts.append((key, pd.DataFrame(columns)))
    return {"bins": stacked("variable", parts)} if parts else {}


def _condition_tables(
    selection: Selection, delta: np.ndarray, classes: Classes, settings: AnalysisSettings
) -> Tables:
    boxes, histograms = [], []
    for key, condition in settings.conditions.items():
        if condition.mapped and key in classes.masks and key not in classes.lacking:
            mask = classes.masks[key]
            kept = delta[mask]
            boxes.append((key, box_means(selection.box[mask], kept, "delta")))
            # 35.3 − 35.2 in float32 falls just short of 0.1; rounding to their precision puts it right.
            counts = histogram(kept.round(5), SSS_WIDTH, "ΔSSS")
            histograms.append((key, counts.assign(fraction=counts["n"] / max(len(kept), 1))))
    if not boxes:
        return {}
    return {"condition_boxes": stacked("cond", boxes), "condition_histograms": stacked("cond", histograms)}


def _median_and_std(groups: Groups, delta: np.ndarray) -> dict[str, np.ndarray]:
    return {"delta_median": groups.median_of_sorted(delta), "delta_std": groups.std(delta)}
