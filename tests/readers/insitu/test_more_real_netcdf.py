"""Real NetCDF files of gliders, casts and moorings.

The counts and means come from separate, model-made readings of each file with netCDF4 and pandas.
"""

import netCDF4
import numpy as np
import pytest

from reportgen.readers.insitu import detect_entry, read_samples
from reportgen.readers.insitu.casts import descents_and_ascents
from tests.readers.insitu.samples import dataset

ANFOG = "glider/IMOS_ANFOG_BCEOSTUV_20180503T075848Z_SL210_FV00_timeseries_END-20180504T000000Z.nc"
PAPA = "oceansites/DisDel_PAPA_2012PA006_D_DEEP-SEACAT-all.nc"
EXPECTED = {  # catalog keys beyond the detected ones, samples, mean salinity, and how platforms' names start
    "glider/dfo-eva035-20190718.nc": ({}, 22, 32.3297, ["dfo-eva035"]),
    "glider/p5420304.nc": ({}, 2, 34.0214, ["SG542"]),
    "glider/sp028_20230202T1637_R.nc": ({}, 9, 33.3558, ["4801921"]),
    ANFOG: ({"sampling": "track", "good_flags": ["0", "1", "2"]}, 411, 35.561, ["SL210"]),
    "wod/ind199105_ctd.nc": ({}, 129, 35.4414, ["FRANKLIN", "IGNAT", "MARION"]),
    PAPA: ({"max_depth_m": 5000}, 3809, 34.6824, ["PAPA"]),
    "imos/ss2013_v04001Avg.nc": ({}, 1, 35.2282, ["RV"]),
    "cf/2011_basis_ctd.nc": ({}, 1, 32.06, ["ours"]),
    "whp/test.nc": ({}, 17, 34.5384, ["33RBGP604_1"]),
}


def test_no_file_is_left_out(real_data):
    folder = real_data / "more" / "insitu"
    assert {path.relative_to(folder).as_posix() for path in folder.rglob("*.nc")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_reads_without_a_warning(real_data, name):
    path, (keys, count, mean, platforms) = real_data / "more" / "insitu" / name, EXPECTED[name]
    entry = detect_entry(path)
    assert entry == (
        {"format": "oceansites", "sampling": "point"}
        if name == PAPA
        else {"format": "cf", "sampling": "profile"}
    )
    samples = read_samples(path, dataset(**entry | keys))
    assert (len(samples.table), samples.table["sss"].mean()) == (count, pytest.approx(mean, abs=1e-4))
    assert sorted({platform.split()[0] for platform in samples.table["platform"]}) == platforms
    assert samples.table["sst"].notna().any()
    assert not samples.reading.warnings


def test_turns_find_the_profiles_that_pyglider_numbered(real_data):
    with netCDF4.Dataset(real_data / "more/insitu/glider/dfo-eva035-20190718.nc") as file:
        time, depth, index = (file[name][:].filled(np.nan) for name in ("time", "depth", "profile_index"))
    cast = descents_and_ascents((time * 1000).astype("datetime64[ms]"), depth, np.zeros(len(time)))
    # Each numbered profile lies in one cast, but for a few levels at its turn, and no two share one.
    counts = [np.bincount(cast[index == number]) for number in range(1, 23)]
    assert len({each.argmax() for each in counts}) == 22
    assert sum(each.max() for each in counts) > 0.95 * (index > 0).sum()


def test_gosuds_error_comes_with_its_adjusted_salinity(real_data):
    path = real_data / "insitu/gosud/CSLO1604.nc"
    with netCDF4.Dataset(path) as file:
        stated = file["SSPS_ADJUSTED_ERROR"][:][np.isin(file["SSPS_ADJUSTED_QC"][:], (1, 2))]
    np.testing.assert_array_equal(
        read_samples(path, dataset("gosud")).table["sss_uncertainty"], stated.filled(np.nan)
    )
