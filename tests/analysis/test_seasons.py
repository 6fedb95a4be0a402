"""A planted seasonal bias comes back by latitude and month, and as each hemisphere's mean cycle."""

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.report import analyse
from reportgen.catalog.analysis import AnalysisSettings
from tests.analysis.simulated_pairs import built_in_settings


def planted(lat, calendar_month):
    """A fresh bias of up to 0.4 in each hemisphere's winter, poleward of 40°."""
    return -0.4 * (np.abs(lat) >= 40) * np.sign(lat) * np.cos((calendar_month - 1) * np.pi / 6)


def seasonal_pairs(n, months=36, south=-60, north=70):
    rng = np.random.default_rng(1)
    lat, month = rng.uniform(south, north, n), rng.integers(0, months, n)
    days = (np.datetime64("2015-01") + month).astype("datetime64[D]") + rng.integers(0, 28, n)
    sss = rng.normal(35, 1, n)
    return {
        "time": days.astype("datetime64[ms]"),
        "lat": lat,
        "lon": rng.uniform(-180, 180, n),
        "sss": sss.astype(np.float32),
        "satellite_sss": (sss + planted(lat, month % 12 + 1) + rng.normal(0, 0.1, n)).astype(np.float32),
    }


def tables_of(pairs, settings=None):
    settings = settings or AnalysisSettings(bands=built_in_settings().bands)
    return analyse(pairs, np.ones(len(pairs["sss"]), bool), settings, profiles=False).tables


def test_the_planted_bias_is_recovered_with_opposite_phases():
    tables = tables_of(seasonal_pairs(40_000))
    cells, cycle = tables["latitude_time"], tables["seasonal_cycle"]
    assert len(cells) == 36 * 26
    np.testing.assert_allclose(
        cells.delta_median, planted(cells.south + 2.5, cells.month.dt.month), atol=0.09
    )
    assert len(cycle) == 7 * 12 and set(cycle.years) == {3}
    assert list(cycle.band.unique()) == ["0-20", "20-40", "40-60", "60-90"]
    lat = (cycle.low + 1) * cycle.hemisphere.map({"north": 1, "south": -1})
    np.testing.assert_allclose(cycle.delta_mean, planted(lat, cycle.calendar_month), atol=0.03)


def test_both_tables_against_pandas_where_some_cells_are_too_thin():
    pairs = seasonal_pairs(2000, south=-25, north=20)
    tables, frame = tables_of(pairs), pd.DataFrame(pairs)
    frame["delta"] = frame.satellite_sss.astype(float) - frame.sss
    frame["month"] = frame.time.to_numpy().astype("datetime64[M]")
    cells = frame.groupby(["month", frame.lat // 10 * 10]).delta.agg(["size", "median"])
    assert (cells["size"] < 10).any()
    np.testing.assert_allclose(tables["latitude_time"][["n", "delta_median"]], cells[cells["size"] >= 10])
    months = frame[frame.lat.between(-20, 0)].groupby("month").delta.agg(["size", "median"])
    months = months[months["size"] >= 10]
    expected = months.groupby(months.index.month)["median"].agg(["size", "mean", "std"])
    found = tables["seasonal_cycle"].query("band == '0-20' and hemisphere == 'south'")
    np.testing.assert_allclose(found[["years", "delta_mean", "delta_std"]], expected)
    assert set(tables["seasonal_cycle"].band) == {"0-20"}


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        (seasonal_pairs(5000, months=11), set()),
        (seasonal_pairs(300), set()),
        (seasonal_pairs(5000, months=17), {"latitude_time"}),
        (seasonal_pairs(5000, months=18), {"latitude_time", "seasonal_cycle"}),
        (seasonal_pairs(1000, south=2, north=2), {"seasonal_cycle"}),
    ],
)
def test_only_what_the_record_allows_is_made(pairs, expected):
    assert tables_of(pairs).keys() & {"latitude_time", "seasonal_cycle"} == expected


def test_a_catalog_without_bands_gets_the_hemispheres():
    cycle = tables_of(seasonal_pairs(2000), AnalysisSettings())["seasonal_cycle"]
    assert set(zip(cycle.band, cycle.hemisphere, strict=True)) == {("0-90", "north"), ("0-90", "south")}
