"""Casts, platforms and tracks."""

import numpy as np
import pytest

from reportgen.readers.insitu.tracks import JUMPS, NEVER_MOVES
from reportgen.readers.records import Reason
from tests.readers.insitu.made_up import only_warning, read, record, serving
from tests.readers.insitu.samples import DAYS, NOON_JULD, characters, sss, times

DIVE = record(8) | {
    "depth": ("obs", [1.0, 20, 18, 60, 90, 50, 8, 2]),  # the swell lifts it once
    "salinity": ("obs", 30.0 + np.arange(8)),
}


@pytest.mark.parametrize(
    ("name", "attributes", "keys"),
    [
        ("PROFILE_NUMBER", {}, {}),
        ("anything", {"cf_role": "profile_id"}, {}),
        ("anything", {}, {"variables": {"cast": "anything"}}),
    ],
)
def test_a_numbered_cast_is_one_sample_at_the_time_of_its_surface_level(tmp_path, name, attributes, keys):
    samples = read(
        tmp_path, DIVE | {name: ("obs", [7] * 5 + [8] * 3, attributes)}, sampling="profile", **keys
    )
    assert (sss(samples), times(samples)) == ([30, 37], ["2020-01-01T12:00:00", "2020-01-01T12:07:00"])
    assert np.isfinite(samples.profiles.salinity).sum(axis=1).tolist() == [5, 3]
    assert (serving(samples, "cast"), samples.reading.warnings, samples.dropped) == ([name], (), {})


def test_unnumbered_casts_are_cut_at_the_turns_with_a_warning_unless_they_are_a_gliders(tmp_path):
    samples = read(tmp_path, DIVE, sampling="profile")
    assert sss(samples) == [30, 37]
    assert "`variables: {cast: NAME}`" in only_warning(samples)
    samples = read(tmp_path, DIVE, {"platform_type": "Slocum Glider"}, sampling="profile")
    assert (sss(samples), samples.reading.warnings) == ([30, 37], ())
    assert sss(read(tmp_path, DIVE, sampling="profile", variables={"cast": []})) == [30, 36, 37]


@pytest.mark.parametrize(
    "apart",
    [
        {"lat": ("obs", [10.0] * 5 + [11] * 3)},
        {"time": ("obs", NOON_JULD + np.r_[0:5, 1440:1443] / 1440, DAYS)},
    ],
)
def test_a_cast_number_that_comes_again_elsewhere_or_later_is_another_cast(tmp_path, apart):
    assert sss(read(tmp_path, DIVE | {"cast": ("obs", [1] * 8)} | apart, sampling="profile")) == [30, 37]


def test_a_cast_takes_the_nearest_fix_when_its_surface_level_has_none(tmp_path):
    fixes = {"lat": ("obs", [np.nan, 10.5] + [np.nan] * 6), "profile_id": ("obs", [1] * 5 + [2] * 3)}
    samples = read(tmp_path, DIVE | fixes, sampling="profile")
    assert (sss(samples), list(samples.table["lat"])) == ([30], [10.5])
    assert samples.dropped == {Reason.NO_TIME_OR_POSITION: 1}


def test_a_profile_whose_levels_are_timed_along_a_second_dimension(tmp_path):
    variables = {name: ("cast z", np.reshape(DIVE[name][1], (2, 4)), *DIVE[name][2:]) for name in DIVE}
    variables |= {"lat": ("cast", [10.0, 10]), "lon": ("cast", [-30.0, -30])}
    samples = read(tmp_path, variables, {"featureType": "profile"}, sampling="profile")
    assert (sss(samples), samples.reading.warnings) == ([30, 37], ())


def test_an_ioos_profile_file(tmp_path):
    variables = DIVE | {
        "lat": ("obs", [np.nan] * 8, {"standard_name": "latitude"}),
        "profile_lat": ("", 10.25, {"standard_name": "latitude"}),
        "profile_id": ("", 12),
        "platform": ("", 0, {"wmo_id": "4801234", "id": "ru30"}),
    }
    attributes = {"format_version": "IOOS_Glider_NetCDF_v2.0.nc", "platform": "platform"}
    table = read(tmp_path, variables, attributes, sampling="profile").table
    assert table[["lat", "sss", "platform"]].to_numpy().tolist() == [[10.25, 30, "4801234"]]


def test_wod_gives_each_variable_rows_of_its_own(tmp_path):
    def ragged(name, counts, values):
        rows = ("casts", counts, {"sample_dimension": f"{name}_obs"})
        return {name: (f"{name}_obs", values), f"{name}_row_size": rows}

    variables = {name: ("casts", *rest) for name, (_, *rest) in record(3).items()} | {
        **ragged("z", [2, 1, 3], [1.0, 5, 2, 3, 7, 90]),
        **ragged("Temperature", [0, 1, 3], [20.0, 21, 22, 23]),
        **ragged("Salinity", [2, 0, 3], [31.0, 32, 33, 34, 35]),
        "Salinity_WODflag": ("Salinity_obs", [0, 0, 1, 0, 0]),
        "Platform": ("casts letters", characters("METEOR", "", "")),
        "WOD_cruise_identifier": ("casts letters", characters("DE0001", "US0002", "US0002")),
    }
    samples = read(tmp_path, variables, sampling="profile")
    np.testing.assert_array_equal(samples.table[["sss", "sst", "depth"]], [[31, np.nan, 1], [34, 22, 7]])
    assert (list(samples.table["platform"]), samples.dropped) == (
        ["METEOR", "US0002"],
        {Reason.NO_SALINITY: 1},
    )


