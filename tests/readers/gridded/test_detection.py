"""The entry that is proposed for a file without one. It must then read that file."""

import numpy as np
import pytest

from reportgen.readers.gridded.detection import detect_entry
from reportgen.readers.gridded.known_files import _AUXILIARY, _PRODUCTS
from tests.readers.gridded.files import SSS, auxiliary, axes, built_in, product, time_axis, warnings_of, write


def composite(period, km, sss):
    return "products", {"kind": "composite", "period": period, "resolution_km": km, "variables": {"sss": sss}}


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("more/satellite/aquarius_cap_l3/sss2*", composite("7 days", 111, "sss_cap")),
        ("more/satellite/aquarius_cap_l3/sss_rc*", composite("1 month", 111, "sss_cap")),
        ("more/satellite/models/cmems*", composite("1 day", 9.3, "so")),
        ("more/satellite/models/ibi*", composite("1 day", 9.3, "so")),
        ("satellite/aquarius_l3_daily_v5/*", composite("1 day", 111, "l3m_data")),
        ("satellite/smos_l2_osudp2/*", ("products", {"extends": "smos-l2-v700"})),
        ("satellite/smap_jpl_l2b/*NRT*", ("products", {"extends": "smap-l2-jpl-v5.0"})),
        ("more/auxiliary/era5/*", ("auxiliary", {"extends": "era5"})),
        ("more/auxiliary/woa18_thinned/*", ("auxiliary", {"extends": "woa"})),
    ],
)
def test_real_maps_and_swaths(real_data, pattern, expected):
    paths = list(real_data.glob(pattern))
    assert paths
    section, keys = expected[0], dict(expected[1])
    entry = (product if section == "products" else auxiliary)(keys.pop("extends", None), **keys)
    for path in paths:
        assert detect_entry(path, built_in()) == expected
        assert not warnings_of(path, entry)


def test_real_in_situ_files_are_no_maps(real_data):
    paths = [path for path in real_data.rglob("*") if path.suffix in (".nc", ".cdf")]
    paths = [
        path for path in paths if not {"satellite", "auxiliary"} & set(path.relative_to(real_data).parts)
    ]
    assert paths and not [path for path in paths if detect_entry(path, built_in())]


def test_other_fields_become_an_auxiliary_entry(tmp_path):
    variables = {
        **axes(),
        **time_axis("2020-01-01", "2020-01-01T06"),
        "SST": ("time lat lon", [SSS, SSS], {"units": "K"}),
    }
    path = write(tmp_path / "a.nc", variables)
    keys = {"timing": "closest", "step": "6 hours", "fields": {"aux_sst": {"variable": "SST", "units": "K"}}}
    assert detect_entry(path, built_in()) == ("auxiliary", keys)
    assert not warnings_of(path, auxiliary(**keys))


def test_what_a_swath_does_not_tell_is_left_out(tmp_path):
    variables = dict.fromkeys(("sss", "sss_error", "lat", "lon"), ("row cell", SSS))
    variables["time"] = ("row", np.arange(3.0), {"units": "seconds since 2020-01-01"})
    keys = {"kind": "swath", "variables": {"sss": "sss", "uncertainty": "sss_error"}}
    assert detect_entry(write(tmp_path / "a.nc", variables), built_in()) == ("products", keys)


def test_known_names_lead_to_entries():
    assert {key for key in _PRODUCTS.values() if "\\" not in key} <= built_in().products.keys()
    assert set(_AUXILIARY.values()) <= built_in().auxiliary.keys()


@pytest.mark.parametrize("dims", ["row step", "step"])
@pytest.mark.parametrize(("seconds", "expected"), [(600, None), (1, "swath")])
def test_tracks_in_rows_are_told_from_a_swath_by_their_speed(tmp_path, dims, seconds, expected):
    times = np.arange(3.0) * seconds + np.zeros((2, 1) if "row" in dims else 1)
    variables = {
        "time": (dims, times, {"units": "seconds since 2020-01-01"}),
        "lat": ("row step", [[10, 10.05, 10.1], [10.2, 10.25, 10.3]]),
        "lon": ("row step", [[-30.0] * 3, [-29.5] * 3]),
        "sss": ("row step", np.full((2, 3), 35.0)),
    }
    found = detect_entry(write(tmp_path / "a.nc", variables), built_in())
    assert (found and found[1]["kind"]) == expected
