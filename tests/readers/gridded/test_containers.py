import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import netCDF4
import numpy as np
import pytest
import xarray as xr

from reportgen import limits
from reportgen.errors import InputError
from reportgen.readers.files import containers
from reportgen.readers.files.containers import members, sources
from tests.readers.gridded.files import SSS, axes, write

SIDE_FILES = {
    "README.txt": b"Hello",
    "a.HDR": b"<x/>",
    "__MACOSX/._a.nc": b"\0\5",
    "a.nc.md5": b"",
    "i.html": b"<html>",
}
CLASSIC = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"]


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


WRAPPINGS = {
    "none": bytes,
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"d/a.nc": data, **SIDE_FILES}),
    "tar": lambda data: tarred({"./a.nc": data, **SIDE_FILES}),
    "nested": lambda data: gzip.compress(tarred({"in.zip": zipped({"a.bz2": bz2.compress(data)})})),
}


def content(folder, format="NETCDF4"):
    return write(folder / "plain.nc", {**axes(), "sss": ("lat lon", SSS)}, format=format).read_bytes()


def salinities(path, data=None):
    if data is not None:
        path.write_bytes(data)
    return [source.variables["sss"].values().tolist() for source in sources(path)]


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("wrapping", WRAPPINGS)
@pytest.mark.parametrize("in_memory", [10**9, 10])
def test_wrapping_is_told_by_content(tmp_path, monkeypatch, format, wrapping, in_memory):
    monkeypatch.setattr(containers, "_IN_MEMORY_BYTES", in_memory)
    data = WRAPPINGS[wrapping](content(tmp_path, format))
    assert salinities(tmp_path / "été [1].bz2", data) == [SSS.tolist()]


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("wrapping", WRAPPINGS)
def test_a_truncated_download_is_named(tmp_path, format, wrapping):
    data = WRAPPINGS[wrapping](content(tmp_path, format))
    with pytest.raises(InputError, match=r"cut\.nc: .*truncated"):
        salinities(tmp_path / "cut.nc", data[: len(data.rstrip(b"\0")) // 2])


@pytest.mark.parametrize("format", CLASSIC)
@pytest.mark.parametrize("record_variables", [0, 1, 2])
def test_netcdf3_is_refused_if_one_value_is_missing(tmp_path, format, record_variables):
    with netCDF4.Dataset(path := tmp_path / "a.nc", "w", format=format) as dataset:
        dataset.title = "odd"
        dataset.createDimension("time", None if record_variables else 5)
        dataset.createDimension("x", 3)
        for name in ["other", "sss"][record_variables == 1 :]:
            dataset.createVariable(name, "i2", ("time", "x"))[:5] = 257
    assert salinities(path) == [[[257] * 3] * 5]
    end = (data := path.read_bytes()).rindex(b"\1\1") + 2
    for length in (end - 1, 30, 5):
        with pytest.raises(InputError, match="truncated"):
            salinities(path, data[:length])


@pytest.mark.parametrize("pack", [tarred, zipped])
def test_every_dataset_of_an_archive_is_read(tmp_path, pack):
    data = pack({"a.nc": content(tmp_path), "b.nc": content(tmp_path, "NETCDF3_CLASSIC"), "notes": b"Hello"})
    assert salinities(tmp_path / "both", data) == [SSS.tolist()] * 2


def test_a_tar_cut_between_members_is_not_taken_for_a_shorter_one(tmp_path):
    data = tarred({"a.nc": content(tmp_path), "b.nc": content(tmp_path)})
    with pytest.raises(InputError, match="truncated"):
        salinities(tmp_path / "a.tar", data[: data.index(b"b.nc")])


def test_damage_that_only_shows_on_reading(tmp_path):
    noise = np.random.default_rng(0).random((200, 200))
    data = write(tmp_path / "a.nc", {"sss": ("y x", noise)}, compress=True).read_bytes()
    with pytest.raises(InputError, match=r"cannot read 'sss'.*damaged"):
        salinities(tmp_path / "a.nc", data[:100_000] + bytes(1000) + data[101_000:])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (gzip.compress(b"", mtime=0), "empty"),
        (b"\n<!DOCTYPE html><html>Log in", "web page"),
        (b'<?xml version="1.0"?>\n<Error><Code>AccessDenied', "web page"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"GRIB\0\0\0\2", "GRIB"),
        (b"lat,lon\n1,2\n", "not NetCDF"),
        (zipped(SIDE_FILES), "no data file"),
        (zipped({"a.nc": b"Not found"}), "in a.nc: this is not NetCDF"),
    ],
)
def test_a_foreign_file_is_named_with_its_cause(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        salinities(tmp_path / "download.nc", data)


def test_an_absent_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="cannot open"):
        salinities(tmp_path / "gone.nc")
    with pytest.raises(InputError, match="folder"):
        salinities(tmp_path)


def test_members_come_in_order_of_name_and_never_reach_the_disk(tmp_path):
    (path := tmp_path / "a.tar").write_bytes(tarred({"z.csv": b"z", "sub/b.csv": b"b"}))
    found = [(member.name, member.path, member.is_dataset, member.read_bytes()) for member in members(path)]
    assert found == [("sub/b.csv", path, False, b"b"), ("z.csv", path, False, b"z")]
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("wrapping", ["gzip", "zip", "nested"])
def test_the_limit_on_unpacked_size(tmp_path, monkeypatch, wrapping):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 50_000)
    with pytest.raises(InputError, match="limit of 50,000 bytes"):
        salinities(tmp_path / "big", WRAPPINGS[wrapping](bytes(100_000)))


def test_the_limit_on_nesting(tmp_path):
    data = content(tmp_path)
    for _ in range(12):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="nested"):
        salinities(tmp_path / "deep", data)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr_as_a_folder_and_zipped(tmp_path, version):
    pytest.importorskip("zarr")
    dataset = xr.Dataset({"sss": ("x", [35.0, np.nan])})
    dataset.to_zarr(
        folder := tmp_path / "a.zarr", zarr_format=version, encoding={"sss": {"_FillValue": -9.0}}
    )
    files = {
        str(path.relative_to(tmp_path)): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
    for found in (salinities(folder), salinities(tmp_path / "a.zip", zipped(files))):
        np.testing.assert_array_equal(found, [[35, np.nan]])
