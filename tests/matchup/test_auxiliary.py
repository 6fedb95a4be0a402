import bz2

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from reportgen.geo.coast import distance_to_coast
from reportgen.geo.sphere import distance_km
from reportgen.matchup.auxiliary import time_reach, values_at
from reportgen.matchup.nodes import nearest_nodes
from reportgen.readers.auxiliary import scan
from reportgen.readers.files import containers
from tests.readers.gridded.files import auxiliary, axes, counts, time_axis, when, write

NAN = np.nan
HOUR = np.timedelta64(3_600_000, "ms")
START = when("2020-01-01")


def uniform(values):
    return np.multiply.outer(np.float32(values), np.ones((3, 4), "f4"))


def series(path, name, times, values, units="", **attrs):
    return write(
        path,
        {**axes(), **time_axis(*times), name: ("time lat lon", uniform(values), {"units": units})},
        attrs,
    )


def at(entry, files, times, lat=0.0, lon=11.0):
    time, lat, lon = np.broadcast_arrays(np.array(times, "datetime64[ms]", ndmin=1), lat, lon)
    found, errors = values_at(entry, files, time, lat, lon)
    assert not errors
    assert all(column.dtype == np.float32 for column in found.values())
    return found


def cause(entry, path):
    found, (error,) = values_at(entry, [path], np.array([START]), np.zeros(1), np.full(1, 11.0))
    assert all(np.isnan(column).all() for column in found.values())
    return str(error)


@pytest.mark.parametrize(
    ("timing", "hours", "stamp"),
    [("day", 24, 12), ("day", 24, 0), ("closest", 6, 0), ("closest", 24, 12), ("interval", 3, 0)],
)
def test_values_and_histories_equal_brute_force(tmp_path, timing, hours, stamp):
    """Each map holds its own number. Maps 7, 8 and 15 were never delivered."""
    random = np.random.default_rng(1)
    groups = [[0, 1, 2, 3], [4], [5, 6, 9], [10, 11, 12, 13, 14], [16]]
    files = [
        series(tmp_path / f"{name}.nc", "x", [START + (n * hours + stamp) * HOUR for n in group], group)
        for name, group in zip("cadbe", groups, strict=True)
    ]
    present = {number for group in groups for number in group}
    entry = auxiliary(timing=timing, step=f"{hours} hours", history=4, fields={"x": {}})
    halves = START + np.arange(-4, 46) * hours * HOUR // 2
    times = random.permutation(np.concatenate([halves - 1, halves, halves + 1]))
    found = at(entry, files, times)
    for time, value, history in zip(times, found["x"], found["x_history"], strict=True):
        position = ((time - START) / HOUR - (stamp if timing == "closest" else 0)) / hours
        number = np.ceil(position - 0.5) if timing == "closest" else np.floor(position)
        serving = (
            [n for n in present if abs(n - position) <= 0.5] if timing == "closest" else present & {number}
        )
        np.testing.assert_array_equal(value, min(serving, default=NAN))
        np.testing.assert_array_equal(
            history, [n if n in present else NAN for n in number + np.arange(-4, 0)]
        )
    before, after = time_reach(entry)
    for index, time in enumerate(times[:12]):
        near = [
            f
            for f in files
            if any(p.end >= time - before and p.start <= time + after for p in scan(f, entry).periods)
        ]
        for key, column in at(entry, near, time).items():
            np.testing.assert_array_equal(column[0], found[key][index])


def test_monthly_history(tmp_path):
    path = series(tmp_path / "a.nc", "x", ["2019-12-15", "2020-01-15", "2020-02-15"], [12, 1, 2])
    entry = auxiliary(timing="month", history=2, fields={"x": {}})
    found = at(entry, [path], ["2020-02-29T23:59:59.999", "2020-03-01", "2021-01-15"])
    np.testing.assert_array_equal(found["x"], [2, NAN, NAN])
    np.testing.assert_array_equal(found["x_history"], [[12, 1], [1, 2], [NAN, NAN]])


