"""The built-in entries, on simulated files in each provider's layout."""

import numpy as np
import pytest
from pybtex.database import parse_file

from reportgen.readers.satellite import read_swath, scan
from reportgen.resources import SHIPPED
from tests.readers.gridded.files import (
    LAT,
    LON,
    SSS,
    axes,
    built_in,
    counts,
    maps,
    product,
    time_axis,
    when,
    write,
)

LONG = axes(names="latitude longitude")
GAP = np.where(SSS == 30, np.nan, SSS)
FILLED = (np.nan_to_num(GAP, nan=-9999), {"_FillValue": np.float32(-9999)})
PACKED = (
    np.nan_to_num((GAP - 30) * 1000, nan=-32767).astype("i2"),
    {"_FillValue": np.int16(-32767), "scale_factor": np.float32(0.001), "add_offset": np.float32(30)},
)
FEBRUARY = ("2012-02-01", "2012-02-29T23:59:59.999")
CCI = {
    **axes(),
    **time_axis("2012-02-15"),
    "sss": ("time lat lon", SSS[None], {"units": "0.001"}),
    "sss_qc": ("time lat lon", np.zeros((1, 3, 4), "i1")),
    "lsc_qc": ("time lat lon", (SSS == 30).astype("i1")[None]),
    "isc_qc": ("time lat lon", np.ones((1, 3, 4), "i1")),
}
RSS = {**axes(), "sss_smap": ("lat lon", *FILLED), "sss_smap_40km": ("lat lon", SSS + 1)}
OISSS = {**LONG, "sss": ("latitude longitude time", GAP[..., None]), **time_axis("2012-02-15")}
CORNER = {"sw_point_latitude": -1.0, "sw_point_longitude": 10.0, "latitude_step": 1.0, "longitude_step": 1.0}
CNR = {**axes(), "depth": ("depth", [0.0]), "sos": ("time depth lat lon", GAP[None, None], {"units": ".001"})}

