"""Finding a file's variables: by the catalog's names, or else by CF conventions and usual names."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reportgen.catalog.gridded import Gridded
from reportgen.errors import InputError
from reportgen.readers.files.variables import Source, Variable

_MOST_LISTED = 80


class _Signs(NamedTuple):
    names: tuple[str, ...]
    standard_names: tuple[str, ...]
    has_units: Callable[[str], bool] = lambda units: False


_ROLES = {
    "sss": _Signs(
        ("sss", "sea_surface_salinity", "salinity", "psal", "sos"),
        ("sea_surface_salinity", "sea_water_practical_salinity", "sea_water_salinity"),
    ),
    "sst": _Signs(
        ("sst", "sea_surface_temperature", "anc_sst", "surtep", "anc_surface_temp"),
        ("sea_surface_temperature", "sea_surface_foundation_temperature"),
    ),
    "lat": _Signs(
        ("lat", "latitude", "nav_lat"),
        ("latitude",),
        lambda units: "degree" in units and units.endswith(("north", "_n")),
    ),
    "lon": _Signs(
        ("lon", "longitude", "nav_lon"),
        ("longitude",),
        lambda units: "degree" in units and units.endswith(("east", "_e")),
    ),
    "time": _Signs(("time", "valid_time"), ("time",), lambda units: " since " in units),
}


def by_name(source: Source, names: Sequence[str]) -> Variable | None:
    """The first of `names` in the file. Case and group may be left aside where only one variable fits."""
    for name in (name.lstrip("/") for name in names):
        if name in source.variables:
            return source.variables[name]
        fitting = [v for key, v in source.variables.items() if name.lower() in (key.lower(), _bare(key))]
        if len(fitting) == 1:
            return fitting[0]
    return None


def require(source: Source, entry: Gridded, role: str, beside: Variable | None = None) -> Variable:
    """Like `find`, but a variable that is absent is an error."""
    if variable := find(source, entry, role, beside):
        return variable
    if role not in _ROLES:
        raise absent(source, entry, f"`keep` uses '{role}', which is not in the file", "`keep`")
    raise absent(source, entry, f"cannot tell which variable is {role}", f"`variables: {{{role}: NAME}}`")


def find(source: Source, entry: Gridded, role: str, beside: Variable | None = None) -> Variable | None:
    """The variable for `role`. One that the catalog names must exist; a guess must lie along `beside`."""
    if names := entry.variables.get(role):
        if variable := by_name(source, names):
            return variable
        raise absent(source, entry, f"there is no variable {either(names)}", f"`variables: {{{role}: NAME}}`")
    if role not in _ROLES:
        return by_name(source, [role])
    candidates = _candidates(source, role, beside)
    if role == "time":
        return _time_among(candidates, entry, beside)
    named = _with_usual_name(candidates, role)
    return _only(named) or _only(_declared(candidates, beside)) or _only(candidates)


def _candidates(source: Source, role: str, beside: Variable | None) -> list[Variable]:
    fitting = [v for v in source.variables.values() if beside is None or _lies_along(v, beside)]
    named = _with_usual_name(fitting, role)
    if len(named) == 1 and role != "time":
        return named  # reading every variable's attributes is slow
    return [v for v in fitting if v in named or _is_marked(v, _ROLES[role])]


def _time_among(candidates: list[Variable], entry: Gridded, beside: Variable | None) -> Variable | None:
    """A file may have a reference time, a time for each step or row, and a time for each pixel."""
    if entry.reads_maps:
        candidates = [v for v in candidates if varying_axes(v) <= 1]
    varying = [v for v in candidates if varying_axes(v)] or candidates
    found = _only(varying) or _only(_with_usual_name(varying, "time")) or _only(_declared(varying, beside))
    if varying and not found:
        cause = f"the time could be {either([v.name for v in varying])}"
        raise absent(varying[0].source, entry, cause, "`variables: {time: NAME}`")
    return found


def varying_axes(variable: Variable) -> int:
    return sum(size > 1 for size in variable.shape)


def _with_usual_name(variables: list[Variable], role: str) -> list[Variable]:
    return [v for v in variables if _bare(v.name) in _ROLES[role].names]


def _declared(variables: list[Variable], beside: Variable | None) -> list[Variable]:
    """Those that CF makes coordinates of `beside`."""
    listed = str(beside.attrs.get("coordinates", "")).split() if beside else []
    return [v for v in variables if v.name in listed or v.dims == (v.name,)]


def _only(variables: list[Variable]) -> Variable | None:
    return variables[0] if len(variables) == 1 else None


def _is_marked(variable: Variable, signs: _Signs) -> bool:
    if _bare(variable.name).endswith(("bnds", "bounds")):
        return False
    return str(variable.attrs.get("standard_name")) in signs.standard_names or signs.has_units(
        variable.units.lower()
    )


def _bare(name: str) -> str:
    return name.rpartition("/")[2].lower()


def either(names: Sequence[str]) -> str:
    return " or ".join(f"'{name}'" for name in names)


def absent(source: Source, entry: Gridded, cause: str, key: str) -> InputError:
    """A file that disagrees with its entry: what it has instead, and the key to set."""
    names = list(source.variables)
    found = ", ".join(names[:_MOST_LISTED]) or "none"
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return source.error(
        f"{cause}. Variables found: {found}{more}. Set {key} in the catalog entry '{entry.id}'"
    )


def axes_along(variable: Variable, main: Variable) -> list[int | None]:
    """For each axis of `variable`, the same axis of `main`, or None if `main` does not have it."""
    if variable.shape == main.shape and (variable.dims == main.dims or _is_unnamed(variable)):
        return list(range(len(main.shape)))
    sizes = list(zip(main.dims, main.shape, strict=True))
    own = list(zip(variable.dims, variable.shape, strict=True))
    if not _is_unnamed(variable) and not _is_unnamed(main) and set(own) & set(sizes):
        return [sizes.index(axis) if axis in sizes else None for axis in own]
    # HDF5 axes have no names, and some writers name each variable's axes apart: only lengths can tell.
    if variable.shape[: len(main.shape)] == main.shape:
        return [*range(len(main.shape)), *[None] * (len(variable.shape) - len(main.shape))]
    return [main.shape.index(size) if main.shape.count(size) == 1 else None for size in variable.shape]


def _is_unnamed(variable: Variable) -> bool:
    return any(dim.startswith(("phony_dim_", "dim_")) for dim in variable.dims)


def _lies_along(variable: Variable, main: Variable) -> bool:
    axes = zip(axes_along(variable, main), variable.shape, strict=True)
    return variable is not main and all(axis is not None or size == 1 for axis, size in axes)


def misfit(variable: Variable, main: Variable) -> InputError:
    first, second = (
        f"'{v.name}' ({', '.join(f'{dim} {size}' for dim, size in zip(v.dims, v.shape, strict=True))})"
        for v in (variable, main)
    )
    return main.source.error(
        f"the axes of {first} do not fit those of {second}. Name another under `variables`"
    )
