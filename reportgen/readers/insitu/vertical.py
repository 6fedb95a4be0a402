"""Choosing the vertical coordinate of a NetCDF file, with its unit and its direction."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.choosing import Choice, ranked
from reportgen.readers.insitu.flag_rules import is_flag
from reportgen.readers.insitu.lookup import standard_name
from reportgen.readers.insitu.quantities import (
    AIR_PRESSURES_HPA,
    DECIBARS,
    VerticalScale,
    VerticalUnit,
    usual_unit,
    vertical_unit,
)
from reportgen.readers.insitu.registry import ReadingNotes
from reportgen.readers.insitu.salinity import DEEPEST_SENSOR_M, sensor_depth, stated_metres
from reportgen.readers.reading import Evidence, Role

_OTHER_DEPTH = re.compile(r"sea.?(floor|bed)|bottom|btm|bathym|sounder|sounding|mixed.?layer|mld|secchi")
_HEIGHT = re.compile(r"alt(itude)?|height(_above_mean_sea_level)?")
_DEPTH_WORD = re.compile(r"(?i)depth|profondeur|profundidad|tiefe|immersion")
_SENSOR_DEPTH = re.compile(
    r"(?i)^depth$|(sensor|instrument|sampl\w+|measurement) depth|depth of (the )?(sens|instr|sampl|meas)"
)
_DEPTH_ATTRIBUTES = (
    "instrument_nominal_depth",
    "instrument_depth",
    "sensor_depth",
    "geospatial_vertical_min",
)
_AWASH_M = 2  # a sensor at the surface can read this far above it
_DIVE_DBAR = 50  # no pump on board reaches this


class Vertical(NamedTuple):
    variable: Variable
    evidence: Evidence
    scale: VerticalScale
    values: np.ndarray  # as the file lays them out, in m or dbar, positive down

    @property
    def unit(self) -> VerticalUnit:
        return self.scale.unit


def choose_vertical(
    align: Alignment,
    dataset: Insitu,
    standard: Mapping[str, Sequence[str]],
    notes: ReadingNotes,
    is_ship: bool,
) -> Vertical | None:
    """Choose the depth or the pressure of the samples, whichever is given more often."""
    keys = [key for key in ("depth", "pressure") if dataset.variables.get(key)] or ["depth", "pressure"]
    if dataset.variables.get("depth") == () and align.shape[1] == 1 and dataset.sampling != "profile":
        keys = [key for key in keys if key in dataset.variables]
    best = [_best(align, dataset, key, standard.get(key, ())) for key in keys]
    found = [vertical for vertical in best if vertical]
    if len(found) == 2 and found[0].evidence is not Evidence.CATALOG and _lies_below(*found):
        del found[0]
    if dataset.sampling == "track" and align.shape[1] == 1:
        found = _on_track(found, align, dataset, notes, is_ship)
    chosen = max(
        found, key=lambda each: np.isfinite(each.values).sum() / max(each.values.size, 1), default=None
    )
    if chosen:
        _note(chosen, dataset, notes, is_ship)
    elif not is_ship and not any(best) and not dataset.variables.keys() & {"depth", "pressure"}:
        _warn_of_unrecognised(align, dataset, notes)
        _warn_of_stated_depth(align, dataset, notes)
    return chosen


def _best(align: Alignment, dataset: Insitu, key: str, standard: Sequence[str]) -> Vertical | None:
    empty = None
    for choice in ranked(align.source, dataset, key, standard, align.salinity):
        if choice.evidence is Evidence.CATALOG:
            return _interpreted(choice, key)
        variable = choice.variable
        if variable.is_text or _is_another_depth(variable, align) or not align.fits(variable):
            continue
        if align.shape[1] > 1 and not set(variable.dims) & set(align.level_dims):
            continue  # one value for a whole profile
        vertical = _interpreted(choice, key)
        if not np.isfinite(vertical.values).any():
            empty = empty or vertical
        elif not _is_in_the_air(vertical):
            return vertical
    return empty


def _stated_unit(variable: Variable) -> VerticalUnit | None:
    """Read the unit, also where words follow it, as in "meters below the surface"."""
    return vertical_unit(variable.units) or vertical_unit(re.split(r"[\s=,(_]", variable.units)[0])


def _stated_direction(variable: Variable) -> str:
    return str(variable.attrs.get("positive", "")).strip().lower()


def _is_height(variable: Variable) -> bool:
    return bool(_HEIGHT.fullmatch(standard_name(variable) or variable.name.lower()))


def _interpreted(choice: Choice, key: str) -> Vertical:
    variable, values = choice.variable, choice.variable.values()
    is_pressure = key == "pressure" or variable.name.lower().startswith("pres")
    unit = _stated_unit(variable) or usual_unit(is_pressure)
    is_up = True if _is_height(variable) and not unit.is_pressure else None
    if positive := _stated_direction(variable):
        is_up = positive == "up"
    label = f"{variable.name} {variable.attrs.get('long_name', '')} {variable.units}"
    scale = VerticalScale.of(values, unit, label, is_up)
    return Vertical(variable, choice.evidence, scale, scale.downward(values))


def _is_another_depth(variable: Variable, align: Alignment) -> bool:
    """Tell the depth of the sea floor, or of a layer, from that of the samples."""
    if variable.name in align.salinity.dims:
        return False
    label = f"{variable.name} {standard_name(variable)} {variable.attrs.get('long_name', '')}".lower()
    is_water_depth = re.fullmatch(r"water_?depth", variable.name.lower()) and not standard_name(variable)
    return bool(_OTHER_DEPTH.search(label) or is_water_depth)


def _is_in_the_air(vertical: Vertical) -> bool:
    """Tell a barometer, and the height of a mast or of a glider above the sea floor."""
    if not vertical.unit.is_pressure:
        is_named_depth = vertical.variable.name.lower().startswith(("dep", "z"))
        return vertical.scale.positive_up and not is_named_depth and not (vertical.values >= 0).any()
    if (
        standard_name(vertical.variable).startswith("sea_water")
        or _stated_unit(vertical.variable) == DECIBARS
    ):
        return False
    with_air = vertical.scale._replace(is_absolute=False).downward(vertical.variable.values())
    known = with_air[np.isfinite(with_air)]
    hectopascals = known * 100 if _stated_unit(vertical.variable) else known
    low, high = np.percentile(hectopascals, [5, 95])
    return bool(AIR_PRESSURES_HPA[0] < low and high < AIR_PRESSURES_HPA[1])


def _lies_below(depth: Vertical, pressure: Vertical) -> bool:
    """Tell a depth that is the sea floor's, whatever its name: it lies far below the pressures."""
    if depth.values.shape != pressure.values.shape or not pressure.unit.is_pressure:
        return False
    excess = (depth.values - pressure.values)[np.isfinite(depth.values + pressure.values)]
    return excess.size > 0 and bool(np.median(excess) > 10)


