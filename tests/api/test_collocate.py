"""`collocate` on the forms that objects take in a notebook, and `statistics` on their subsets."""

import re

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from xarray.backends.netCDF4_ import NetCDF4ArrayWrapper

import reportgen
from reportgen import NoPairsError, UsageError
from tests.api.objects import START, maps, samples, saved, swath

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DAILY = {"resolution_km": 50, "period": "1 day", "stamp": "start"}
BUOY = pd.DataFrame({"time": [START + pd.Timedelta("30h")], "lat": 0.0, "lon": 180.0, "sss": 35.0})


@pytest.fixture(scope="module")
def field():
    return maps(np.random.default_rng(1))["sss"].drop_attrs().astype("f4")


@pytest.fixture(scope="module")
def frame():
    return samples(np.random.default_rng(2), size=60)


@pytest.fixture(scope="module")
def pairs(field, frame):
    return reportgen.collocate(field, frame, **DAILY)


class CountedReads:
    def __init__(self, values):
        self.values, self.steps = values, set()
        self.shape, self.dtype, self.ndim = values.shape, values.dtype, values.ndim

    def __getitem__(self, index):
        self.steps.update(np.ravel(np.arange(self.shape[0])[index[0]]).tolist())
        return self.values[index]

    def lazy(self):
        chunks = (1, *self.shape[1:])
        return dask.array.from_array(self, chunks, name=False, meta=np.empty((0,) * self.ndim, self.dtype))


def test_only_the_maps_that_samples_need_are_read(field):
    counted = CountedReads(field.fillna(35).values)
    two_days = pd.concat([BUOY, BUOY.assign(time=START + pd.Timedelta("7.5D"))])
    assert reportgen.collocate(field.copy(data=counted.lazy()), two_days, **DAILY).sizes["pair"] == 2
    assert counted.steps == {1, 7}


def test_only_those_maps_are_read_from_an_open_file(tmp_path, monkeypatch):
    [path] = saved(tmp_path, [maps(np.random.default_rng(1))])
    read, steps = NetCDF4ArrayWrapper._getitem, set()

    def counted(array, key):
        if len(array.shape) == 3:
            steps.update(np.ravel(np.arange(array.shape[0])[key[0]]).tolist())
        return read(array, key)

    monkeypatch.setattr(NetCDF4ArrayWrapper, "_getitem", counted)
    with xr.open_dataset(path) as opened:
        reportgen.collocate(opened, BUOY, resolution_km=200, keep="qc == 0", fields="land")
    assert steps == {1}


def test_only_the_swaths_that_samples_need_are_read():
    granules = [swath(np.random.default_rng(day), day)["sss"].drop_attrs() for day in range(3)]
    counted = [CountedReads(granule.values) for granule in granules]
    lazy = [granule.copy(data=each.lazy()) for granule, each in zip(granules, counted, strict=True)]
    assert reportgen.collocate(lazy, BUOY, resolution_km=200)["Time_lags"].item() == pytest.approx(
        -0.25, 0.01
    )
    assert [bool(each.steps) for each in counted] == [False, True, False]


@pytest.mark.parametrize(
    ("start", "end", "period"),
    [
        ("2020-01-01", "2020-02-01", "1 month"),
        ("2020-01-12", "2020-02-11", "30 days"),
        ("2020-01-26", "2020-01-29T12:00", "3.5 days"),
    ],
)
def test_time_bounds_give_the_period(start, end, period, field):
    one = (
        field[1:2]
        .fillna(35)
        .to_dataset()
        .assign(time_bnds=(("time", "end"), np.array([[start, end]], "M8[s]")))
    )
    assert reportgen.collocate(one, BUOY, resolution_km=50).attrs["Matchup_period"] == period


SATELLITES = {
    "unnamed": lambda field: field.rename(None),
    "any name": lambda field: field.rename("smoothed"),
    "dataset": lambda field: field.to_dataset(),
    "transposed": lambda field: field.transpose("lon", "time", "lat"),
    "scalar times": lambda field: list(field),
    "cftime": lambda field: field.convert_calendar("noleap", use_cftime=True),
    "standard cftime": lambda field: field.convert_calendar("standard", use_cftime=True),
    "range of lost packing": lambda field: field.assign_attrs(
        valid_min=np.int16(100), valid_max=np.int16(999)
    ),
}


