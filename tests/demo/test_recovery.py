"""The whole chain gives back the errors that were put into the simulated products."""

import math

import pandas as pd
import pytest

from reportgen import layout
from reportgen.demo import MERGED_ERRORS, MONTHLY_ERRORS, SWATH_ERRORS
from reportgen.demo.floats import FLOAT_NOISE

SAMPLING_NOISE = 0.06  # the floats' own, and the ocean's change between a float and its map


@pytest.fixture(scope="module")
def rows(demo_site):
    summary = pd.read_csv(demo_site / "summary.csv")
    return summary.query("insitu == 'demo-floats' and region == 'demo-global'").set_index(
        ["product", "reference", "cond"]
    )


@pytest.mark.parametrize(
    ("product", "errors"), [("demo-l4-merged", MERGED_ERRORS), ("demo-l3-monthly", MONTHLY_ERRORS)]
)
def test_the_bias_and_noise_of_the_composites(rows, product, errors):
    row = rows.loc[product, "insitu", "all"]
    assert row["Median"] == pytest.approx(errors.bias, abs=0.02)
    assert row["RSTD"] == pytest.approx(math.hypot(errors.noise, SAMPLING_NOISE), abs=0.015)


def test_the_bias_and_noise_of_the_swaths_in_warm_open_water(rows):
    row = rows.loc["demo-l2-swath", "insitu", "C1"]
    assert row["Median"] == pytest.approx(SWATH_ERRORS.bias, abs=0.03)
    assert SWATH_ERRORS.noise <= row["RSTD"] <= SWATH_ERRORS.noise + 0.1


def test_no_condition_is_empty(rows):
    assert len(rows) == 3 * 3 * 16
    assert (rows.xs("insitu", level="reference")["Nb"] > 0).all()


@pytest.mark.parametrize(
    ("product", "errors", "about"),
    [("demo-l4-merged", MERGED_ERRORS, 1), ("demo-l3-monthly", MONTHLY_ERRORS, 2)],
)
def test_one_product_states_its_error_rightly_and_one_at_half_its_size(
    demo_site, rows, product, errors, about
):
    triple = layout.Triple(product, "demo-floats", "demo-global")
    z = pd.read_csv(demo_site / layout.normalised_csv(triple), index_col="cond").loc["all"]
    stated = math.hypot(errors.stated_share * errors.noise, FLOAT_NOISE)
    assert z["RSTD"] == pytest.approx(math.hypot(errors.noise, SAMPLING_NOISE) / stated, rel=0.05)
    assert z["RSTD"] == pytest.approx(about, rel=0.1)
    assert list(rows.loc[(product, "insitu", "all"), ["z_Nb", "z_RSTD"]]) == [z["Nb"], z["RSTD"]]
    page = (demo_site / layout.report_folder(triple) / "index.html").read_text(encoding="utf-8")
    assert "Stated uncertainty." in page and "normalised-differences.png" in page


def test_the_swaths_scatter_grows_as_they_state(demo_site):
    folder = layout.report_folder(layout.Triple("demo-l2-swath", "demo-floats", "demo-global"))
    bins = pd.read_csv(demo_site / folder / "figures/normalised-differences.csv").query("panel == 'scatter'")
    assert bins["stated_rms"].max() > 1.5 * bins["stated_rms"].min()
    assert list(bins["delta_robust_std"]) == pytest.approx(list(bins["stated_rms"]), rel=0.3)