def _on_track(
    found: list[Vertical], align: Alignment, dataset: Insitu, notes: ReadingNotes, is_ship: bool
) -> list[Vertical]:
    """Leave out a pressure that may be that of a pump on board."""
    depths = [each for each in found if not each.unit.is_pressure or each.evidence is Evidence.CATALOG]
    if is_ship or any(np.isfinite(each.values).any() for each in depths):
        return depths
    for pressure in found:
        name = pressure.variable.name
        if pressure.unit.is_pressure and (pressure.values > dataset.max_depth_m).any():
            is_coordinate = name in str(align.salinity.attrs.get("coordinates", "")).split()
            dives = (pressure.values > _DIVE_DBAR).any() and _stated_unit(pressure.variable)
            if is_coordinate or dives or pressure.evidence is Evidence.STANDARD:
                return [pressure]
            notes.warn(
                f"'{name}' is not used, and every sample is taken to be at the surface. If it is the sea "
                f"pressure at the sensor, set `variables: {{pressure: {name}}}`; if it is not, set "
                "`variables: {pressure: []}`."
            )
    return depths


def _note(vertical: Vertical, dataset: Insitu, notes: ReadingNotes, is_ship: bool) -> None:
    variable, is_pressure = vertical.variable, vertical.unit.is_pressure
    target = "dbar" if is_pressure else "m"
    details = [
        "pressure" if is_pressure else "height, positive up" if vertical.scale.positive_up else "depth"
    ]
    details += vertical.scale.details
    details += [f"converted to {target}"] * (vertical.unit.factor != 1)
    notes.assign(Role.VERTICAL, variable.name, vertical.evidence, variable.units, ", ".join(details))
    if variable.units and not _stated_unit(variable):
        notes.warn(
            f"The unit '{variable.units}' of '{variable.name}' is not known, and is taken as {target}. If "
            "that is wrong, correct the file's `units`, or name another variable with "
            "`variables: {depth: NAME}`."
        )
    known = vertical.values[np.isfinite(vertical.values)]
    if (
        not is_ship
        and _stated_direction(variable)
        and known.size
        and known.max() <= 0
        and known.min() < -_AWASH_M
    ):
        notes.warn(
            f"By its attribute `positive`, '{variable.name}' puts the samples above the sea, so they are dropped. "
            "Correct the attribute, or name another variable with `variables: {depth: NAME}`."
        )
    if dataset.sampling != "track" or is_ship or is_pressure or not known.size:
        return
    if vertical.evidence is Evidence.NAME and np.median(known) > dataset.max_depth_m:
        notes.warn(
            f"'{variable.name}' is taken as the depth of the samples, and most of them are too deep. If "
            "it is the depth of the sea, set `variables: {depth: []}`; if it is theirs, set "
            f"`variables: {{depth: {variable.name}}}`."
        )