@pytest.mark.parametrize("form", SATELLITES)
def test_forms_of_maps_give_the_same_pairs(form, field, frame, pairs):
    before = field.copy(deep=True)
    xr.testing.assert_identical(reportgen.collocate(SATELLITES[form](field), frame, **DAILY), pairs)
    xr.testing.assert_identical(field, before)


SAMPLES = {
    "time index": lambda frame: frame.set_index("time").rename_axis(None),
    "two indexes": lambda frame: frame.set_index(["platform", "time"]),
    "time zone": lambda frame: frame.assign(
        time=frame["time"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    ),
    "categories": lambda frame: frame.astype({"platform": "category", "salinity_qc": "category"}),
    "nullable": lambda frame: frame.convert_dtypes(),
    "dataset": lambda frame: frame.to_xarray(),
}


@pytest.mark.parametrize("form", SAMPLES)
def test_forms_of_samples_give_the_same_pairs(form, field, frame, pairs):
    xr.testing.assert_identical(reportgen.collocate(field, SAMPLES[form](frame), **DAILY), pairs)


@pytest.mark.parametrize("form", ["points", "profiles", "frame"])
def test_argopy_forms_follow_the_rules_of_argo(form, field):
    places = {
        "TIME": START + pd.to_timedelta([30, 31, 80], "h"),
        "LATITUDE": [0.0] * 3,
        "LONGITUDE": [179.0] * 3,
    }
    of_profile = {"PLATFORM_NUMBER": [6900001] * 3, "CYCLE_NUMBER": [1, 1, 2], "DATA_MODE": ["R", "D", "R"]}
    of_profile |= {"DIRECTION": ["A"] * 3, "POSITION_QC": [1] * 3, "TIME_QC": [1] * 3}
    levels = {"PRES": [[4.0, 20]] * 3, "TEMP": [[28.0, 27]] * 3, "PSAL": [[34.0, 36], [35, 36], [33, 36]]}
    levels |= {"PRES_QC": [[1, 1]] * 3, "TEMP_QC": [[1, 1]] * 3, "PSAL_QC": [[1, 1], [1, 1], [4, 1]]}
    argo = xr.Dataset(
        {name: ("N_PROF", values) for name, values in of_profile.items()}
        | {name: (("N_PROF", "N_LEVELS"), values) for name, values in levels.items()},
        {name: ("N_PROF", values) for name, values in places.items()},
    )
    if form != "profiles":
        rows = argo.to_dataframe().reset_index(drop=True).rename_axis("N_POINTS")
        argo = rows if form == "frame" else rows.to_xarray().set_coords(list(places))
    pairs = reportgen.collocate(field.fillna(35), argo, **DAILY)
    assert (pairs["SSS"].item(), pairs["DELAYED_MODE"].item(), "MLD" in pairs) == (35, True, True)
    assert (pairs.attrs["Samples_dropped_duplicate"], pairs.attrs["Samples_dropped_bad_flag"]) == (1, 1)


def test_values_changed_after_decoding_are_used_as_they_are(tmp_path, frame):
    [path] = saved(tmp_path, [maps(np.random.default_rng(3))])
    sss = xr.load_dataset(path)["sss"]
    plain = reportgen.collocate(sss, frame, **DAILY)["SSS_Satellite_product"]
    assert plain.max() <= 35.8 < sss.max()
    shifted = reportgen.collocate(sss.copy(data=sss.values - 0.0004), frame, **DAILY)
    np.testing.assert_allclose(plain - shifted["SSS_Satellite_product"], 0.0004, atol=1e-5)


def test_the_period_is_never_guessed_in_silence(field):
    with pytest.raises(UsageError, match="Set `period`"):
        reportgen.collocate(field, BUOY, resolution_km=50)
    one = field[1].fillna(35).to_dataset()
    one.attrs = {"time_coverage_start": "2020-01-23", "time_coverage_end": "2020-01-30T23:59:59"}
    with pytest.warns(UserWarning, match="cover 8 days, from the attributes"):
        assert reportgen.collocate(one, BUOY, resolution_km=50).attrs["Matchup_period"] == "8 days"
    coarse = maps(np.random.default_rng(1))[["sss", "time_bnds"]].coarsen(time=3).mean()
    with pytest.warns(UserWarning, match="cover 1 day, from time bounds with gaps"):
        reportgen.collocate(coarse, BUOY, resolution_km=50)
    means = field.resample(time="4D").mean()
    with pytest.warns(UserWarning, match="`stamp='start'` for the labels"):
        reportgen.collocate(means, BUOY, resolution_km=50, period=pd.Timedelta("4D"))


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"satellite": "map.nc"}, UsageError, "satellite: expected an xarray"),
        ({"samples": BUOY.rename(columns={"sss": "x"})}, UsageError, "sample_variables={'sss': 'NAME'}"),
        ({"satellite_variables": {"sss": "x"}}, UsageError, "satellite_variables={'sss': 'NAME'}"),
        ({"resolution_km": -1}, UsageError, "resolution_km: expected greater than 0"),
        ({"period": "weekly"}, UsageError, "period: 'weekly' is not a length of time"),
        ({"period": "1 month"}, UsageError, "several maps for one month, but `period` is 1 month"),
        ({"window": "2 hours"}, UsageError, "`window` has no meaning for maps"),
        ({"keep": "qc == 0"}, UsageError, "`keep` uses 'qc'"),
        ({"fields": "sst"}, UsageError, "pairs have their own 'sst'"),
        ({"sample_options": {"timezone": "UTC"}}, UsageError, "Did you mean 'time_zone'"),
        ({"samples": BUOY[:0]}, NoPairsError, "holds no sample"),
        ({"samples": BUOY.assign(time="2021-03-01")}, NoPairsError, "satellite data from 2020-01-26"),
        ({"samples": BUOY.assign(lon=-30.0)}, NoPairsError, "No valid pixel lies within 25 km"),
        ({"samples": BUOY.assign(sss_qc=2), "good_flags": [1]}, NoPairsError, "bad flag: 1"),
    ],
)
def test_errors_speak_of_arguments(change, error, words, field):
    with pytest.raises(error, match=re.escape(words)) as raised:
        reportgen.collocate(**{"satellite": field, "samples": BUOY, **DAILY, **change})
    assert not re.search(r"catalog|\bfiles?\b(?! with)", str(raised.value))


