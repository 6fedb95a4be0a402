"""Finding a NetCDF file's variables and attributes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from reportgen.catalog.insitu import Insitu, TableOptions
from reportgen.errors import InputError
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded.lookup import by_name
from reportgen.readers.tables.table import not_found


def attribute(source: Source, *names: str) -> str:
    """Read the first of these global attributes that says something, whatever its case."""
    attrs = {key.lower(): value for key, value in source.attrs.items()}
    values = (str(attrs.get(name.lower(), "")).strip() for name in names)
    return next((value for value in values if value.lower() not in ("", "na", "n/a", "none", "unknown")), "")


def present(source: Source, names: Iterable[str]) -> list[Variable]:
    """List those of these variables that the file has, in this order, whatever their case."""
    return list(dict.fromkeys(filter(None, (by_name(source, [name]) for name in names))))


def candidates(source: Source, options: TableOptions, key: str, usual: Iterable[str]) -> list[Variable]:
    """Find the variable that the catalog names for a key, or else those of a usual name."""
    if key in options.variables:
        named = present(source, options.variables[key])
        if options.variables[key] and not named:
            raise missing(source, options, key)
        return named[:1]
    return [
        variable for variable in present(source, usual) if "air" not in standard_name(variable).split("_")
    ]


def standard_name(variable: Variable) -> str:
    return str(variable.attrs.get("standard_name", "")).strip()


def constant(source: Source, name: str, value: Any, attrs: Mapping[str, Any] | None = None) -> Variable:
    """Wrap one value as a variable without dimensions."""
    return Variable(source, name, (), np.array(value), lambda: attrs or {})


def missing(source: Source, options: TableOptions, key: str) -> InputError:
    return source.error(not_found(key, options.variables.get(key, ()), list(source.variables), "variable"))


def foreign(source: Source, dataset: Insitu, absent: str) -> InputError:
    return source.error(
        f"this is not a file of format {dataset.format}: it has no {absent}. Its variables are: "
        f"{', '.join(list(source.variables)[:60])}. Correct `format`, or leave it out of `files`"
    )


def times_of(variable: Variable, options: TableOptions) -> np.ndarray:
    return variable.times(units=None if "since" in variable.units.lower() else options.time_units)


def degrees_of(variable: Variable) -> np.ndarray:
    """Read a latitude or a longitude as degrees north or east, also from radians and from degrees south or west."""
    values, units = variable.values(), variable.units.lower()
    if units in ("rad", "radian", "radians"):
        return np.asarray(np.degrees(values))
    # With a minus sign, or beyond 180, such units only name the hemisphere of an ordinary coordinate.
    is_reversed = re.fullmatch(r"deg(rees?)?[ _]?(w|west|s|south)", units)
    return -values if is_reversed and not ((values < 0) | (values > 180)).any() else values


def names_of(variable: Variable) -> np.ndarray:
    """Read identifiers as text, whether they are stored as text or as numbers. Missing ones are empty."""
    if variable.is_text:
        return variable.text()
    stored = variable.raw()
    distinct, codes = np.unique(stored, return_inverse=True)
    names = np.array([str(number).removesuffix(".0") for number in distinct.tolist()], dtype=object)
    names[variable.missing(distinct)] = ""
    return names[codes.ravel()].reshape(stored.shape)