def _warn_of_stated_depth(align: Alignment, dataset: Insitu, notes: ReadingNotes) -> None:
    """Warn of a global attribute that puts a fixed sensor below the surface, where nothing else gives a depth."""
    if dataset.sampling != "point" or sensor_depth(align.salinity, ReadingNotes()) is not None:
        return
    for name in _DEPTH_ATTRIBUTES:
        depth = stated_metres(align.source.attrs.get(name))
        if depth is not None and dataset.max_depth_m < abs(depth) < DEEPEST_SENSOR_M:
            notes.warn(
                f"Every sample is taken to be at the surface, but the attribute '{name}' puts some files deeper "
                "than `max_depth_m`. Leave those out of `files`, or set `variables: {depth: []}` to keep them."
            )
            return


def _warn_of_unrecognised(align: Alignment, dataset: Insitu, notes: ReadingNotes) -> None:
    """Warn of a variable that only looks like a depth or a sea pressure, if it would put samples too deep."""
    for name, variable in align.source.variables.items():
        unit = _stated_unit(variable)
        long_name = str(variable.attrs.get("long_name", ""))
        label = long_name if unit and _SENSOR_DEPTH.search(long_name) else name
        is_depth = _DEPTH_WORD.search(label) and (not variable.units or unit) and not standard_name(variable)
        is_pressure = unit == DECIBARS or re.search(r"(?i)(water|ctd|sea)_?pres", name)
        if not (is_depth or is_pressure) or variable.is_text or is_flag(variable):
            continue
        if _is_another_depth(variable, align) or not align.fits(variable):
            continue
        key = "depth" if is_depth else "pressure"
        if (_interpreted(Choice(variable, Evidence.NAME), key).values > dataset.max_depth_m).any():
            notes.warn(
                f"'{name}' is not used, and every sample is taken to be at the surface. If it is the {key} "
                f"of the samples, set `variables: {{{key}: {name}}}`; if it is not, set "
                f"`variables: {{{key}: []}}`."
            )
