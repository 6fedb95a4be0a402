"""Maps, series and latitude bands that suit the pairs."""

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.report import analyse
from reportgen.analysis.scope import GLOBE, Scope
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.geo.regions import Extent
from tests.analysis.simulated_pairs import built_in_settings, simulated_pairs


def analysed(n, extent, months=36, region=GLOBE):
    pairs = simulated_pairs(n, extent, months)
    pairs = {key: pairs[key] for key in ("time", "lat", "lon", "sss", "satellite_sss")}
    settings = AnalysisSettings(bands=built_in_settings().bands)
    analysis = analyse(pairs, np.ones(n, bool), settings, profiles=False, scope=Scope(region=region))
    frame = pd.DataFrame(pairs).assign(delta=pairs["satellite_sss"].astype(float) - pairs["sss"])
    return analysis.summary, analysis.tables, frame


def test_a_campaign_across_the_dateline_gets_a_zoom_and_fine_boxes():
    summary, tables, frame = analysed(4000, (177, 183, 10, 14))
    view = summary.map_view
    assert view.extent == pytest.approx((177, 183, 10, 14), abs=0.02)
    assert 175 < view.frame.west < 177 < 183 < view.frame.east < 185
    assert (view.zoom, view.box_degrees, view.points) == (True, 0.25, False)
    expected = frame.groupby([frame.lat // 0.25 * 0.25, frame.lon // 0.25 * 0.25]).delta.agg(["size", "mean"])
    np.testing.assert_allclose(
        tables["view_boxes"][["south", "west", "n", "delta_mean"]], expected.reset_index()
    )


def test_pairs_that_fill_their_region_get_no_zoom():
    assert not analysed(300, (177, 183, 10, 14), region=Extent(175, 185, 8, 16))[0].map_view.zoom


def test_sparse_pairs_get_coarse_boxes_and_a_few_get_points():
    view = analysed(12_000, (-180, 180, -70, 70))[0].map_view
    assert (view.zoom, view.box_degrees, view.points) == (False, 5, False)
    summary, tables, frame = analysed(100, (-180, 180, -70, 70))
    assert summary.map_view.points
    assert sorted(tables["view_points"].delta_mean) == sorted(frame.delta)


@pytest.mark.parametrize(("latitudes", "ends"), [((80, 89), (78, 90)), ((-89, -80), (-90, -78))])
def test_pairs_around_a_pole_are_framed_by_a_cap(latitudes, ends):
    view = analysed(500, (-180, 180, *latitudes))[0].map_view
    assert view.zoom
    assert view.frame == pytest.approx((-180, 180, *ends), abs=0.2)


@pytest.mark.parametrize(("months", "step", "rule"), [(2, "day", "D"), (8, "week", "W-SUN")])
def test_a_short_record_gets_a_finer_series(months, step, rule):
    summary, tables, frame = analysed(600, (0, 10, 0, 10), months)
    expected = frame.groupby(frame.time.dt.to_period(rule).dt.start_time).delta.median()
    assert summary.series_step == step
    np.testing.assert_array_equal(tables["view_series"].start, expected.index)
    np.testing.assert_allclose(tables["view_series"].delta_median, expected)


def test_twin_and_empty_bands_are_marked():
    summary, tables, _ = analysed(100, (0, 10, 5, 15))
    assert [key for key, band in summary.bands.items() if band.shown] == ["0-20"]
    assert (summary.bands["0-80"].twin_of, summary.bands["20-40"].n) == ("0-20", 0)
    assert not {"added_band_series", "view_series"} & tables.keys()


def test_an_arctic_report_gets_a_band_of_its_own_in_new_tables():
    summary, tables, frame = analysed(300, (0, 40, 66, 88))
    assert {key: band.n for key, band in summary.bands.items() if band.shown} == {
        "0-80": (frame.lat < 80).sum(),
        "60-90": 300,
    }
    assert set(tables["band_series"].band) == set(tables["scatter_fit"].band) == {"0-80"}
    assert tables["added_band_series"].n.sum() == tables["added_scatter_fit"].n.item() == 300