def test_a_scale_factor_beside_unpacked_values_is_refused(field):
    with pytest.raises(UsageError, match="Delete these attributes"):
        reportgen.collocate(field.assign_attrs(scale_factor=0.001), BUOY, **DAILY)


def test_statistics_use_the_filtered_salinity_where_there_is_one(pairs):
    filtered = pairs["SSS_Satellite_product"].where(pairs["LATITUDE"] > 0) - 0.5
    table = reportgen.statistics(pairs.assign(SSS_FILTERED=filtered))
    delta = pairs["SSS_Satellite_product"] - filtered.fillna(pairs["SSS"])
    assert table.loc["all", "Mean"] == pytest.approx(float(delta.mean()), abs=1e-6)


def test_statistics_of_one_pair_and_of_none(pairs):
    whole = reportgen.statistics(pairs)
    assert reportgen.statistics(pairs.isel(pair=0)).loc["all", "Nb"] == 1
    for none in (pairs.isel(pair=[]), pairs.where(pairs["SSS"] < 0), pairs.to_dataframe()[:0]):
        table = reportgen.statistics(none)
        assert (list(table.index), list(table)) == (list(whole.index), list(whole))
        assert not table["Nb"].any() and table["Median"].isna().all()


def test_statistics_take_the_conditions_of_a_catalog(pairs, tmp_path):
    (tmp_path / "catalog.yaml").write_text("conditions:\n  north: {keep: lat > 0}\n")
    table = reportgen.statistics(pairs, catalog=tmp_path / "catalog.yaml")
    assert table.loc["north", "Nb"] == (pairs["LATITUDE"] > 0).sum()


def test_statistics_refuse_what_would_count_wrongly(pairs):
    deep = pairs.assign(PRES_PROFILE=pairs["SSS"].expand_dims(level=3).T)
    for wrong, words in (
        (deep.to_dataframe(), "a row for every 'level'"),
        (deep.where(deep["PRES_PROFILE"] > 0), "would count several times"),
        (pairs.drop_vars("SSS"), "there is no SSS"),
    ):
        with pytest.raises(UsageError, match=words):
            reportgen.statistics(wrong)
    with pytest.raises(UsageError, match="DELAYED_MODE"):
        reportgen.statistics(pairs, reference="DM")
