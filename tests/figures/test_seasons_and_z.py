"""What the figures of the seasons and of the normalised difference really plot."""

import numpy as np
import pytest
from matplotlib.dates import num2date

from reportgen.catalog.analysis import AnalysisSettings
from tests.analysis.simulated_pairs import built_in_settings
from tests.analysis.test_normalised import pairs_with_errors
from tests.analysis.test_seasons import planted, seasonal_pairs
from tests.figures.drawing import assert_text_fits, context_of, curve, planned, plot, rectangles, words

SETTINGS = AnalysisSettings(bands=built_in_settings().bands)


@pytest.fixture(scope="module")
def seasonal():
    pairs = seasonal_pairs(40_000)
    seen = (pairs["lat"] < 60) | (pairs["time"].astype("datetime64[M]").astype(int) % 12 >= 3)  # winter ice
    return context_of({key: values[seen] for key, values in pairs.items()}, settings=SETTINGS)


def test_the_diagram_shows_the_planted_bias_in_its_place(seasonal):
    figure = plot(seasonal, "latitude-time")
    mesh = figure.axes[0].collections[0]
    corners, cells = mesh.get_coordinates(), mesh.get_array()
    lat = corners[:-1, :1, 1] + 2.5
    month = np.array([day.month for day in num2date(corners[0, :-1, 0] + 15)])
    np.testing.assert_array_equal(cells.mask, (lat > 60) & (month <= 3))
    assert np.abs(cells - planted(lat, month)).max() < 0.09
    assert mesh.norm.vmin == -mesh.norm.vmax
    assert_text_fits(figure)


def test_the_cycle_shows_each_hemisphere(seasonal):
    figure = plot(seasonal, "seasonal-cycle")
    for axes, lat, name, first in (
        (figure.axes[2], 50, "North", 1),
        (figure.axes[2], -50, "South", 1),
        (figure.axes[3], 65, "North", 4),
    ):
        month, bias = curve(axes, name)
        assert list(month.round()) == list(range(first, 13))
        np.testing.assert_allclose(bias, planted(lat, month.round()), atol=0.03)
    assert "South" not in [line.get_label() for line in figure.axes[3].lines]
    assert_text_fits(figure)


def test_an_uncertainty_of_half_the_size_shows_in_both_panels():
    pairs = pairs_with_errors(20_000, bias=0.3)
    for key in ("satellite_uncertainty", "sss_uncertainty", "model_std"):
        pairs[key] /= 2
    pairs["satellite_sss"][0] += 5
    figure = plot(
        context_of(pairs, settings=AnalysisSettings(sampling_mismatch="model_std")), "normalised-differences"
    )
    left, _, right, density = rectangles(figure.axes[0])
    assert np.average((left + right) / 2, weights=density) == pytest.approx(1.7, abs=0.1)
    z, unbiased = curve(figure.axes[0], "Bias removed")
    assert np.average((z + np.diff(z)[0] / 2) ** 2, weights=unbiased) == pytest.approx(4, rel=0.04)
    z, gaussian = curve(figure.axes[0], "Unit Gaussian")
    assert (np.trapezoid(gaussian, z), np.trapezoid(z**2 * gaussian, z)) == pytest.approx((1, 1), abs=0.002)
    stated, observed = curve(figure.axes[1], "Std*")
    np.testing.assert_allclose(observed, 2 * stated, rtol=0.07)
    assert any(word.endswith("beyond the axis") for word in words(figure))
    assert_text_fits(figure)


def test_a_short_record_without_uncertainties_has_none_of_these_figures():
    figures = planned(context_of(seasonal_pairs(500, months=3), settings=SETTINGS))
    assert not figures.keys() & {"normalised-differences", "latitude-time", "seasonal-cycle"}
