"""Which level of a vertical axis is read: the surface, a given depth, or the one that the catalog counts."""

import re
from typing import NamedTuple

import numpy as np

from reportgen.catalog.gridded import Gridded
from reportgen.readers.conventions import units
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded import lookup
from reportgen.readers.reading import Assignment, Evidence, Role

_NAMES = re.compile(r"depth[tuvw]?|o?lev(el)?|zlev|z_?[tl]?|altitude|pres(sure)?|st_ocean|nav_lev")
_ROMS_LEVELS = ("s_rho", "s_w")  # counted from the sea floor
_STRETCHED_NAMES = (*_ROMS_LEVELS, "sc_r", "sc_w", "sigma", "siglay")
_STRETCHED = re.compile(r"ocean_(s|sigma|sigma_z|double_sigma)_coordinate")
_SURFACE_METRES = 10.0
_SURFACE_SHARE = 0.25  # of the water column
_SETTLE = "Set `level` to the index of the surface: 0 for the first level, -1 for the last."


class Level(NamedTuple):
    position: int  # along the axis
    assignment: Assignment
    warnings: tuple[str, ...] = ()


def choose_level(main: Variable, axis: int, entry: Gridded, depth: float | None) -> Level | None:
    """Choose the level to read along one axis of `main`. Return None if the axis is not vertical."""
    dim = main.dims[axis]
    along = [
        variable
        for variable in main.source.variables.values()
        if len(variable.shape) == 1 and lookup.axes_along(variable, main) == [axis] and _is_vertical(variable)
    ]
    if not along and dim not in _ROMS_LEVELS:
        return None
    if entry.level is not None:
        return counted_level(main, axis, entry)
    measured = [variable for variable in along if not _is_index(variable)]
    if measured and not _is_stretched(measured[0]):
        return _by_depth(measured[0], entry, depth)
    if depth and (measured or dim in _ROMS_LEVELS):
        raise main.source.error(
            f"the levels of '{dim}' follow the sea floor, so none lies at {depth:g} m. "
            f"Set `level` in the catalog entry '{entry.id}'"
        )
    if measured:
        return _by_share_of_column(measured[0])
    if dim in _ROMS_LEVELS:
        return Level(
            -1, Assignment(Role.VERTICAL, dim, Evidence.STANDARD, detail="the last level, as in ROMS")
        )
    return _by_depth(along[0], entry, depth)


def counted_level(main: Variable, axis: int, entry: Gridded) -> Level:
    """Take the level that the entry's `level` key gives."""
    dim, size, level = main.dims[axis], main.shape[axis], entry.level or 0
    if not -size <= level < size:
        raise main.source.error(
            f"'{dim}' has {size} level(s), counted from 0. Correct `level` in the catalog entry '{entry.id}'"
        )
    return Level(level, Assignment(Role.VERTICAL, dim, Evidence.CATALOG, detail=f"level {level}"))


def scalar_level(main: Variable, entry: Gridded) -> Level | None:
    """Describe the one depth that is left as a scalar coordinate when a level is cut from a file."""
    for name in str(main.attrs.get("coordinates", "")).split():
        variable = main.source.variables.get(name)
        if variable and not variable.shape and _is_vertical(variable) and entry.level is None:
            return (
                _by_share_of_column(variable) if _is_stretched(variable) else _by_depth(variable, entry, None)
            )
    return None


def _is_vertical(variable: Variable) -> bool:
    name = lookup.bare_name(variable)
    is_named = bool(_NAMES.fullmatch(name)) or name in _STRETCHED_NAMES
    return not variable.is_text and (is_named or _is_declared(variable))


def _is_declared(variable: Variable) -> bool:
    attrs, standard_name = variable.attrs, lookup.standard_name(variable)
    is_marked = "positive" in attrs or "Z" in (str(attrs.get("axis")), str(attrs.get("cartesian_axis")))
    return is_marked or standard_name == "depth" or bool(_STRETCHED.match(standard_name))


def _is_stretched(variable: Variable) -> bool:
    """Tell whether the coordinate is a share of the water column, as s and sigma levels are."""
    return bool(_STRETCHED.match(lookup.standard_name(variable))) or variable.name in _STRETCHED_NAMES


def _is_index(variable: Variable) -> bool:
    """Tell whether the coordinate only numbers the levels."""
    values = variable.values()
    return _metres(variable) is None and values.size > 1 and bool((np.diff(values) == 1).all())


def _metres(variable: Variable) -> np.ndarray | None:
    values = np.abs(np.ravel(variable.values()))
    if variable.units.lower() in ("dbar", "decibar", "decibars", "db"):
        return values
    if variable.units and units.can_convert(variable.units, "m"):
        return units.convert(values, variable.units, "m")
    return values if not variable.units and lookup.bare_name(variable).startswith("depth") else None


def _assignment(variable: Variable, detail: str) -> Assignment:
    evidence = Evidence.DECLARED if _is_declared(variable) else Evidence.NAME
    return Assignment(Role.VERTICAL, variable.name, evidence, variable.units, detail)


def _by_depth(variable: Variable, entry: Gridded, depth: float | None) -> Level:
    metres = _metres(variable)
    levels = np.nan_to_num(np.abs(np.ravel(variable.values())) if metres is None else metres, nan=np.inf)
    level = int(np.argmin(np.abs(levels - (depth or 0))))
    if depth is not None and abs(levels[level] - depth) > max(1, depth / 10):
        raise variable.source.error(
            f"there is no level at {depth:g} m; the nearest is at {levels[level]:g} m. "
            f"Set `depth` in the catalog entry '{entry.id}'"
        )
    found = Level(
        level, _assignment(variable, f"the level at {depth:g} m" if depth else "the shallowest level")
    )
    if metres is None and levels.size > 1 and not entry.is_built_in:
        doubt = f"The units of the vertical axis '{variable.name}' are no length. Its lowest value was read."
        return found._replace(warnings=(f"{doubt} {_SETTLE}",))
    if metres is not None and levels[level] > _SURFACE_METRES and entry.needs_surface:
        return found._replace(warnings=(_too_deep(variable),))
    return found


def _by_share_of_column(variable: Variable) -> Level:
    """CF puts the surface at 0 and the floor at -1. Some models count up from the floor, from 0 to 1."""
    values = np.ravel(variable.values())
    from_floor = str(variable.attrs.get("positive")).lower() == "up" and (values >= 0).all() and values.any()
    below_surface = np.nan_to_num(np.abs(1 - values if from_floor else values), nan=np.inf)
    level = int(np.argmin(below_surface))
    warnings = (_too_deep(variable),) if below_surface[level] > _SURFACE_SHARE else ()
    return Level(level, _assignment(variable, "the top terrain-following level"), warnings)


def _too_deep(variable: Variable) -> str:
    return (
        f"The shallowest level of '{variable.name}' lies well below the surface, and was read all the same. "
        "Use files that have the surface, or set `level` to the index of the level that you mean."
    )
