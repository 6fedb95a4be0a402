"""Units of vertical coordinates, and the kinds of salinity that are not practical salinity."""

import re
from enum import StrEnum
from typing import NamedTuple

import gsw
import numpy as np


class VerticalUnit(NamedTuple):
    factor: float  # to dbar or to m
    is_pressure: bool


METRES = VerticalUnit(1.0, False)
DECIBARS = VerticalUnit(1.0, True)
_VERTICAL_UNITS = {
    r"m|met(er|re)s?": METRES,
    r"cm|centimet(er|re)s?": VerticalUnit(0.01, False),
    r"mm|millimet(er|re)s?": VerticalUnit(0.001, False),
    r"km|kilomet(er|re)s?": VerticalUnit(1000.0, False),
    r"ft|feet|foot": VerticalUnit(0.3048, False),
    r"fathoms?|fm": VerticalUnit(1.8288, False),
    r"db|dbars?|decibars?|1e4pa|10000(\.0*)?(pa|kgm-1s-2)": DECIBARS,
    r"bars?": VerticalUnit(10.0, True),
    r"mb|mbars?|millibars?|hpa|hectopascals?": VerticalUnit(0.01, True),
    r"pa|pascals?": VerticalUnit(1e-4, True),
    r"kpa|kilopascals?": VerticalUnit(0.1, True),
    r"mpa|megapascals?": VerticalUnit(100.0, True),
    r"psi[ag]?": VerticalUnit(0.6894757, True),
}
AIR_PRESSURES_HPA = (850, 1100)
_ATMOSPHERE_DBAR = 10.1325  # TEOS-10's sea pressure is the absolute pressure less this
_ABSOLUTE = re.compile(r"(?i)(?<![a-z])(abs|absolute?|absolue|psia)(?![a-z])")
_LESS_THE_AIR = re.compile(r"(?i)minus|less|subtract|remov|relative|corrected|compensat|10[.,]13|14[.,]7")
_AIR_DBAR = 11  # a pressure sensor in the air reads no further below zero
# Found in the units of a practical or an absolute salinity, whatever their case.
SALINITY_UNITS = (
    r"p\.?s\.?[us]|\bpp[tk]|‰|o/oo|0/00|mil|thousand|\bg[ /.]*kg"
    r"|sal|sss|practical|less|none|unit|^1$|e-0*3|10\^?-3|001"
)


def vertical_unit(units: str) -> VerticalUnit | None:
    """Look up a unit of length or of pressure. The result is None if it is neither, or is not stated."""
    text = re.sub(r"[\s_^*\[\]()]", "", units.lower()).rstrip(".")
    return next((unit for pattern, unit in _VERTICAL_UNITS.items() if re.fullmatch(pattern, text)), None)


def _points_upward(values: np.ndarray, unit: VerticalUnit) -> bool:
    """Tell by its signs that a coordinate is negative under water. It may be a little above 0 at the surface."""
    if (values < 0).sum() <= (values > 0).sum():
        return False
    return bool(-np.nanmin(values) > max(np.nanmax(values), _AIR_DBAR / unit.factor * unit.is_pressure))


class VerticalScale(NamedTuple):
    """How the numbers of a vertical coordinate become a depth or a sea pressure."""

    unit: VerticalUnit
    positive_up: bool = False
    is_absolute: bool = False  # a pressure that includes the atmosphere's

    @classmethod
    def of(cls, values: np.ndarray, unit: VerticalUnit, label: str, is_up: bool | None) -> "VerticalScale":
        """Follow what the file states. The signs give the direction where `is_up` is None."""
        is_up = _points_upward(values, unit) if is_up is None else is_up
        is_said = unit.is_pressure and _ABSOLUTE.search(label) and not _LESS_THE_AIR.search(label)
        if is_up or not is_said:
            return cls(unit, is_up)
        # A pressure below any barometer's has lost the atmosphere already, whatever its label.
        hectopascals = values * unit.factor * 100
        return cls(unit, is_absolute=not ((hectopascals > 0) & (hectopascals < AIR_PRESSURES_HPA[0])).any())

    @property
    def details(self) -> list[str]:
        """Describe the removal of the atmosphere, for a reading."""
        return [f"absolute, less {_ATMOSPHERE_DBAR} dbar"] * self.is_absolute

    def downward(self, values: np.ndarray) -> np.ndarray:
        """Convert to metres or to decibars of sea pressure, positive down."""
        factor = -self.unit.factor if self.positive_up else self.unit.factor
        if abs(factor) == 1 and not self.is_absolute:
            return values * factor
        # Rounded, so that 0.1 kPa × 100 is on the right side of a limit of 10 dbar.
        return np.round(values.astype(np.float64) * factor - _ATMOSPHERE_DBAR * self.is_absolute, 5)


def usual_unit(is_pressure: bool) -> VerticalUnit:
    """Give the unit that is assumed where a file states none."""
    return DECIBARS if is_pressure else METRES


class SalinityKind(StrEnum):
    PRACTICAL = "practical"
    ABSOLUTE = "absolute"
    REFERENCE = "reference"
    PREFORMED = "preformed"

    @property
    def detail(self) -> str:
        """Describe the conversion, for a reading."""
        return "" if self is SalinityKind.PRACTICAL else f"{self} salinity, converted to practical (TEOS-10)"


def salinity_kind(label: str, units: str = "") -> SalinityKind:
    """Tell the kind of a salinity from its standard name or label, and else from its units.

    TEOS-10 keeps g/kg for absolute salinity. Older units, such as ppt and 1e-3, mean practical salinity.
    """
    label = label.lower()
    for kind in SalinityKind:
        if re.search(rf"{kind}[\s_-]*sal|salinity[\s_,-]*{kind}", label):
            return kind
    if re.search(r"(?<![a-z])abs[\s_.-]*sal|sal(inity)?[\s_.-]*abs(?![a-z])", label):
        return SalinityKind.ABSOLUTE
    is_mass_fraction = re.search(r"(?<![a-z])g\s*(/\s*kg|[.\s]?kg[\^*]*-1)", f"{label} {units.lower()}")
    return SalinityKind.ABSOLUTE if is_mass_fraction else SalinityKind.PRACTICAL


def settled_kind(scale: str, found: SalinityKind) -> SalinityKind:
    """Let an entry's `salinity_scale` overrule the kind that a file shows."""
    return found if scale == "auto" else SalinityKind(scale)


def practical_salinity(
    salinity: np.ndarray, kind: SalinityKind, pressure: np.ndarray, lat: np.ndarray, lon: np.ndarray
) -> np.ndarray:
    """Convert a TEOS-10 salinity in g/kg to practical salinity, with the GSW toolbox."""
    if kind is SalinityKind.PRACTICAL:
        return salinity
    if kind is SalinityKind.REFERENCE:
        return np.asarray(gsw.SP_from_SR(salinity))
    convert = gsw.SP_from_SA if kind is SalinityKind.ABSOLUTE else gsw.SP_from_Sstar
    return np.asarray(convert(salinity, np.clip(np.nan_to_num(pressure), 0, 12_000), lon, lat))