@pytest.mark.parametrize(
    ("attributes", "name"),
    [
        ({"platform": "Polarstern"}, "Polarstern"),
        ({"platform": "sub-surface gliders"}, "mission 4"),
        ({"platform_name": "DRIFTING BUOY"}, "mission 4"),
        ({"platform": "towed body", "platform_vocabulary": "L06"}, "mission 4"),
        ({"wmo_id": "999999", "glider_name": "eva"}, "eva"),
    ],
)
def test_a_kind_of_platform_is_not_its_name(tmp_path, attributes, name):
    trajectory = {"trajectory": ("letters", characters("mission 4")[0], {"cf_role": "trajectory_id"})}
    assert set(read(tmp_path, DIVE | trajectory, attributes).table["platform"]) == {name}


@pytest.mark.parametrize(
    ("lat", "sampling", "warnings"),
    [
        (10 + np.arange(400) / 50, "track", ()),
        (np.where(np.arange(400) == 99, 40, 10 + np.arange(400) / 50), "track", ()),  # one bad fix
        (np.tile([10.0, 20], 200), "track", (JUMPS,)),
        (np.tile([10.0, 20], 200), "point", ()),
        (np.full(400, 10.0), "track", (NEVER_MOVES,)),
        (10 + np.sin(np.arange(400)) / 50, "track", (NEVER_MOVES,)),  # a mooring's watch circle
        (np.full(400, 10.0), "point", ()),
    ],
)
def test_a_track_that_no_platform_could_sail_or_that_never_moves(tmp_path, lat, sampling, warnings):
    variables = record(400, minutes=60) | {"lat": ("obs", lat), "salinity": ("obs", [35.0] * 400)}
    assert read(tmp_path, variables, sampling=sampling).reading.warnings == warnings


def test_cfs_ragged_profiles_of_several_trajectories(tmp_path):
    variables = {name: ("profile", *rest) for name, (_, *rest) in record(3).items()} | {
        "trajectory": ("trajectory", [101, 102], {"cf_role": "trajectory_id"}),
        "profile": ("profile", [1, 1, 2], {"cf_role": "profile_id"}),
        "trajectory_index": ("profile", [1, 0, 1], {"instance_dimension": "trajectory"}),
        "row_size": ("profile", [2, 1, 2], {"sample_dimension": "obs"}),
        "z": ("obs", [-0.002, -0.05, -0.003, -0.08, -0.004], {"units": "km", "positive": "up"}),
        "salinity": ("obs", [31.0, 32, 33, 34, 35], {"coordinates": "time lon lat z"}),
    }
    samples = read(tmp_path, variables, {"featureType": "trajectoryProfile"}, sampling="profile")
    rows = [[31, 2, "102"], [33, 3, "101"], [35, 4, "102"]]
    assert (samples.table[["sss", "depth", "platform"]].to_numpy().tolist(), samples.reading.warnings) == (
        rows,
        (),
    )


def test_cfs_single_profile_and_its_time_series_of_profiles(tmp_path):
    place = {
        "lat": ("", 10.0),
        "lon": ("", -30.0),
        "z": ("z", [50.0, 2]),
        "profile": ("", 7, {"cf_role": "profile_id"}),
    }
    single = {"time": ("", NOON_JULD, DAYS), "salinity": ("z", [31.0, 32])}
    assert sss(read(tmp_path, place | single, sampling="profile")) == [32]
    series = {"time": record(2)["time"], "salinity": ("obs z", [[31.0, 32], [33, 34]])}
    assert sss(read(tmp_path, place | series, sampling="profile")) == [32, 34]


@pytest.mark.parametrize("sampling", ["track", "point", "profile"])
@pytest.mark.parametrize("count", [0, 1])
def test_a_file_with_no_row_or_one(tmp_path, sampling, count):
    measured = {"depth": 1.0, "salinity": 35.0, "salinity_qc": 1, "profile_index": 1.0, "temperature": 20.0}
    variables = record(count) | {name: ("obs", np.full(count, value)) for name, value in measured.items()}
    samples = read(tmp_path, variables, {"glider_name": "eva"}, sampling=sampling)
    assert (sss(samples), samples.reading.warnings) == ([35] * count, ())


def test_a_glider_that_never_left_the_surface_has_no_cast(tmp_path):
    waiting = {"profile_index": ("obs", [0.0] * 8), "profile_direction": ("obs", [0.0] * 8)}
    samples = read(tmp_path, DIVE | waiting, {"glider_name": "eva"}, sampling="profile")
    assert samples.table.empty
    assert "`variables: {cast: []}`" in only_warning(samples)


def test_each_run_of_rows_between_a_gliders_profiles_is_counted(tmp_path):
    numbers = {"profile_index": ("obs", [1, 1, 1.5, 1.5, 2, 2, 2, 2.5])}
    samples = read(tmp_path, DIVE | numbers, {"glider_name": "eva"}, sampling="profile")
    assert (sss(samples), samples.dropped) == ([30, 36], {Reason.NO_CAST: 2})