def test_cmorph_binary_days(tmp_path):
    rain = np.zeros((8, 480, 1440), "<f4")
    rain[:, 0, 1439] = 3 * np.arange(8)
    rain[:, 479, 0] = -999
    (path := tmp_path / "CMORPH_V1.0_ADJ_0.25deg-3HLY_20200101.bz2").write_bytes(
        bz2.compress(rain.tobytes(), 1)
    )
    lat, lon = [-60, -59.8, 59.9, -60.1], [-0.2, 359.9, 0.1, -0.2]
    found = at(auxiliary("cmorph"), [path], ["2020-01-01T08:59", "2020-01-02", START, START], lat, lon)
    np.testing.assert_array_equal(found["rain_cmorph"], [2, NAN, NAN, NAN])
    np.testing.assert_array_equal(found["rain_cmorph_history"][1], [NAN] * 72 + list(range(8)))
    (renamed := tmp_path / "rain_20200101").write_bytes(rain.tobytes())
    assert scan(path, auxiliary("cmorph")).periods == scan(renamed, auxiliary("cmorph")).periods
    path.write_bytes(bz2.compress(bytes(1000)))
    assert "22,118,400 bytes, not 1,000" in cause(auxiliary("cmorph"), path)


def test_cmorph_hours_add_up_to_three_hour_steps_of_history(tmp_path):
    files = [
        series(
            tmp_path / f"{copy}{hour}.nc",
            "cmorph",
            [START + hour * HOUR],
            [hour],
            "mm/hr",
            time_coverage_resolution="PT1H",
        )
        for hour in (0, 1, 2, 3, 5, 6, 7, 8, 9, 10)
        for copy in "ab"
    ]
    found = at(auxiliary("cmorph"), files, ["2020-01-01T10:30", "2020-01-01T04"])
    np.testing.assert_array_equal(found["rain_cmorph"], [10, NAN])
    np.testing.assert_array_equal(found["rain_cmorph_history"][:, -3:], [[1, NAN, 7], [NAN, NAN, 1]])


def packed(dims, value, units, offset=0.0):
    shape = [{"lat": 3, "lon": 4}.get(dim[:3], 1) for dim in dims.split()]
    attrs = {"scale_factor": np.float32(0.01), "add_offset": np.float32(offset), "units": units}
    return dims, np.full(shape, round((value - offset) * 100), "i2"), attrs


def test_provider_layouts(tmp_path):
    long = axes(names="latitude longitude")
    layouts = {
        "ascat/2020010100_2020010200_daily-ifremer-L3-MWF-GLO-20200103-01.0.nc": {
            **long,
            **time_axis("2020-01-02"),
            "depth": ("depth", [10.0]),
            "wind_speed": packed("time depth latitude longitude", 12, "m/s"),
        },
        "ccmp/a.nc": {**long, **time_axis("2020-01-01T12"), "ws": ("time latitude longitude", uniform([12]))},
        "cmorph/a.nc": {
            **axes(),
            **time_axis("2020-01-01T09"),
            "cmorph_precip": packed("time lat lon", 36, "mm (3 hr)^-1"),
        },
        "imerg/a.HDF5": {
            "Grid/lat": axes()["lat"],
            "Grid/lon": axes()["lon"],
            "Grid/time": time_axis("2020-01-01T11", units="seconds since 1980-01-06", calendar="julian")[
                "time"
            ],
            "Grid/precipitation": packed("time lon lat", 12, "mm/hr"),
        },
        "cmc/a.nc": {
            **axes(),
            **time_axis("2020-01-01T12"),
            "analysed_sst": packed("time lat lon", 285.15, "kelvin", 273.15),
        },
        "era5/a.nc": {
            **long,
            **time_axis("2020-01-01T10", "2020-01-01T11", "2020-01-01T12", name="valid_time"),
            "number": ("", 0),
            "expver": ("valid_time", ["0001"] * 3),
            "sst": ("valid_time latitude longitude", uniform([280, 285.15, 290]), {"units": "K"}),
        },
    }
    for name, variables in layouts.items():
        key, name = name.split("/")
        entry = auxiliary(key)
        found = at(entry, [write(tmp_path / name, variables)], ["2020-01-01T11:20", "2020-01-02T01"])
        np.testing.assert_array_equal(found[next(iter(entry.fields))], [12, NAN], err_msg=key)


