"""Proposing the catalog keys of an in situ file that no catalog describes."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from reportgen.catalog.insitu import FORMATS, Insitu
from reportgen.errors import InputError
from reportgen.readers.files.containers import members
from reportgen.readers.files.variables import Source
from reportgen.readers.insitu.formats import is_netcdf, read_samples, read_source, recognised_format
from reportgen.readers.insitu.lookup import attribute
from reportgen.readers.insitu.tracks import motions
from reportgen.readers.records import Samples

SampleReader = Callable[[Insitu], Samples]
_FEATURE_TYPES = {
    "profile": "profile",
    "trajectoryprofile": "profile",
    "trajectory": "track",
    "timeseries": "point",
    "timeseriesprofile": "point",
    "point": "point",
}
_ANY_DEPTH_M = 12_000
_FIXED_KM = 10.0  # the watch circle of a deep mooring
_UNDER_WAY_HOURS = 6.0  # the longest usual step of a track


def detect_entry(path: Path) -> dict[str, str]:
    """Give the `format` of a NetCDF or text file by its content, and its `sampling` where that is clear.

    Of an archive, the first member decides.
    """
    for member in members(path):
        if is_netcdf(member):
            with member.open() as source:
                return detect_source_entry(source)
        if member.head.lstrip(b"\xef\xbb\xbf").startswith(b"/* DATA DESCRIPTION"):
            return _entry("pangaea", _sampling_of_data(lambda entry: read_samples(path, entry), "pangaea"))
        break
    if _tried(lambda entry: read_samples(path, entry), "argo", "profile"):
        return _entry("argo", "")
    return _entry("csv", _sampling_of_data(lambda entry: read_samples(path, entry), "csv"))


def detect_source_entry(source: Source) -> dict[str, str]:
    """Do as `detect_entry` does, for a dataset that is already open."""
    reader = recognised_format(source)
    stated = attribute(source, "featureType", "cdm_data_type").lower().replace("-", "")
    declared = reader.sampling or _FEATURE_TYPES.get(stated, "")
    if FORMATS[reader.key] or declared == "profile" or stated == "point":
        return _entry(reader.key, declared)
    # Drifters are often declared as time series, and gliders as trajectories.
    return _entry(
        reader.key, _sampling_of_data(lambda entry: read_source(source, entry), reader.key) or declared
    )


def _entry(name: str, sampling: str) -> dict[str, str]:
    sampling = FORMATS[name] or sampling
    return {"format": name} | ({"sampling": sampling} if sampling else {})


def _tried(read: SampleReader, name: str, sampling: str) -> Samples | None:
    entry = {"id": "file", "name": "File", "format": name, "sampling": sampling, "max_depth_m": _ANY_DEPTH_M}
    try:
        return read(Insitu.model_validate(entry))
    except InputError:
        return None


def _sampling_of_data(read: SampleReader, name: str) -> str:
    """Tell casts by their levels, a mooring by its fixed position, and a track by its short steps."""
    samples, has_levels = _tried(read, name, "profile"), False
    if samples and samples.profiles and len(samples.table):
        pressure = samples.profiles.pressure
        # A ship's intake moves by less than this.
        has_levels = bool(np.median(np.nanmax(pressure, axis=1) - pressure[:, 0]) > 2)
    if not has_levels:
        samples = _tried(read, name, "point")
    if not samples:
        return ""
    found = motions(samples.table)
    # Casts may be repeated at one station for hours, and a ship may lie in port.
    if found and all(
        motion.extent_km == 0 or (motion.extent_km < _FIXED_KM and motion.hours > 7 * 24) for motion in found
    ):
        return "point"
    if has_levels:
        return "profile"
    is_under_way = [motion.step_hours <= _UNDER_WAY_HOURS and not motion.jumps for motion in found]
    return "track" if found and all(is_under_way) else ""