# Entry, file name, variables, attributes, and the first and last instant of the period.
MAPS = [
    (
        "cci-l4-esa-merged-oi-v5.5-30dr",
        "a.nc",
        CCI,
        {"time_coverage_start": "20120201T000000Z"},
        ("2012-01-31", "2012-03-01"),
    ),
    ("cci-l4-esa-merged-oi-v4.41-7dr", "a.nc", CCI, {}, ("2012-02-11T12", "2012-02-18T12")),
    ("smap-l4-esr-oi-v2-1m", "a.nc", OISSS, {}, FEBRUARY),
    ("smap-l4-esr-oi-v2-7d", "a.nc", OISSS, {}, ("2012-02-11T12", "2012-02-18T12")),
    (
        "smos-l3-catds-ifr-v2-1m-025deg",
        "SSS_SMOS_L3_Monthly_0.25deg_CATDS_CECOS_2012.02_V02.nc",
        {**LONG, "sss": ("time latitude longitude", GAP[None]), "time": ("time", [0.0])},
        {},
        FEBRUARY,
    ),
    (
        "smap-l3-rss-v6-8dr",
        "a.nc",
        RSS | time_axis("2020-01-05T12", units="seconds since 2000-01-01"),
        {},
        ("2020-01-01T12", "2020-01-09T12"),
    ),
    ("smap-l3-rss-v5-1m", "a.nc", RSS | time_axis("2012-02-15T12"), {}, FEBRUARY),
    (
        "smap-l3-jpl-v5.0-1m",
        "a.nc",
        {**LONG, "smap_sss": ("latitude longitude", *FILLED), **time_axis("2012-02-15T12")},
        {},
        FEBRUARY,
    ),
    (
        "aquarius-l3-or-v5-7dr",
        "Q20120322012038.L3m_7D_SCI_V5.0_SSS_1deg",
        {"l3m_data": ("phony_dim_0 phony_dim_1", GAP[::-1])},
        CORNER,
        ("2012-02-01", "2012-02-08"),
    ),
    (
        "aquarius-l3-jpl-v5-7dr",
        "a.nc",
        {**axes(), "sss_cap": ("lat lon", GAP)},
        {"time_coverage_start": "02-01-12", "time_coverage_end": "02-07-12"},
        ("2012-02-01", "2012-02-08"),
    ),
    (
        "aquarius-l4-iprc-v5-1w",
        "SSS_OI_7D_20120322012038_V50.nc",
        {**LONG, "sss": ("longitude latitude", GAP.T)},
        {},
        ("2012-02-01", "2012-02-08"),
    ),
    (
        "smos-l3-catds-cpdc-v335-10d-25km",
        "SM_RE07_MIR_CSQ3B__20120201T000000_20120210T235959_335_001_7.nc",
        {**axes(), "Mean_Sea_Surface_Salinity": ("lat lon", *PACKED)},
        {},
        ("2012-02-01", "2012-02-11"),
    ),
    (
        "smos-l3-catds-cpdc-v332-9d",
        "SM_OPER_MIR_CS3G09_20120201T000000_20120209T235959_332_001_7.nc",
        {**axes(), "Sea_Surface_Salinity_Rain_Corrected": ("lat lon", *PACKED)},
        {},
        ("2012-02-01", "2012-02-10"),
    ),
    (
        "smos-l3-catds-locean-v10-18d",
        "SMOS_L3_DEBIAS_LOCEAN_AD_20120210_EASE_18d_25km_v10.nc",
        {
            **axes(),
            "SSS": ("lat lon", GAP),
            "eSSS": ("lat lon", SSS),
            **time_axis("2012-02-10", bounds="timebounds"),
        }
        | {"timebounds": ("bound", counts(["2012-02-10"] * 2, "days since 1970-01-01"))},
        {},
        ("2012-02-01", "2012-02-19"),
    ),
    (
        "smos-l3-bec-v2-9d",
        "BEC_SSS_L3_B_20120205T000000_20120206T000000_025_002.nc",
        {**axes(), "oa_sss": ("time lat lon", GAP[None]), **time_axis("2012-02-05T12")},
        {},
        ("2012-02-01", "2012-02-10"),
    ),
    ("smos-l4-cmems-cnr-v1-1d", "a.nc", CNR | time_axis("2012-02-01T12"), {}, ("2012-02-01", "2012-02-02")),
    (
        "smos-l4-cmems-catds-lops-oi-v346-1w",
        "a.nc",
        {
            **LONG,
            **time_axis("2012-02-04T12"),
            "SA": ("time latitude longitude", SSS[None]),
            "sss": ("time latitude longitude", GAP[None]),
        },
        {},
        ("2012-02-01", "2012-02-08"),
    ),
]


@pytest.mark.parametrize(("key", "name", "variables", "attrs", "ends"), MAPS, ids=[row[0] for row in MAPS])
def test_maps(tmp_path, key, name, variables, attrs, ends):
    path = write(tmp_path / name, variables, attrs)
    (found,) = maps(path, product(key))
    assert scan(path, product(key)).periods == [found.period]
    assert (found.period.start, found.period.end) == tuple(when(*ends))
    assert (sorted(found.lat), found.lon.tolist()) == (LAT.tolist(), LON.tolist())
    np.testing.assert_array_equal(found.sss[np.argsort(found.lat)], GAP)


def pixels_of(path, key, **keys):
    (pixels,), (period,) = read_swath(path, product(key, **keys)), scan(path, product(key, **keys)).periods
    assert ((period.start <= pixels.time) & (pixels.time <= period.end)).all()
    return pixels


def smos_file(folder, control, science, count):
    size = len(control)
    variables = {
        "Latitude": np.zeros(size, "f4"),
        "Longitude": np.arange(size, dtype="f4"),
        "SSS_corr": np.full(size, 35, "f4"),
        "Dg_af_fov": np.uint16(count),
        "Control_Flags_corr": np.uint32(control),
        "Science_Flags_corr": np.uint32(science),
    }
    time = {"Mean_acq_time": ("n", np.full(size, 7851.875, "f4"), {"units": "dd"})}
    return write(folder / "a.nc", {name: ("n", data) for name, data in variables.items()} | time)


def test_smos_flags_on_the_words_of_real_pixels(tmp_path):
    control, science = (
        [411468320, 8815104, 176587312, 445023776, 8815136],
        [39297, 14721, 39307, 71937, 12417],
    )
    path = smos_file(tmp_path, control, science, [163, 162, 169, 160, 159])
    pixels = pixels_of(path, "smos-l2-v700")
    assert pixels.lon.tolist() == [0, 1]
    assert pixels.time[0] == when("2021-06-30T21")
    advised_too = "CTRL_CHI2 or CTRL_GAL_NOISE or SC_SEA_STATE_1 or SC_SEA_STATE_5"
    stricter = f"{product('smos-l2-v700').keep} and not ({advised_too})"
    assert pixels_of(path, "smos-l2-v700", keep=stricter).lon.tolist() == [0]


