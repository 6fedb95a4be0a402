import cftime
import netCDF4
import numpy as np
import pytest

from reportgen.errors import InputError
from reportgen.readers.conventions.times import parse_units, to_times
from reportgen.readers.conventions.units import CELSIUS, can_convert, convert
from reportgen.readers.files.containers import sources
from reportgen.readers.gridded.file_dates import span_in_name
from tests.readers.gridded.files import when, write

NAN = np.nan
i2, f4 = np.int16, np.float32


def read(tmp_path, method, data, attrs, dims="x", **keys):
    for source in sources(write(tmp_path / "a.nc", {"v": (dims, data, attrs)})):
        found = getattr(source.variables["v"], method)(**keys)
    return found


@pytest.mark.parametrize(
    ("stored", "attrs", "expected"),
    [
        (
            i2([15000, 30000]),
            {"scale_factor": 0.001, "add_offset": 20.0, "valid_range": i2([-20000, 25000])},
            [35, NAN],
        ),
        (
            i2([5000, 19000]),
            {"scale_factor": 0.001, "add_offset": 30.0, "valid_range": f4([0, 45])},
            [35, NAN],
        ),
        (i2([3500, 4600]), {"scale_factor": 0.01, "valid_range": f4([-300, 4500])}, [35, NAN]),
        (i2([300, 1200, -32767]), {"scale_factor": f4(0.01)}, [3, 12, NAN]),
        (f4([35, -9999]), {"_Fillvalue": -9999.0}, [35, NAN]),
        (f4([35, 1e35, -9999.9]), {"missing_value": [1e35, -9999.9]}, [35, NAN, NAN]),
        (f4([35, -999, np.inf]), {"missing_value": "-999"}, [35, NAN, NAN]),
        (f4([0.1, 40.1, 41]), {"valid_min": 0.1, "valid_max": 40.1}, [0.1, 40.1, NAN]),
        (np.int8([-56, -1]), {"_Unsigned": "true", "_FillValue": np.int8(-1)}, [200, NAN]),
        (np.uint8([255, 0]), {}, [255, 0]),
    ],
)
def test_missing_values_and_packing(tmp_path, stored, attrs, expected):
    np.testing.assert_array_equal(read(tmp_path, "values", stored, attrs), f4(expected), strict=True)


