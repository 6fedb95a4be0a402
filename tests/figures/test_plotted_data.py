"""What each figure plots, against pandas on the pairs themselves."""

import cartopy.crs as ccrs
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.dates import date2num
from matplotlib.path import Path
from numpy.testing import assert_allclose

from reportgen.catalog.analysis import AnalysisSettings
from reportgen.figures.series import plot_series
from reportgen.geo.regions import Outline
from tests.analysis.simulated_pairs import simulated_pairs
from tests.figures.drawing import bare_pairs, context_of, curve, layer, plot, plot_table, rectangles

EXTENT = (165, 195, -25, -5)
SETTINGS = AnalysisSettings(
    bins={"sst": {"width": 2}},
    bands={"wide": {"low": 0, "high": 90}, "narrow": {"low": 0, "high": 10}},
    conditions={"warm": {"keep": "sst > 26", "mapped": True}},
)


def frame_of(pairs):
    frame = pd.DataFrame(pairs).astype({"sss": float, "satellite_sss": float})
    months = frame.time.dt.to_period("M")
    return frame.assign(
        delta=frame.satellite_sss - frame.sss,
        middle=(date2num(months.dt.start_time) + date2num((months + 1).dt.start_time)) / 2,
        south=frame.lat // 1,
        west=frame.lon // 1,
    )


@pytest.fixture(scope="module")
def sample():
    pairs = simulated_pairs(2500, EXTENT, months=14)
    pairs["satellite_sss"] += 0.7
    return frame_of(pairs), context_of(pairs, Outline.from_bounds(*EXTENT), SETTINGS)


def assert_curve(axes, label, expected):
    assert_allclose(curve(axes, label), [expected.index, expected], atol=1e-5)


def assert_histogram(axes, values, total=1):
    """Each bar counts the values between its sides, give or take those on a bin's very edge."""
    left, _, right, top = rectangles(axes)
    middle = (left + right) / 2
    half = np.diff(middle).min() / 2
    counts = [((values >= x - half - 1e-6) & (values < x + half - 1e-6)).sum() for x in middle]
    assert_allclose(top * total, counts, atol=3)
    assert top.sum() * total > 0.97 * values.count()


def assert_medians(axes, groups):
    median, std = groups.median(), groups.std()
    assert_curve(axes, "Median", median)
    ends = np.array(layer(axes, "spread").get_segments())[:, :, 1].T
    assert_allclose(ends, [(median - std).dropna(), (median + std).dropna()], atol=1e-5)


