"""Short ways to write and read a made-up NetCDF record."""

import numpy as np

from reportgen.readers.insitu import read_samples
from tests.readers.insitu.samples import DAYS, NOON_JULD, dataset, write_netcdf


def record(count, minutes=1):
    """Time and position of a platform that moves slowly north."""
    return {
        "time": ("obs", NOON_JULD + np.arange(count) * minutes / 1440, DAYS),
        "lat": ("obs", 10 + np.arange(count) / 1000),
        "lon": ("obs", [-30.0] * count),
    }


def read(folder, variables, /, attributes=None, format="cf", **keys):
    return read_samples(write_netcdf(folder / "file.nc", attributes, **variables), dataset(format, **keys))


def serving(samples, role):
    return [each.variable for each in samples.reading.of_role(role)]


def only_warning(samples):
    [warning] = samples.reading.warnings
    return warning
