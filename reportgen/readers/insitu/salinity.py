"""What a NetCDF file says of its salinity: its kind, its stated error, its sensor's depth and its rivals."""

import re
from collections.abc import Sequence

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.choosing import USUAL_NAMES, Choice, has_values
from reportgen.readers.insitu.lookup import candidates, present, standard_name
from reportgen.readers.insitu.quantities import (
    METRES,
    SALINITY_UNITS,
    SalinityKind,
    salinity_kind,
    vertical_unit,
)
from reportgen.readers.insitu.registry import ReadingNotes
from reportgen.readers.reading import Evidence, Role

_CORRECTED = ("_corrected", "_corr", "_calibrated", "_cal", "_adj")
DEEPEST_SENSOR_M = 8000  # beyond it, a depth is a fill value


def kind_of(salinity: Variable, by_units: bool = True) -> SalinityKind:
    """Tell the kind of a salinity by its standard name, or by its other names where that leaves it open."""
    label = standard_name(salinity)
    if label in ("", "sea_water_salinity", "sea_surface_salinity"):
        label = f"{salinity.name} {salinity.attrs.get('long_name', '')}"
    return salinity_kind(label, salinity.units if by_units else "")


def warn_of_doubts(chosen: Choice, choices: Sequence[Choice], dataset: Insitu, notes: ReadingNotes) -> None:
    """Warn of an unknown unit, of a kind that only the units show, and of another sensor with as good a claim."""
    variable, kind = chosen.variable, kind_of(chosen.variable)
    if dataset.salinity_scale == "auto" and kind is not kind_of(variable, by_units=False):
        notes.warn(
            f"'{variable.name}' is in g/kg, so it is taken as absolute salinity and converted. Set "
            "`salinity_scale: absolute` if that is right, or else `salinity_scale: practical`."
        )
    is_known = re.search(rf"(?i){SALINITY_UNITS}|^(\W*|n/?a|1\.0*)$", variable.units)
    if dataset.salinity_scale == "auto" and not is_known:
        notes.warn(
            f"The unit '{variable.units}' of '{variable.name}' is not known, and its values are not rescaled. "
            "Set `salinity_scale`, or name another variable with `variables: {sss: NAME}`."
        )
    corrected = present(variable.source, [variable.name + suffix for suffix in _CORRECTED])
    rivals = [] if chosen.evidence in (Evidence.CATALOG, Evidence.STANDARD) else corrected
    if chosen.evidence is Evidence.DECLARED and variable not in present(variable.source, USUAL_NAMES["sss"]):
        rivals += [other for other, _ in choices if not other.name.startswith(variable.name)]
    for other in rivals:
        if other.dims == variable.dims and kind_of(other) is kind and has_values(other):
            notes.warn(
                f"'{variable.name}' serves as the salinity, and '{other.name}' is not used. Choose with "
                f"`variables: {{sss: {variable.name}}}`."
            )
            return


def stated_error(
    salinity: Variable, align: Alignment, dataset: Insitu, notes: ReadingNotes
) -> Variable | None:
    """Find the variable that holds the uncertainty of a salinity."""
    source = salinity.source
    if "uncertainty" in dataset.variables:
        found = [Choice(each, Evidence.CATALOG) for each in candidates(source, dataset, "uncertainty", ())]
    else:
        ancillary = present(source, str(salinity.attrs.get("ancillary_variables", "")).split())
        declared = [each for each in ancillary if standard_name(each).endswith("standard_error")]
        named = present(source, [salinity.name + suffix for suffix in ("_ERROR", "_UNCERTAINTY")])
        found = [
            Choice(each, Evidence.DECLARED if each in declared else Evidence.NAME)
            for each in (*declared, *named)
            if not each.is_text and each.units not in ("%", "percent") and align.fits(each)
        ]
    if not found:
        return None
    variable, evidence = found[0]
    notes.assign(Role.UNCERTAINTY, variable.name, evidence, variable.units)
    return variable


def stated_metres(attribute: object) -> float | None:
    """Read a length such as 40, "40 m" or "12 ft". One without a unit is in metres."""
    match = re.fullmatch(r"\s*([-+]?\d*\.?\d+)\.?\s*([a-zA-Z]*)\s*", str(attribute))
    unit = match and (vertical_unit(match[2]) if match[2] else METRES)
    return float(match[1]) * unit.factor if match and unit else None


def sensor_depth(salinity: Variable, notes: ReadingNotes) -> float | None:
    """Read the depth that the salinity's own attributes give."""
    for name in ("sensor_depth", "nominal_depth", "instrument_depth", "installed_height", "height"):
        if (stated := stated_metres(salinity.attrs.get(name))) is None:
            continue
        depth = -stated if name.endswith("height") else stated
        if 0 <= depth < DEEPEST_SENSOR_M:
            notes.assign(Role.VERTICAL, f"{salinity.name}:{name}", Evidence.DECLARED, "m")
            return depth
    return None