def assert_map(axes, expected):
    """Cartopy says where each box lies."""
    boxes = layer(axes, "boxes")
    values = boxes.get_array()
    if isinstance(boxes, QuadMesh):
        corners = boxes.get_coordinates()
        centres, values = ((corners[1:, 1:] + corners[:-1, :-1]) / 2)[~values.mask], values.compressed()
    else:
        centres = np.array([path.vertices[:4].mean(axis=0) for path in boxes.get_paths()])
    lon, lat, _ = ccrs.PlateCarree().transform_points(axes.projection, *centres.T).T
    drawn = pd.Series(values, pd.MultiIndex.from_arrays([lat // 1, lon // 1])).sort_index()
    expected = expected.dropna()
    assert drawn.index.tolist() == expected.index.tolist()
    assert_allclose(drawn, expected, atol=1e-5)
    assert not axes.yaxis_inverted()
    assert not axes.xaxis_inverted()


def test_counts(sample):
    frame, context = sample
    time, coast = plot(context, "counts").axes
    left, _, right, top = rectangles(time)
    expected = frame.groupby("middle").size()
    assert_allclose([(left + right) / 2, top], [expected.index, expected])
    assert_histogram(coast, frame.coast)


@pytest.mark.parametrize(
    ("name", "columns"), [("sss-histograms", ["sss", "satellite_sss"]), ("lags", ["spatial_lag", "time_lag"])]
)
def test_histograms(sample, name, columns):
    frame, context = sample
    for axes, column in zip(plot(context, name).axes, columns, strict=True):
        assert_histogram(axes, frame[column])


def test_depth(sample):
    frame, context = sample
    histogram, boxes = plot(context, "depth").axes
    assert_histogram(histogram, frame.depth)
    assert_map(boxes, frame.groupby(["south", "west"]).depth.mean())


@pytest.mark.parametrize(
    ("n", "extent"),
    [(300, EXTENT), (6000, (-180, 180, -70, 75)), (300, (-180, 180, 60, 89)), (6000, (-180, 180, -88, -40))],
)
def test_count_map_on_each_projection(n, extent):
    pairs = bare_pairs(n, extent=extent)
    [axes] = plot(context_of(pairs, Outline.from_bounds(*extent), AnalysisSettings()), "count-map").axes
    assert_map(axes, frame_of(pairs).groupby(["south", "west"]).size())
    assert layer(axes, "boxes").get_rasterized() == (n > 4000)


def test_maps(sample):
    frame, context = sample
    panels = iter(plot(context, "maps").axes)
    for column, name in (("satellite_sss", "satellite SSS"), ("sss", "in situ SSS"), ("delta", "ΔSSS")):
        for moment in ("mean", "std"):
            axes = next(panels)
            assert axes.get_title("left") == f"{moment.capitalize()} of {name}"
            assert_map(axes, frame.groupby(["south", "west"])[column].agg(moment))


def test_conditions(sample):
    frame, context = sample
    warm = frame[frame.sst > 26]
    [axes] = plot(context, "condition-maps").axes
    assert_map(axes, warm.groupby(["south", "west"]).delta.mean())
    red, _, blue, _ = layer(axes, "boxes").to_rgba(np.array([0.7]))[0]
    assert red > blue
    [axes] = plot(context, "condition-histograms").axes
    assert_histogram(axes, warm.delta, total=len(warm))


def test_series(sample):
    frame, context = sample
    sss, delta, std = plot(context, "series").axes
    months = frame.groupby("middle")
    assert_curve(sss, "Satellite", months.satellite_sss.median())
    assert_curve(sss, "In situ", months.sss.median())
    assert_curve(delta, "Median", months.delta.median())
    assert_curve(std, "Std", months.delta.std())


def test_zonal(sample):
    frame, context = sample
    sss, delta = plot(context, "zonal").axes
    degrees = frame.groupby(frame.south + 0.5)
    for axes, label, column in (
        (sss, "Satellite", "satellite_sss"),
        (sss, "In situ", "sss"),
        (delta, "Mean", "delta"),
    ):
        expected = degrees[column].mean()
        assert_allclose(curve(axes, label), [expected, expected.index], atol=1e-5)
        assert axes.get_ylim() == pytest.approx((-25, -5), abs=1)
    left, _, right, _ = rectangles(delta, "spread")
    assert_allclose((right - left) / 2, degrees.delta.std(), atol=1e-5)
    assert sss.yaxis.get_major_formatter()(-10) == "10°S"


def test_scatter(sample):
    frame, context = sample
    wide, narrow = plot(context, "scatter").axes
    assert (wide.get_xlabel(), wide.get_ylabel()) == ("In situ SSS (pss)", "Satellite SSS (pss)")
    few = frame[frame.lat.abs() < 10].sort_values(["sss", "satellite_sss"])
    assert_allclose(curve(narrow, "Pairs"), [few.sss, few.satellite_sss])
    x, y = curve(wide, "Least-squares fit")
    assert_allclose(y, np.polyval(np.polyfit(frame.sss, frame.satellite_sss, 1), x), atol=1e-5)
    densest = Path(wide.collections[0].get_paths()[0].to_polygons()[0])
    assert densest.contains_points(frame[["sss", "satellite_sss"]]).mean() == pytest.approx(0.25, abs=0.05)
    assert f"bias = {frame.delta.mean():.2f}" in wide.texts[0].get_text()


def test_band_series(sample):
    frame, context = sample
    wide, narrow = plot(context, "band-series").axes
    assert_medians(wide, frame.groupby("middle").delta)
    assert_medians(narrow, frame[frame.lat.abs() < 10].groupby("middle").delta)


def test_bins(sample):
    frame, context = sample
    medians, counts = plot(context, "bins").axes
    bins = frame.groupby(frame.sst // 2 * 2 + 1).delta
    assert_medians(medians, bins)
    assert_allclose(rectangles(counts)[3], bins.size())


def test_the_drift_line_follows_the_medians():
    pairs = bare_pairs(2000, months=60)
    years = (pairs["time"] - np.datetime64("2011")) / np.timedelta64(8766, "h")
    pairs["satellite_sss"] = (pairs["sss"] + 0.1 * years).astype(np.float32)
    axes = plot(context_of(pairs, settings=AnalysisSettings()), "series").axes[1]
    label = axes.get_legend().get_texts()[0].get_text()
    assert label.startswith("Trend 0.100 pss per year")
    assert_allclose(curve(axes, label), curve(axes, "Median"), atol=0.004)


@pytest.mark.parametrize(("step", "unit", "days"), [("month", "M", 1), ("week", "D", 7), ("day", "D", 1)])
def test_periods_without_pairs_are_gaps(sample, step, unit, days):
    starts = np.datetime64("2020-02-03").astype(f"M8[{unit}]") + days * np.array([0, 1, 3, 4])
    table = pd.DataFrame({"start": starts.astype("M8[ms]"), "delta_median": [1.0, 2, 3, 4]})
    [axes] = plot_table(plot_series, table, sample[1], panels=("delta",), time_step=step).axes
    assert_allclose(axes.lines[-1].get_ydata(), [1, 2, np.nan, 3, 4])
    assert_allclose(curve(axes, "Median")[0], (date2num(starts) + date2num(starts + days)) / 2)
    assert axes.get_xticklabels()[0].get_text() == ("2020-02" if step == "month" else "2020-02-03")
