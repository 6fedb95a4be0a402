"""File names that need care: those that are not UTF-8, and on Windows those that are not ASCII.

Old archives and Windows shares leave names that are not UTF-8, whose bytes Python holds as surrogates. On Windows
the NetCDF library misreads accented names, so it is given the short (8.3) name, or else the file's content.
"""

import ctypes
import mmap
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

import netCDF4

_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


def readable(text: str) -> str:
    """Turn a name's stray bytes into Western letters, so that it can be stored and shown."""
    return _STRAY_BYTES.sub(
        lambda run: run[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    )


def open_dataset(path: Path) -> netCDF4.Dataset:
    """Open a NetCDF file for reading, whatever its name."""
    if (name := _library_name(path)) is None:
        with path.open("rb") as file:
            is_empty = not path.stat().st_size  # an empty file cannot be mapped
            content = b"\0" if is_empty else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return netCDF4.Dataset("mapped", memory=content)
    try:
        return netCDF4.Dataset(name, encoding="latin-1")
    except UnicodeDecodeError:  # met by the library while it words its own error
        raise OSError(0, "the NetCDF library cannot open it") from None


@contextmanager
def new_dataset(
    path: Path, file_format: Literal["NETCDF4", "NETCDF3_CLASSIC"] = "NETCDF4"
) -> Iterator[netCDF4.Dataset]:
    """Create a NetCDF file, whatever its name."""
    path.touch()  # only a file that exists has a short name
    if (name := _library_name(path)) is not None:
        with netCDF4.Dataset(name, "w", format=file_format, encoding="latin-1") as dataset:
            yield dataset
        return
    dataset = netCDF4.Dataset("new", "w", format=file_format, memory=0)
    try:
        yield dataset
    finally:
        content = dataset.close()
    path.write_bytes(content)


def _library_name(path: Path) -> str | None:
    """Give a name by which the library finds a file, as bytes in Latin-1; None if there is none."""
    if not _is_windows():
        return os.fsencode(path).decode("latin-1")
    name = str(path.absolute())
    name = name if name.isascii() else _short_name(name)
    return name if name and name.isascii() else None


def _is_windows() -> bool:
    return sys.platform == "win32"


def _short_name(name: str) -> str:
    """Ask Windows for a path's 8.3 form. It gives the long one on a disk that keeps no short names."""
    buffer = ctypes.create_unicode_buffer(32_768)
    ctypes.windll.kernel32.GetShortPathNameW(name, buffer, len(buffer))  # type: ignore[attr-defined]
    return buffer.value