def test_values_never_written_are_missing(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as dataset:
        dataset.createDimension("x", 4)
        dataset.createVariable("v", "f4", "x")[:2] = [35, 36]
    for source in sources(tmp_path / "a.nc"):
        np.testing.assert_array_equal(source.variables["v"].values(), [35, 36, NAN, NAN])


def test_wide_numbers_stay_exact(tmp_path):
    assert read(tmp_path, "values", np.int32([2**24 + 1]), {}).tolist() == [2**24 + 1]


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_times_are_exact_and_ignore_the_valid_range(tmp_path, dtype):
    attrs = {"units": "days since 1950-01-01 00:00:00 UTC", "_FillValue": 999999.0, "valid_max": 100.0}
    times = read(tmp_path, "times", np.array([25567.5, 999999, NAN, 1e30], dtype), attrs)
    np.testing.assert_array_equal(times, when("2020-01-01T12", "NaT", "NaT", "NaT"), strict=True)


@pytest.mark.parametrize(
    ("units", "count", "expected"),
    [
        ("days since 19500101T000000Z", 1.5, "1950-01-02T12"),
        ("seconds since 1970-01-01 00:00:00 0:00", 60, "1970-01-01T00:01"),
        ("minutes since 1-1-1980 00:00 UTC", 90, "1980-01-01T01:30"),
        ("minutes since 1-1-2000 00:00 UTC", 90, "2000-01-01T01:30"),
        ("Hours since 2000-1-1 0:0:0 -6:00", 1, "2000-01-01T07"),
        ("seconds since 2015-01-01T00:00:00+02:00", 0, "2014-12-31T22"),
        ("months since 1955-01-01 00:00:00", 372.5, "1986-01-16T12"),
        ("months since 0000-01-01 00:00:00", 6, "0000-07-01"),
        ("days since -4713-01-01 12:00:00", 2451545, "2000-01-01T12"),
    ],
)
def test_time_units_as_providers_write_them(units, count, expected):
    assert to_times(np.array([count]), parse_units(units))[0] == when(expected)


@pytest.mark.parametrize("calendar", ["standard", "proleptic_gregorian"])
@pytest.mark.parametrize("epoch", ["0001-01-01", "1500-03-01", "1900-01-01"])
def test_early_epochs_agree_with_cftime(calendar, epoch):
    units = f"hours since {epoch}"
    count = cftime.date2num(cftime.datetime(2020, 2, 29, 6, calendar=calendar), units)
    assert to_times(np.array([count]), parse_units(units, calendar))[0] == when("2020-02-29T06")


@pytest.mark.parametrize(
    "attrs",
    [
        {"units": "dd"},
        {"units": "days since 3-4-2000"},
        {"units": "days since 2000-01-01", "calendar": "360_day"},
    ],
)
def test_times_that_cannot_be_known_are_refused(tmp_path, attrs):
    with pytest.raises(InputError, match="cannot read 'v' as times"):
        read(tmp_path, "times", [1.0], attrs)


def test_text(tmp_path):
    names = np.array([b" ab ", b"\xe9t\xe9", b""], "S4").view("S1").reshape(3, 4)
    assert read(tmp_path, "text", names, {}, "x n").tolist() == ["ab", "été", ""]
    assert read(tmp_path, "text", np.array([b"1", b" "]), {}, joined=False).tolist() == ["1", ""]


@pytest.mark.parametrize(
    ("value", "given", "wanted", "expected"),
    [
        (278.15, "Degrees kelvin", CELSIUS, 5),
        (278.15, "", CELSIUS, 5),
        (5, "°C", CELSIUS, 5),
        (3, "mm (3 hr)^-1", "mm h-1", 1),
        (3, "mm/3h", "mm h-1", 1),
        (48, "mm/day", "mm h-1", 2),
        (0.5, "kg m-2 s-1", "mm h-1", 1800),
        (7, "Meters/second", "m s-1", 7),
        (0.15, "1", "percent", 15),
        (41, "degree_Fahrenheit", CELSIUS, 5),
        (1500, "m", "km", 1.5),
        (35, "1e-3", "1", 35),
    ],
)
def test_units(value, given, wanted, expected):
    assert can_convert(given, wanted)
    assert convert(f4([value]), given, wanted)[0] == pytest.approx(expected, rel=1e-7)


def test_a_rain_total_is_not_taken_for_a_rate():
    assert not can_convert("mm", "mm h-1")


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        ("Q20120322012060.L3m_MO_SCI_V5.0_SSS_1deg", "2012-02-01", "2012-03-01"),
        ("Q2012034.L3m_DAY_SCI_V5.0_SSS_1deg", "2012-02-03", "2012-02-04"),
        ("Q2012034233000.L2_SCI_V5.0", "2012-02-03T23:30", "2012-02-03T23:30"),
        ("SSS_OI_7D_20112392011245_V50.nc", "2011-08-27", "2011-09-03"),
        ("SSS_SMOS_L3_Monthly_0.25deg_CATDS_CECOS_2012.02_V02.nc", "2012-02-01", "2012-03-01"),
        ("SM_RE07_MIR_CSQ3B__20120201T000000_20120210T235959_335_001_7.DBL.nc", "2012-02-01", "2012-02-11"),
        ("RSS_smap_SSS_L3_8day_running_2020_060_FNL_v06.0.nc", "2020-02-29", "2020-03-01"),
        ("RSS_smap_SSS_L3_monthly_2020_02_FNL_v06.0.nc", "2020-02-01", "2020-03-01"),
        ("2012010100_2012010200_daily-ifremer-L3-MWF-GLO-20120104120000-01.0.nc", "2012-01-01", "2012-01-02"),
        ("20050101120000-NCEI-L4_GHRSST.nc", "2005-01-01T12", "2005-01-01T12"),
        (
            "3B-HHR.MS.MRG.3IMERG.20170103-S113000-E115959.0690.V05B.HDF5",
            "2017-01-03T11:30",
            "2017-01-03T11:30",
        ),
        ("2019/OISSS_L4_multimission_global_7d_v2.0_2020-01-05.nc", "2020-01-05", "2020-01-06"),
    ],
)
def test_dates_in_names(name, start, end):
    assert span_in_name(name)[:2] == (when(start), when(end))


@pytest.mark.parametrize("name", ["sss.nc", "sss_2020.nc", "map_20200231.nc", "orbit_34257.h5"])
def test_names_without_a_date(name):
    assert span_in_name(name) is None
