"""Ranking the variables of a NetCDF file that could serve one role, by the evidence for each."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.insitu.lookup import candidates, present, standard_name
from reportgen.readers.insitu.quantities import vertical_unit
from reportgen.readers.reading import Evidence

USUAL_NAMES = {
    "time": ("TIME", "JULD"),
    "lat": ("LATITUDE", "lat"),
    "lon": ("LONGITUDE", "lon"),
    "sss": ("PSAL", "salinity", "sss", "sal", "SSPS", "PSAL2", "PSAL_ADJUSTED", "salt"),
    "sst": ("TEMP", "temperature", "sst", "SSTP", "SSJT", "TEMP_ADJUSTED"),
    "depth": ("DEPH", "DEPTH", "z", "altitude", "alt", "height"),
    "pressure": ("PRES_REL", "PRES", "pressure"),
}
STANDARD_NAMES = {
    "time": ("time",),
    "lat": ("latitude",),
    "lon": ("longitude",),
    "sss": ("sea_water_practical_salinity", "sea_water_salinity", "sea_surface_salinity"),
    "sst": ("sea_surface_temperature", "sea_water_temperature"),
    "depth": ("depth", "altitude", "height", "height_above_mean_sea_level"),
    "pressure": ("sea_water_pressure_due_to_sea_water", "sea_water_pressure"),
}
_TEOS_SALINITIES = tuple(f"sea_water_{kind}_salinity" for kind in ("absolute", "reference", "preformed"))
_UNITS = {"time": r"\w+ since .*", "lat": r"degrees?_?n(orth)?", "lon": r"degrees?_?e(ast)?"}
_AXES = {"time": "T", "depth": "Z"}
# These often carry the standard name of the quantity that they describe.
_BY_PRODUCT = re.compile(r"(?i)_(std(dev)?|sd|err(or)?|uncertainty|count|min|max|qc|flags?|bnds|bounds)$")
_WATER_TEMPERATURE = re.compile(r"(?i)(water|sea|surface|ctd|tsg|intake)[ _]?temp|^wte?mp|^sst")


class Choice(NamedTuple):
    variable: Variable
    evidence: Evidence


def ranked(
    source: Source, dataset: Insitu, key: str, standard: Sequence[str] = (), beside: Variable | None = None
) -> list[Choice]:
    """List the variables that could serve for a catalog key, best first.

    The catalog's choice stands alone. Then come the names of the format's `standard`, the variables that
    the file declares, with the coordinates of `beside` first, and last the familiar names.
    """
    if key in dataset.variables:
        return [Choice(variable, Evidence.CATALOG) for variable in candidates(source, dataset, key, ())]
    usual = candidates(source, dataset, key, USUAL_NAMES[key])
    own = str(beside.attrs.get("coordinates", "")).split() if beside else []
    axes = beside.dims if beside else ()
    standard_names = (*STANDARD_NAMES[key], *(_TEOS_SALINITIES if key == "sss" else ()))
    if key == "depth":
        usual += present(source, [dim for dim in axes if dim.upper().startswith(("DEP", "Z"))])
    declared = [
        variable
        for variable in source.variables.values()
        if (
            standard_name(variable) in standard_names
            or _shows_itself(variable, key)
            or (variable.name in (*own, *axes) and _is_vertical(variable, key))
        )
        and not _BY_PRODUCT.search(variable.name)
    ]

    def rank(variable: Variable) -> tuple[int, ...]:
        name, is_usual = standard_name(variable), variable in usual
        # A lone value, such as the place of a deployment, does not outweigh a familiar series.
        is_lone = not is_usual and beside is not None and not set(variable.dims) & set(axes)
        return (
            variable.name not in axes,
            variable.name not in own,
            2 if is_lone else variable not in declared,
            usual.index(variable) if is_usual else len(usual),
            standard_names.index(name) if name in standard_names else len(standard_names),
        )

    choices = dict.fromkeys(present(source, standard), Evidence.STANDARD)
    for variable in sorted(dict.fromkeys([*declared, *usual]), key=rank):
        evidence = Evidence.DECLARED if variable in declared else Evidence.NAME
        if variable.name.upper().endswith("_ADJUSTED") and (raw := present(source, [variable.name[:-9]])):
            choices.setdefault(raw[0], evidence)  # the adjusted form is found from the raw one
        choices.setdefault(variable, evidence)
    return [Choice(*each) for each in choices.items()]


def first_with_values(choices: Sequence[Choice]) -> Choice | None:
    """Pass over sensors that hold no value. One sensor is never filled from another."""
    if len(choices) < 2:
        return next(iter(choices), None)
    return next((choice for choice in choices if has_values(choice.variable)), choices[0])


def has_values(variable: Variable) -> bool:
    return variable.is_text or variable.stored.dtype.kind == "M" or bool(np.isfinite(variable.values()).any())


def likely_thermometer(salinity: Variable) -> Variable | None:
    """Find a variable beside the salinity that only its description shows to be the water's temperature."""
    for variable in salinity.source.variables.values():
        label = f"{variable.name} {variable.attrs.get('long_name', '')}"
        is_candidate = variable.dims == salinity.dims and not standard_name(variable) and not variable.is_text
        if is_candidate and _WATER_TEMPERATURE.search(label) and not _BY_PRODUCT.search(variable.name):
            return variable
    return None


def misfit(variable: Variable, salinity: Variable) -> int:
    """Grade a coordinate: 0 if it is on the salinity's dimensions, 1 if on others of their size, else 2."""
    instances = set(salinity.dims)
    for link in salinity.source.variables.values():
        if "sample_dimension" in link.attrs:
            instances.update(link.dims)
        instances.add(str(link.attrs.get("instance_dimension")))
    shape = variable.shape[:-1] if variable.stored.dtype == "S1" else variable.shape
    others = [size for dim, size in zip(variable.dims, shape, strict=False) if dim not in instances]
    return max((0 if size == 1 else 1 if size in salinity.shape else 2 for size in others), default=0)


def _shows_itself(variable: Variable, key: str) -> bool:
    """Tell a coordinate by its units, axis or direction, as CF allows."""
    if key not in ("time", "lat", "lon", "depth") or standard_name(variable):
        return False
    if key in _UNITS and re.fullmatch(_UNITS[key], variable.units.lower()):
        return True
    return str(variable.attrs.get("axis")) == _AXES.get(key) or (
        key == "depth" and "positive" in variable.attrs
    )


def _is_vertical(coordinate: Variable, key: str) -> bool:
    """Tell the depth or the pressure among a variable's own coordinates by its units, whatever its name."""
    unit = vertical_unit(coordinate.units)
    if key not in ("depth", "pressure") or not unit or "projection" in standard_name(coordinate):
        return False
    if unit.is_pressure:
        return key == "pressure" and "air" not in standard_name(coordinate).split("_")
    # A distance along the track is in metres too.
    label = f"{coordinate.name} {standard_name(coordinate)} {coordinate.attrs.get('long_name', '')}".lower()
    return key == "depth" and ("positive" in coordinate.attrs or bool(re.search(r"depth|level", label)))