def test_isas_is_read_at_5_m(tmp_path):
    def isas(depths):
        dims, levels = "time depth lat lon", uniform([depths])
        time = (
            "time",
            counts(["2020-01-15"], "days since 1950-01-01"),
            {"units": "days since 19500101T000000Z"},
        )
        variables = {
            "PSAL": (dims, 30 + levels),
            "PSAL_PCTVAR": (dims, 10 * levels),
            "depth": ("depth", depths),
        }
        return write(tmp_path / "a.nc", {**axes(), "time": time, **variables})

    found = at(auxiliary("isas"), [isas([1.0, 3.0, 5.0, 10.0])], ["2020-01-31T23", "2021-01-15"])
    np.testing.assert_array_equal([found["isas_sss"], found["isas_pctvar"]], [[35, NAN], [50, NAN]])
    assert "no level at 5 m; the nearest is at 10 m" in cause(auxiliary("isas"), isas([10.0, 20.0]))


def test_woa_by_calendar_month(tmp_path):
    def woa(name, months, value):
        dims, levels = "time depth lat lon", uniform([[value, 9]])
        time = ("time", [months], {"units": "months since 0000-01-01 00:00:00"})
        variables = {"s_an": (dims, 30 + levels), "s_sd": (dims, levels), "depth": ("depth", [0.0, 5.0])}
        return write(tmp_path / name, {**axes(), "time": time, **variables})

    files = [woa("woa23_decav_s02_01.nc", 6.0, 2), woa("renamed.nc", 374.5, 3)]
    found = at(auxiliary("woa"), files, ["1999-02-28", "2020-03-01", "2020-01-31", "NaT"])
    np.testing.assert_array_equal([found["woa_sss"] - 30, found["woa_std"]], [[2, 3, NAN, NAN]] * 2)
    assert scan(files[0], auxiliary("woa")).periods == [] and time_reach(auxiliary("woa")) is None
    assert "annual or a seasonal" in cause(auxiliary("woa"), woa("woa23_decav_s00_01.nc", 6.0, 1))


def test_sea_ice_in_both_hemispheres(tmp_path):
    x, y = np.meshgrid(*[np.arange(-20.0, 21)] * 2)
    colatitude, lon = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    files, ice = [], {}
    for sign, reach in ((1, 10), (-1, 5)):
        stored = np.where(colatitude <= reach, 1500, 1499).astype("i2")
        stored[20, 35] = -32767
        attrs = {"scale_factor": 0.01, "units": "%", "_FillValue": np.int16(-32767)}
        variables = {"ice_conc": ("time yc xc", stored[None], attrs), **time_axis("2020-01-01T12")}
        variables |= {"lat": ("yc xc", sign * (90 - colatitude)), "lon": ("yc xc", lon)}
        files.append(write(tmp_path / f"{sign}.nc", variables))
        ice[sign] = sign * (90 - colatitude[stored == 1500]), lon[stored == 1500]
    lats, lons = [90, 72.2, -78, 75, 50, 0], [0, 180, -33, 0, 0, 0]
    found = at(auxiliary("osisaf"), files, START, lats, lons)
    np.testing.assert_array_equal(found["ice_fraction"], np.float32([15, 14.99, 14.99, NAN, NAN, NAN]))
    km = [distance_km(lats[i], lons[i], *ice[np.sign(lats[i])]).min() for i in (1, 2, 3)]
    np.testing.assert_allclose(found["ice_edge"], [0, *km, NAN, NAN], rtol=1e-6)


def test_nodes_that_fail_the_keep_rule_are_no_ice(tmp_path):
    ice, status = uniform([0]), np.zeros((1, 3, 4), "i2")
    ice[0, 1, [0, 3]], status[0, 1, 0] = 100, 2
    variables = {"ice_conc": ("time lat lon", ice), "status_flag": ("time lat lon", status)}
    path = write(tmp_path / "a.nc", {**axes(), **time_axis(START), **variables})
    found = at(auxiliary("osisaf", keep="(status_flag & 2) == 0"), [path], START, 0, [10, 11])
    np.testing.assert_array_equal(found["ice_fraction"], [NAN, 0])
    np.testing.assert_allclose(found["ice_edge"], [333.585, 222.39], atol=0.01)


def test_the_coast_is_built_in_until_a_file_replaces_it(tmp_path):
    assert at(auxiliary("coast"), [], START, 0, -140)["coast"] == np.float32(distance_to_coast([0], [-140]))
    path = write(tmp_path / "a.nc", {**axes(), "dist": ("lat lon", uniform(2500), {"units": "m"})})
    np.testing.assert_array_equal(at(auxiliary("coast"), [path], START, 0, [11, -140])["coast"], [2.5, NAN])


