"""Small simulated files, written exactly as given, and catalog entries to read them with."""

from functools import cache

import netCDF4
import numpy as np

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.loading import load_catalog
from reportgen.catalog.products import Product
from reportgen.readers.auxiliary import scan as scan_auxiliary
from reportgen.readers.satellite import read_composites, scan

LAT, LON = np.array([-1.0, 0.0, 1.0]), np.array([10.0, 11.0, 12.0, 13.0])
SSS = (30 + np.arange(12).reshape(3, 4) / 4).astype("f4")

built_in = cache(load_catalog)


def write(path, variables, attrs=None, format="NETCDF4", compress=False):
    """`variables` maps a name, or `group/name`, to (dimensions, stored numbers[, attributes])."""
    with netCDF4.Dataset(path, "w", format=format) as dataset:
        dataset.setncatts(attrs or {})
        for name, (dims, data, *more) in variables.items():
            data, own = np.asarray(data), dict(*more)
            folder, _, name = name.rpartition("/")
            group = dataset.createGroup(folder) if folder else dataset
            for dim, size in zip(dims.split(), data.shape, strict=True):
                if dim not in group.dimensions:
                    group.createDimension(dim, size)
            fill = own.pop("_FillValue", None)
            variable = group.createVariable(name, data.dtype, dims.split(), fill_value=fill, zlib=compress)
            variable.set_auto_maskandscale(False)
            variable.setncatts(own)
            variable[...] = data
    return path


def axes(lat=LAT, lon=LON, names="lat lon"):
    return {name: (name, values) for name, values in zip(names.split(), (lat, lon), strict=True)}


def when(*texts):
    times = np.array(texts, dtype="datetime64[ms]")
    return times[0] if len(texts) == 1 else times


def counts(times, units):
    unit, _, epoch = units.partition(" since ")
    length = np.timedelta64({"days": 86_400, "hours": 3600, "seconds": 1}[unit], "s")
    return (np.array(times, dtype="datetime64[ms]") - np.datetime64(epoch)) / length


def time_axis(*times, units="days since 1970-01-01", name="time", **attrs):
    return {name: (name, counts(times, units), {"units": units, **attrs})}


def product(base=None, **keys):
    own = {"id": "mine", "name": "Mine", "kind": "composite", "resolution_km": 50, "period": "8 days"}
    return Product(**(dict(built_in().products[base]) if base else own) | keys)


def auxiliary(base=None, **keys):
    return Auxiliary(**(dict(built_in().auxiliary[base]) if base else {"id": "mine", "name": "Mine"}) | keys)


def maps(path, entry):
    return list(read_composites(path, entry, lambda period: True))


def warnings_of(path, entry):
    return "\n".join((scan if isinstance(entry, Product) else scan_auxiliary)(path, entry).reading.warnings)