def test_each_smos_bit_acts_as_the_published_masks_say(tmp_path):
    bits = 1 << np.arange(32)
    control = np.concatenate([0x20000 ^ bits, np.full(34, 0x20000)])
    science = np.concatenate([np.full(32, 0x101), 0x101 ^ bits, [0x101] * 2])
    count = np.array([131] * 65 + [130])
    kept = (control & 0x04027CD0 == 0x20000) & (science & 0x131 == 0x101) & (count > 130)
    found = pixels_of(smos_file(tmp_path, control, science, count), "smos-l2-v700")
    assert found.lon.tolist() == np.flatnonzero(kept).tolist()


@pytest.mark.parametrize(
    ("key", "offset"), [("smap-l2-rss-v6", 0), ("smap-l2-rss-v6-40km", 1), ("smap-l2.5-rss-v5", 0)]
)
def test_rss_swath_has_a_pixel_for_each_look(tmp_path, key, offset):
    dims, number = "ydim_grid xdim_grid look", np.arange(8.0).reshape(2, 2, 2)
    variables = {
        "sss_smap": (dims, 30 + number),
        "sss_smap_40km": (dims, 31 + number),
        "cellat": (dims, np.where(number == 7, -9999, number), {"_FillValue": -9999.0}),
        "cellon": (dims, 350 + number),
        "time": (dims, 631152000 + number, {"units": "seconds since 2000-1-1 0:0:0 0"}),
        "iqc_flag": (dims, np.int32([0, 1 << 10, 1 << 11, 1, 1 << 15, 0, 1 << 5, 0]).reshape(2, 2, 2)),
        "surtep": (
            "ydim_grid xdim_grid",
            np.float32([[283.15, 284.15], [285.15, 286.15]]),
            {"units": "Kelvin"},
        ),
    }
    pixels = pixels_of(write(tmp_path / "a.nc", variables), key)
    assert (pixels.sss - 30 - offset).tolist() == pixels.lat.tolist() == [0, 2, 4, 5]
    assert pixels.fields["satellite_sst"].tolist() == [10, 11, 12, 12]
    assert pixels.time[-1] == when("2020-01-01T00:00:05")


@pytest.mark.parametrize(
    ("units", "seconds"),
    [
        ("seconds since 2015-01-01 00:00:00 UTC", 86_400 * 366 + np.array([-10, 0, 10, 20])),
        ("seconds", 86_400 * 366 + np.array([-10, 0, 10, 20])),
        ("UTC seconds of day", 86_400 * 366 + np.array([-10, 0, 10, 20])),
        ("UTC seconds of day", [86_390, 86_400, 86_410, 86_420]),
        ("UTC seconds of day", [86_390, 0, 10, 20]),
    ],
)
def test_jpl_row_time_in_each_meaning(tmp_path, units, seconds):
    dims = "phony_dim_0 phony_dim_1"
    variables = dict.fromkeys(("smap_sss", "lat", "lon"), (dims, SSS))
    variables["quality_flag"] = (dims, np.uint16([[0, 2, 0, 0], [1] * 4, [65535] * 4]))
    variables["row_time"] = ("phony_dim_1", np.float64(seconds), {"units": units, "valid_max": 86_400.0})
    attrs = {"REV_START_TIME": "2016-001T23:30:00.000", "REV_STOP_TIME": "2016-002T01:08:00.000"}
    pixels = pixels_of(write(tmp_path / "a.h5", variables, attrs), "smap-l2-jpl-v5.0")
    assert (pixels.time - when("2016-01-02")).astype(int).tolist() == [-10_000, 0, 10_000, 20_000]