def test_each_file_is_opened_once_and_a_bad_one_costs_only_its_values(tmp_path, monkeypatch):
    files = [
        series(tmp_path / f"{day}.nc", "wind_speed", [START + 24 * day * HOUR], [day]) for day in range(3)
    ]
    files[1].write_bytes(files[1].read_bytes()[:2000])
    opened, members = [], containers.members
    monkeypatch.setattr(containers, "members", lambda path: opened.append(path) or members(path))
    times = START + np.arange(72) * HOUR
    found, errors = values_at(auxiliary("ascat"), files[::-1], times, np.zeros(72), np.full(72, 11.0))
    assert opened == files and [error.path for error in errors] == [files[1]]
    np.testing.assert_array_equal(found["wind_ascat"], np.repeat([0, NAN, 2], 24))


def test_no_files_and_no_samples(tmp_path):
    assert np.isnan(at(auxiliary("ascat"), [], START)["wind_ascat_history"]).sum() == 10
    path = series(tmp_path / "a.nc", "wind_speed", [START], [1])
    assert at(auxiliary("ascat"), [path], [])["wind_ascat_history"].shape == (0, 10)


@pytest.mark.parametrize(
    ("keys", "hours", "message"),
    [
        (
            {"timing": "day", "fields": {"y": {}}},
            [0],
            "found: lat, lon, time, x. Set `fields: {y: {variable: NAME}}`",
        ),
        ({"timing": "day", "fields": {"x": {"units": "mm h-1"}}}, [0], "cannot convert 'x' from 'mm'"),
        ({"timing": "day"}, [0, 6], "several maps for one day"),
        ({"timing": "static"}, [0, 6], "it holds 2 maps"),
        ({"timing": "closest"}, [0], "Set `step`"),
        ({"timing": "closest", "step": "1 day", "history": 1}, [0, 6], "less than 1 day apart"),
        ({"timing": "interval", "step": "3 hours", "history": 1}, [0, 2], "do not add up"),
    ],
)
def test_a_file_that_disagrees_with_its_entry(tmp_path, keys, hours, message):
    path = series(tmp_path / "a.nc", "x", [START + hour * HOUR for hour in hours], hours, "mm")
    assert message in cause(auxiliary(**{"fields": {"x": {}}} | keys), path)


def test_a_daily_mean_does_not_pass_for_half_an_hour(tmp_path):
    bounds = {"tb": ("time nv", [counts([START, "2020-01-02"], "days since 1970-01-01")])}
    variables = {
        **axes(),
        **time_axis(START, bounds="tb"),
        **bounds,
        "precipitation": ("time lat lon", uniform([1])),
    }
    assert "more than one step" in cause(auxiliary("imerg"), write(tmp_path / "a.nc", variables))


@pytest.mark.parametrize(
    "keys", [{"timing": "interval"}, {"timing": "static", "history": 1}, {"timing": "closest", "history": 1}]
)
def test_entries_without_a_time_rule_are_refused(keys):
    with pytest.raises(ValidationError):
        auxiliary(fields={"x": {}}, **keys)


@given(
    west=st.sampled_from([-180.0, -177.5, 0.0, 2.5, 160.0, 340.0]),
    count=st.sampled_from([2, 9, 72, 73]),
    flipped=st.booleans(),
    lat=st.floats(-90, 90),
    lon=st.floats(-360, 360) | st.sampled_from([-180.0, 180.0, 0.0]),
)
def test_the_nearest_node_on_axes(west, count, flipped, lat, lon):
    grid_lat, grid_lon = (
        np.array([-88.0, -80, -40, 0, 30, 60])[:: -1 if flipped else 1],
        west + 5 * np.arange(count),
    )
    (row,), (column,), (covered,) = nearest_nodes(grid_lat, grid_lon, np.array([lat]), np.array([lon]))
    east = np.abs((grid_lon - lon + 180) % 360 - 180)
    assert covered == (lat <= 75.0001 and east.min() <= 2.5001)
    if covered:
        assert east[column] == pytest.approx(east.min(), abs=1e-9)
        assert abs(grid_lat[row] - lat) == pytest.approx(np.abs(grid_lat - lat).min(), abs=1e-9)
