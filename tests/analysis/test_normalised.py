"""The normalised difference z, against planted errors and plain pandas."""

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.report import analyse
from reportgen.analysis.scope import Scope
from reportgen.catalog.analysis import AnalysisSettings
from reportgen.catalog.loading import load_catalog
from reportgen.errors import CatalogError
from reportgen.publish.tables import normalised_frame, statistics_frame

SETTINGS = AnalysisSettings(
    conditions={"north": {"keep": "lat > 0"}, "nowhere": {"keep": "lat > 90"}},
    sampling_mismatch=("model_std", "sss_mismatch"),
)


def pairs_with_errors(n, bias=0.0, seed=0):
    """The three terms are the true Std of three Gaussian errors."""
    rng = np.random.default_rng(seed)
    terms = {
        "satellite_uncertainty": rng.uniform(0.1, 0.5, n),
        "sss_uncertainty": np.full(n, 0.1),
        "model_std": rng.uniform(0.1, 0.3, n),
    }
    sss = rng.normal(35, 1, n)
    columns = terms | {
        "sss": sss,
        "satellite_sss": sss + bias + sum(rng.normal(0, u) for u in terms.values()),
    }
    return {key: values.astype(np.float32) for key, values in columns.items()} | {
        "time": np.datetime64("2020-01-01", "ms") + rng.integers(0, 330, n).astype("timedelta64[D]"),
        "lat": rng.uniform(-60, 60, n),
        "lon": rng.uniform(-180, 180, n),
        "platform": rng.integers(0, 40, n, dtype=np.int32),
    }


def analysed(pairs, **scope):
    return analyse(pairs, np.ones(len(pairs["sss"]), bool), SETTINGS, profiles=False, scope=Scope(**scope))


def test_right_terms_give_the_unit_gaussian():
    analysis = analysed(pairs_with_errors(20_000))
    z, scatter = analysis.summary.normalised, analysis.tables["z_scatter"]
    assert (z.statistics["all"].std, z.statistics["all"].robust_std) == pytest.approx((1, 1), abs=0.025)
    assert z.within["all"] == pytest.approx((0.683, 0.954), abs=0.008)
    assert z.uncertainty["all"].intervals["std"].low < 1 < z.uncertainty["all"].intervals["std"].high
    assert z.unexplained < 0.06
    assert len(scatter) == 10 and scatter["n"].sum() == 20_000
    np.testing.assert_allclose(scatter["delta_std"], scatter["stated_rms"], rtol=0.05)


def test_a_missing_mismatch_comes_back_as_the_unexplained_scatter():
    pairs = pairs_with_errors(20_000)
    mismatch = np.sqrt(np.mean(pairs.pop("model_std") ** 2))
    z = analysed(pairs).summary.normalised
    assert list(z.terms) == ["satellite", "insitu"]
    assert z.statistics["all"].std > 1.15
    assert z.unexplained == pytest.approx(mismatch, abs=0.01)


def test_a_bias_stays_in_z_and_is_removed_only_where_that_is_said():
    z = analysed(pairs_with_errors(20_000, bias=0.5)).summary.normalised
    assert z.statistics["all"].median > 1.2 and z.within["all"][0] < 0.4
    assert (z.bias, z.unbiased_robust_std) == pytest.approx((0.5, 1), abs=0.025)
    assert z.unbiased_within == pytest.approx((0.683, 0.954), abs=0.008)


def test_every_number_and_count_against_pandas():
    pairs = pairs_with_errors(1000, bias=0.1)
    pairs["satellite_uncertainty"][:100] = np.resize([np.nan, 0, -999, np.inf], 100)
    pairs["sss_uncertainty"][:300] = np.resize([np.nan, -1, 0, 99_999], 300)
    pairs["model_std"][:400] = np.resize([np.nan, -1], 400)
    pairs["sss_mismatch"] = np.where(np.arange(1000) < 150, np.nan, 0.25).astype(np.float32)
    pairs["satellite_sss"][500] += 20
    analysis = analysed(pairs, insitu_uncertainty=0.02)
    z = analysis.summary.normalised
    assert {name: term.origins for name, term in z.terms.items()} == {
        "satellite": {"satellite_uncertainty": 900},
        "insitu": {"sss_uncertainty": 700, "catalog": 200},
        "mismatch": {"model_std": 600, "sss_mismatch": 250},
    }
    frame = pd.DataFrame(pairs).drop(columns="time").astype(float)[100:]
    insitu = frame.sss_uncertainty.where(frame.index >= 300, 0.02)
    mismatch = frame.model_std.where(frame.index >= 400, frame.sss_mismatch).fillna(0)
    frame["delta"] = frame.satellite_sss - frame.sss
    frame["u"] = (frame.satellite_uncertainty**2 + insitu**2 + mismatch**2) ** 0.5
    frame["z"] = frame.delta / frame.u
    table = normalised_frame(z).set_index("cond")
    assert ["cond", *table.columns] == [*statistics_frame(analysis.summary).columns, "within_1", "within_2"]
    for key, own in (("all", frame.z), ("north", frame.z[frame.lat > 0])):
        robust = (own - own.median()).abs().median() / 0.67
        expected = len(own), own.median(), own.mean(), own.std(), robust, (own.abs() <= 1).mean()
        found = table.loc[key, ["Nb", "Median", "Mean", "STD", "RSTD", "within_1"]]
        assert list(found) == pytest.approx(expected)
    assert table.loc["nowhere", "Nb"] == 0
    assert z.unexplained == pytest.approx((frame.delta.var() - (frame.u**2).mean()) ** 0.5)
    for row in analysis.tables["z_scatter"].itertuples():
        own = frame[frame.satellite_uncertainty.between(row.low, row.high)]
        assert (row.n, row.delta_std, row.stated_rms) == pytest.approx(
            (len(own), own.delta.std(), (own.u**2).mean() ** 0.5)
        )
    histogram = analysis.tables["z_histogram"]
    assert list(histogram["n"]) == [
        frame.z.between(a, b, "left").sum() for a, b in histogram.to_numpy()[:, :2]
    ]
    assert histogram["n"].sum() == 899


@pytest.mark.parametrize(
    ("values", "counts"), [([0.2], [300]), ([0.2] * 19 + [0.4], [300]), ([0.2, 0.4], [150, 150])]
)
def test_equal_uncertainties_share_a_bin_and_no_bin_is_small(values, counts):
    pairs = pairs_with_errors(300) | {"satellite_uncertainty": np.resize(np.float32(values), 300)}
    assert list(analysed(pairs).tables["z_scatter"]["n"]) == counts


@pytest.mark.parametrize("stated", [0, 1, 29])
def test_few_stated_uncertainties_give_no_figure(stated):
    pairs = pairs_with_errors(100)
    pairs["satellite_uncertainty"][stated:] = np.nan
    analysis = analysed(pairs)
    z = analysis.summary.normalised
    assert "z_histogram" not in analysis.tables
    assert z.statistics["all"].n == stated if stated else z is None


@pytest.mark.parametrize(("name", "cause"), [("woa_sdt", "no column 'woa_sdt'"), ("coast", "is in 'km'")])
def test_the_mismatch_must_be_a_column_of_salinity(tmp_path, name, cause):
    (path := tmp_path / "catalog.yaml").write_text(f"sampling_mismatch: {name}\n")
    with pytest.raises(CatalogError, match=f"sampling_mismatch: .*{cause}"):
        load_catalog(path)
