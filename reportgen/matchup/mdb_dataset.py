"""Pairs as one xarray dataset, for notebooks: from MDB files, or from a table in memory."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from reportgen.catalog.columns import COLUMNS, Column
from reportgen.errors import InputError, UsageError
from reportgen.file_names import open_dataset
from reportgen.matchup.mdb import (
    FORMAT_ATTRIBUTES,
    check_format,
    decoded,
    variable_attributes,
    variable_dimensions,
)
from reportgen.matchup.table import Table, stack

_KEYS = {column.mdb_name: key for key, column in COLUMNS.items()}
_ENCODING = ("_FillValue", "_Encoding", "coordinates", "calendar")
_Descriptions = dict[str, tuple[tuple[str, ...], dict]]  # the dimensions and attributes of each variable


def mdb_dataset(paths: Sequence[Path], *, two_dimensional: bool) -> xr.Dataset:
    """Read MDB files, or folders of them. Profiles and histories are `two_dimensional`."""
    files = [file for path in paths for file in (sorted(path.glob("*.nc")) if path.is_dir() else [path])]
    if not files:
        where = f" in {paths[0]}" if paths else ""
        raise UsageError(f"no match-up file{where}. They are under <output>/mdb/<product>/<insitu>")
    tables: list[Table] = []
    variables: _Descriptions = {}
    for path in files:
        try:
            file = open_dataset(path)
        except OSError as error:
            raise InputError(path, f"cannot be opened: {error.strerror}") from None
        with file:
            check_format(path, attributes := file.__dict__)
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            chosen = {
                n: v for n, v in file.variables.items() if two_dimensional or v.ndim == 1 or v.dtype == "S1"
            }
            tables.append(
                {name: decoded(_KEYS.get(name, name), variable[:]) for name, variable in chosen.items()}
            )
            variables |= {name: (variable.dimensions, variable.__dict__) for name, variable in chosen.items()}
    return _assembled(stack(tables), variables, attributes)


def pairs_dataset(
    pairs: Table, columns: Mapping[str, Column], attributes: Mapping[str, Any], *, two_dimensional: bool
) -> xr.Dataset:
    """Give the dataset that `mdb_dataset` would read, had these pairs been written to an MDB file."""
    table, variables = {}, {}
    for key, column in columns.items():
        if key in pairs and (two_dimensional or pairs[key].ndim == 1):
            table[column.mdb_name] = pairs[key]
            variables[column.mdb_name] = variable_dimensions(key, pairs[key]), variable_attributes(column)
    return _assembled(table, variables, {**FORMAT_ATTRIBUTES, **attributes})


def _assembled(table: Table, variables: _Descriptions, attributes: Mapping[str, Any]) -> xr.Dataset:
    dataset = xr.Dataset(attrs=attributes)
    for name, values in table.items():
        dimensions, described = variables[name]
        dropped = (*_ENCODING, "units") if values.dtype.kind == "M" else _ENCODING
        dataset[name] = (
            dimensions[: values.ndim],
            values,
            {k: v for k, v in described.items() if k not in dropped},
        )
    return dataset.set_coords([COLUMNS[key].mdb_name for key in ("time", "lat", "lon")])
