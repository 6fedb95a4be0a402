"""Vertical coordinates, kinds of salinity and stated uncertainties in NetCDF files."""

import numpy as np
import pytest

from reportgen.readers.insitu import read_samples
from reportgen.readers.records import Reason
from tests.readers.insitu.made_up import only_warning, read, record, serving
from tests.readers.insitu.samples import dataset, sss, write_argo

TWO = record(2) | {"salinity": ("obs", [31.0, 32], {"coordinates": "time lat lon level"})}


@pytest.mark.parametrize(
    ("name", "values", "attributes"),
    [
        ("depth", [200, 5000], {"units": "cm"}),
        ("depth", [2 / 0.3048, 160], {"units": "feet"}),
        ("depth", [2, 50], {"units": "meters below the surface"}),
        ("depth", [-2, -50], {}),
        ("altitude", [-2, -50], {"units": "m"}),
        ("anything", [-2, -50], {"positive": "up"}),
        ("anything", [-2, -50], {"standard_name": "height"}),
        ("anything", [2, 50], {"axis": "Z"}),
        ("level", [0.2, 5], {"units": "bar"}),
        ("anything", [2e4, 5e5], {"units": "Pa", "standard_name": "sea_water_pressure"}),
    ],
)
def test_units_and_direction_are_read_whatever_the_name(tmp_path, name, values, attributes):
    samples = read(tmp_path, TWO | {name: ("obs", values, attributes)}, sampling="point")
    assert (sss(samples), list(samples.table["depth"])) == ([31], [pytest.approx(2)])
    assert (samples.dropped, samples.reading.warnings) == ({Reason.NO_SURFACE_LEVEL: 1}, ())


@pytest.mark.parametrize("sampling", ["track", "point"])
@pytest.mark.parametrize(
    ("name", "values", "attributes"),
    [
        ("depth", [4000, 4100], {"standard_name": "sea_floor_depth_below_sea_surface", "positive": "down"}),
        ("depth", [4000, 4100], {"long_name": "Bottom depth"}),
        ("height", [12, 12], {"standard_name": "height"}),
        ("mast", [12, 12], {"positive": "up"}),
        ("pressure", [1013, 1015], {"units": "hPa"}),
        ("pressure", [1013, 1015], {}),
    ],
)
def test_the_sea_floor_and_the_air_give_no_sample_depth(tmp_path, sampling, name, values, attributes):
    samples = read(tmp_path, TWO | {name: ("obs", values, attributes)}, sampling=sampling)
    assert (sss(samples), serving(samples, "vertical"), samples.reading.warnings) == ([31, 32], [], ())


def test_a_depth_far_below_the_pressures_is_the_sea_floor(tmp_path):
    cast = {name: ("obs", [values[0]] * 2, *rest) for name, (_, values, *rest) in record(1).items()}
    levels = {"depth": ("obs", [900.0, 900]), "pressure": ("obs", [50.0, 3])}
    assert sss(read(tmp_path, TWO | cast | levels, sampling="profile")) == [32]


def test_the_pressure_of_a_track_serves_if_it_dives_and_is_in_doubt_if_it_may_be_a_pumps(tmp_path):
    assert sss(read(tmp_path, TWO | {"PRES": ("obs", [2.0, 300], {"units": "dbar"})})) == [31]
    pump = TWO | {"PRES": ("obs", [2.0, 15], {"units": "dbar"})}
    samples = read(tmp_path, pump)
    assert sss(samples) == [31, 32]
    assert "`variables: {pressure: PRES}`" in only_warning(samples)
    for named, kept in (("PRES", [31]), ([], [31, 32])):
        samples = read(tmp_path, pump, variables={"pressure": named})
        assert (sss(samples), samples.reading.warnings) == (kept, ())


@pytest.mark.parametrize(
    ("variable", "words"),
    [
        ({"depth": ("obs", [1.0, 2], {"units": "cubits"})}, "'cubits'"),
        ({"depth": ("obs", [3000.0, 3100])}, "`variables: {depth: []}`"),
        ({"ctd_depth": ("obs", [1.0, 80])}, "`variables: {depth: ctd_depth}`"),
        ({"temperature": ("obs", [20.0, 21], {"units": "counts"})}, "'counts'"),
    ],
)
def test_a_doubtful_unit_or_depth_gets_a_warning(tmp_path, variable, words):
    assert words in only_warning(read(tmp_path, TWO | variable))


@pytest.mark.parametrize(
    ("attributes", "warned"),
    [
        ({"standard_name": "sea_water_reference_salinity"}, False),
        ({"standard_name": "sea_water_absolute_salinity"}, False),
        ({"long_name": "Absolute Salinity"}, False),
        ({"units": "g kg-1"}, True),
    ],
)
def test_absolute_salinity_is_converted(tmp_path, attributes, warned):
    # TEOS-10: standard seawater of practical salinity 35 has 35.16504 g/kg.
    samples = read(tmp_path, record(1) | {"salinity": ("obs", [35.16504], attributes)})
    assert sss(samples) == [pytest.approx(35, abs=0.001)]
    assert bool(samples.reading.warnings) == warned
    assert "converted" in samples.reading.of_role("salinity")[0].detail


@pytest.mark.parametrize(
    ("units", "scale", "expected"),
    [("g/kg", "practical", 35.16504), ("g/kg", "absolute", 35), ("1", "reference", 35)],
)
def test_the_entrys_salinity_scale_overrules_the_file(tmp_path, units, scale, expected):
    samples = read(
        tmp_path, record(1) | {"salinity": ("obs", [35.16504], {"units": units})}, salinity_scale=scale
    )
    assert (sss(samples), samples.reading.warnings) == ([pytest.approx(expected, abs=0.001)], ())


def test_the_files_uncertainty_comes_before_the_entrys_and_none_leaves_the_column_out(tmp_path):
    assert "sss_uncertainty" not in read(tmp_path, TWO).table
    variables = TWO | {
        "salinity": ("obs", [31.0, 32], {"ancillary_variables": "e"}),
        "e": ("obs", [0.02, -1], {"standard_name": "sea_water_salinity standard_error"}),
        "other": ("obs", [0.3, 0.4]),
    }
    for keys, expected in (
        ({}, [0.02, np.nan]),
        ({"uncertainty": 0.1}, [0.02, 0.1]),
        ({"variables": {"uncertainty": "other"}}, [0.3, 0.4]),
    ):
        column = read(tmp_path, variables, **keys).table["sss_uncertainty"]
        np.testing.assert_array_equal(column, np.float32(expected), strict=True)


def test_argos_error_is_that_of_the_adjusted_surface_level(tmp_path):
    error = ("N_PROF N_LEVELS", [[0.5, 0.01], [0.5, 0.5]])
    path = write_argo(
        tmp_path / "a.nc", "DR", [[3, 6]] * 2, [[35, 35]] * 2, ["41", "11"], PSAL_ADJUSTED_ERROR=error
    )
    np.testing.assert_allclose(read_samples(path, dataset("argo")).table["sss_uncertainty"], [0.01, np.nan])
