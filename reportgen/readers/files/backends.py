"""NetCDF, HDF5 and Zarr datasets behind one `Source`."""

import base64
import mmap
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4

from reportgen.file_names import open_dataset
from reportgen.readers.files.variables import Source, Variable, member_error


@contextmanager
def open_netcdf(path: Path, name: str, memory: bytes | mmap.mmap | None) -> Iterator[Source]:
    """The file at `path`, or its member held in `memory`."""
    source = Source(path, name, lambda: _attributes(dataset))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about variables of types that no reader asks for
            dataset = (
                open_dataset(path.absolute()) if memory is None else netCDF4.Dataset("member", memory=memory)
            )
    except Exception as error:  # the library has no error type of its own
        cause = getattr(error, "strerror", None) or error
        raise source.error(f"the file is truncated or damaged ({cause}). Fetch it again") from error
    with dataset:
        dataset.set_auto_maskandscale(False)
        dataset.set_auto_chartostring(False)
        source.guarded(partial(_add_group, source, dataset, ""), "its list of variables")
        yield source


def _add_group(source: Source, group: netCDF4.Dataset, prefix: str) -> None:
    for name, stored in group.variables.items():
        variable = Variable(source, prefix + name, stored.dimensions, stored, partial(_attributes, stored))
        source.variables[variable.name] = variable
    for name, child in group.groups.items():
        _add_group(source, child, f"{prefix}{name}/")


def _attributes(holder: Any) -> dict[str, Any]:
    attributes = {}
    for name in holder.ncattrs():
        try:
            attributes[name] = holder.getncattr(name)
        except KeyError:  # an HDF5 type that NetCDF does not have
            continue
    return attributes


def open_zarr(path: Path, name: str, files: dict[str, bytes] | None) -> Source:
    """The folder at `path`, or its unpacked `files`."""
    try:
        import zarr
        from zarr.core.buffer.cpu import Buffer
    except ImportError:
        raise member_error(path, name, "reading Zarr needs the `zarr` extra: pip install zarr") from None

    def add_arrays() -> Any:
        store: Any = path if files is None else {key: Buffer.from_bytes(data) for key, data in files.items()}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about stray files in the folder
            root = zarr.open_group(store, mode="r", use_consolidated=False)
            found = dict(root.members(max_depth=None))
        for key, array in sorted(found.items()):
            if isinstance(array, zarr.Array):
                source.variables[key] = _zarr_variable(source, key, array)
        return root

    source = Source(path, name, lambda: dict(group.attrs))
    group = source.guarded(add_arrays, "its list of variables")
    return source


def _zarr_variable(source: Source, name: str, array: Any) -> Variable:
    attrs = dict(array.attrs)
    dims = attrs.pop("_ARRAY_DIMENSIONS", None) or getattr(array.metadata, "dimension_names", None)
    if array.metadata.zarr_format == 2 and array.metadata.fill_value is not None:
        attrs.setdefault("_FillValue", array.metadata.fill_value)
    elif isinstance(fill := attrs.get("_FillValue"), str) and len(fill) == 12:
        attrs["_FillValue"] = struct.unpack("<d", base64.b64decode(fill))[0]  # as xarray writes floats
    return Variable(source, name, tuple(dims or (f"dim_{size}" for size in array.shape)), array, attrs.copy)