@pytest.mark.parametrize("blocks", [4, 5])
def test_aquarius_swath_in_groups(tmp_path, blocks):
    number, flags = np.arange(3.0 * blocks).reshape(blocks, 3), np.zeros((blocks, 3, 4), "u4")
    flags[0, 0, 0], flags[0, 1, 1], flags[0, 2, 0], flags[2:, :, 3] = 1 << 3, 1 << 4, 1 << 2, 1 << 23
    start = counts("2012-02-03", "seconds since 1980-01-06")
    variables = {
        "Aquarius Data/SSS": ("phony_dim_0 phony_dim_1", 30 + number),
        "Aquarius Data/anc_surface_temp": ("phony_dim_0 phony_dim_1", 280.15 + number),
        "Aquarius Flags/radiometer_flags": ("phony_dim_2 phony_dim_3 phony_dim_4", flags),
        "Block Attributes/secGPS": ("phony_dim_5", start + np.arange(blocks), {"units": "seconds"}),
        "Navigation/beam_clat": ("phony_dim_6 phony_dim_7", number),
        "Navigation/beam_clon": ("phony_dim_6 phony_dim_7", -number),
    }
    pixels = pixels_of(write(tmp_path / "Q2012034000000.L2_SCI_V5.0", variables), "aquarius-l2-or-v5")
    assert (
        (pixels.sss - 30).tolist()
        == (pixels.fields["satellite_sst"] - 7).tolist()
        == (-pixels.lon).tolist()
        == [2, 3, 4, 5]
    )
    assert (pixels.time - when("2012-02-03")).astype(int).tolist() == [0, 1000, 1000, 1000]


def test_aquarius_cap_swath_is_dated_by_its_name(tmp_path):
    zeros = np.zeros((2, 3))
    variables = dict.fromkeys(("SSS", "beam_clat", "beam_clon", "ice_frac"), ("block beam", zeros))
    variables["SSS_cap"] = ("block beam", zeros + 35)
    variables["land_frac"] = ("block beam", zeros + np.array([0, 0.5, 0.01]))
    variables["sec"] = ("block", [86_000.0, 86_460.0])
    pixels = pixels_of(write(tmp_path / "Q2012034233000.L2_SCI_V5.0.cap", variables), "aquarius-l2-jpl-v5")
    assert pixels.sss.tolist() == [35, 35]
    np.testing.assert_array_equal(pixels.time, when("2012-02-03T23:53:20", "2012-02-04T00:01"))


@pytest.mark.parametrize(
    ("key", "count"), [("smos-l3-cmems-v334-l2q", 7), ("smos-l3-cmems-v331-l2q-noflag", 11)]
)
def test_l2q_is_a_grid_with_a_time_for_each_node(tmp_path, key, count):
    variables = {
        **axes(),
        **time_axis("2020-01-01"),
        "Sea_Surface_Salinity": ("time lat lon", PACKED[0][None], PACKED[1]),
        "Sea_Surface_Salinity_QC": ("time lat lon", (SSS >= 32).astype("i1")[None]),
        "Mean_Acq_Time": ("time lat lon", 7305 + (SSS[None] - 30) / 4, {"units": "dd"}),
    }
    pixels = pixels_of(write(tmp_path / "a.nc", variables), key)
    assert pixels.sss.tolist() == SSS.ravel()[1 : 1 + count].tolist()
    assert (pixels.lat[4], pixels.lon[4], pixels.time[4]) == (0, 11, when("2020-01-01T07:30"))


def test_every_entry_is_described():
    catalog = built_in()
    known = {
        key for file in (SHIPPED / "catalog/references").glob("*.bib") for key in parse_file(file).entries
    }
    for entry in [*catalog.products.values(), *catalog.auxiliary.values()]:
        assert entry.description and set(entry.references) <= known, entry.id
        assert entry.verified or entry.id == "coast", entry.id
    for entry in catalog.products.values():
        assert entry.sensors and entry.provider and (entry.keep_description or not entry.keep), entry.id
    assert len({entry.name for entry in catalog.products.values()}) == len(catalog.products) == 74


def test_periods_and_kinds_agree_with_the_ids():
    for key, entry in built_in().products.items():
        kind = "swath-averaged" if "-l2.5-" in key else "swath" if "-l2" in key else "composite"
        assert entry.kind == kind, key
        for part in key.split("-")[3:]:
            length = {"1m": "1 month", "1w": "7 days", "1d": "1 day"}.get(part)
            if length or (days := part.removesuffix("r").removesuffix("d")).isdigit():
                assert str(entry.period) == (length or f"{days} days"), key
