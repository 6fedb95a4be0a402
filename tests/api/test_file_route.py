"""`collocate` and `statistics` give what a build gives from the same data in files."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import reportgen
from reportgen.api.objects import read_object
from reportgen.readers.insitu import read_samples
from tests.api.objects import assert_same_pairs, maps, samples, saved, study_of, swath
from tests.release.study import skip_the_drawing

OPENINGS = [{}, {"decode_cf": False}, {"chunks": {}, "decode_coords": "all"}]
CASES = [
    ("composite", "point"),
    ("composite", "track"),
    ("composite", "profile"),
    ("swath", "profile"),
    ("swath", "point"),
    ("swath-averaged", "track"),
]


@pytest.fixture(autouse=True)
def in_one_process(monkeypatch):
    skip_the_drawing(monkeypatch)


@pytest.mark.parametrize(("kind", "sampling"), CASES)
def test_pairs_and_statistics_equal_those_of_files(kind, sampling, tmp_path):
    rng = np.random.default_rng(CASES.index((kind, sampling)))
    paths = saved(
        tmp_path, [maps(rng)] if kind == "composite" else [swath(rng, day) for day in (1, 5.5, 6, 9)]
    )
    frame = samples(rng, sampling)
    (tmp_path / "samples").mkdir()
    frame.to_csv(tmp_path / "samples/all.csv", index=False)
    keys = {"resolution_km": int(rng.integers(40, 90)), "keep": "qc == 0", "fields": {"land": {}}}
    period = {"period": "1 day"} if kind == "composite" else {}
    study = study_of(tmp_path, {"kind": kind, **keys, **period}, {"format": "csv", "sampling": sampling})
    expected, before = study.pairs("satellite", "samples", profiles=True), frame.copy()
    assert expected.sizes["pair"] > 8
    assert ("SSS_FILTERED" in expected, "MLD" in expected) == (sampling == "track", sampling == "profile")

    keys |= {"sampling": sampling, "profiles": True, "kind": kind if kind == "swath-averaged" else None}
    for opening in OPENINGS:
        pairs = reportgen.collocate([xr.open_dataset(path, **opening) for path in paths], frame, **keys)
        assert_same_pairs(pairs, expected)
    pd.testing.assert_frame_equal(frame, before)
    table = study.stats("satellite", "samples", "globe")
    pd.testing.assert_frame_equal(reportgen.statistics(pairs), table, check_exact=True)

    north = study.stats("satellite", "samples", bounds=(-180, 0, 180, 90))
    pairs = pairs.drop_dims("level", errors="ignore")
    inside = pairs["LATITUDE"] >= 0
    rows = pairs.to_dataframe()[inside.values].sample(frac=1, random_state=0)
    for subset in (
        pairs.isel(pair=inside),
        pairs.where(inside),
        pairs.where(inside, drop=True),
        rows,
        rows.set_index("DATE").astype({"PLATFORM_NUMBER": "category"}),
    ):
        pd.testing.assert_frame_equal(reportgen.statistics(subset), north)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_real_argo_profiles_equal_those_of_files(real_data, tmp_path):
    path = real_data / "insitu/argo_geo/20240927_prof.nc"
    (tmp_path / "samples").mkdir()
    shutil.copy(path, tmp_path / "samples")
    axes = {"time": pd.to_datetime(["2024-09-16"]), "lat": np.arange(-89, 90, 2), "lon": np.arange(0, 360, 2)}
    field = xr.DataArray(np.random.default_rng(0).normal(35, 1, (1, 90, 180)).astype("f4"), axes, name="sss")
    (tmp_path / "satellite").mkdir()
    field.to_netcdf(tmp_path / "satellite/map.nc")
    keys = {"resolution_km": 250, "period": "1 month"}
    study = study_of(tmp_path, {"kind": "composite", **keys}, {"format": "argo"})
    pairs = reportgen.collocate(field, xr.open_dataset(path), **keys)
    assert_same_pairs(pairs, study.pairs("satellite", "samples"))
    pd.testing.assert_frame_equal(
        reportgen.statistics(pairs.where(pairs["SSS"] > 0), reference="DM"),
        study.stats("satellite", "samples", "globe", reference="DM"),
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        "insitu/argo_erddap_nc/ArgoFloats_60W-57.5W_40N-42.5N_0-20dbar.nc",
        "insitu/gtmba_mooring/sss0n110w_dy.cdf",
        "insitu/samos/WCX7445_20111009v30001.nc",
        "more/insitu/argo_csv/argo_data.csv",
    ],
)
def test_real_samples_read_as_their_files_do(real_data, name):
    path = real_data / name
    opened = pd.read_csv(path) if path.suffix == ".csv" else xr.open_dataset(path)
    found, dataset = read_object(opened, {"sampling": "point", "variables": None}, None)
    expected = read_samples(path, dataset)
    assert len(found.table) > 20
    pd.testing.assert_frame_equal(found.table, expected.table, check_exact=True)
    assert found.dropped == expected.dropped
