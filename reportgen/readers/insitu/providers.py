"""How each provider's NetCDF files depart from plain CF."""

import re
from pathlib import PurePosixPath

import numpy as np

from reportgen.geo.sphere import wrap_longitude
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded.lookup import by_name
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.cf import USUAL_NAMES, CFFile

_SAMOS_NAME = re.compile(r"([A-Z0-9]+_\d{8})v(\d{5})\.nc(\.gz|\.bz2)?", re.IGNORECASE)
# Each of a saildrone's salinity sensors, best first, with the names of its thermometer.
_SAILDRONE_SENSORS = {
    "SAL_SBE37_MEAN": ("TEMP_SBE37_MEAN",),
    "SAL_CTD_MEAN": ("TEMP_CTD_MEAN",),
    "SAL_MEAN": ("TEMP_CTD_MEAN",),
    "SAL_RBR_MEAN": ("TEMP_CTD_RBR_MEAN", "TEMP_RBR_MEAN"),
}


class OceanSites(CFFile):
    """OceanSITES, and the Copernicus In Situ files that grew out of it."""

    good_flags = flags.GOOD
    may_lack_salinity = True


class Gosud(CFFile):
    names = USUAL_NAMES | {
        "time": ("DAYD", "TIME"),
        "lat": ("LATX", "LATITUDE"),
        "lon": ("LONX", "LONGITUDE"),
        "sss": ("SSPS", "PSAL"),
        "depth": ("SSPS_DEPH", "DEPH"),
    }
    platform_attributes = ("SHIP_CALL_SIGN", *CFFile.platform_attributes)
    good_flags = flags.GOOD
    is_ship = True

    def times(self, variable: Variable) -> np.ndarray:
        origin = by_name(self.source, ["REFERENCE_DATE_TIME"])
        if origin and "REFERENCE_DATE_TIME" in variable.units:
            return variable.times(units=f"days since {origin.text()}")
        return super().times(variable)


class Samos(CFFile):
    names = USUAL_NAMES | {
        "sss": ("SSPS", "SSPS2", "SSPS3", "SSPS4"),
        "sst": ("TS", "TS2", "TS3", "TS4", "TS5"),
        "depth": (),
    }
    platform_attributes = ("ID", "site")
    good_flags = ("Z",)
    may_lack_salinity = True
    is_ship = True

    def flag_variable(self, variable: Variable) -> Variable | None:
        letters = self.source.variables.get("flag")
        if not letters:
            raise self.source.error("this is not a SAMOS file: it has no `flag`. Correct `format`")
        return letters if "qcindex" in variable.attrs else None

    def flags_of(self, variable: Variable, judge: Variable) -> np.ndarray:
        if judge.name != "flag":
            return super().flags_of(variable, judge)
        letters = judge.raw()
        if letters.dtype != "S1":  # ERDDAP and xarray join each row's letters
            joined = judge.text().astype("S")
            letters = joined.view("S1").reshape(len(joined), joined.itemsize)
        index = int(variable.attrs["qcindex"])  # counted from 1
        if not 1 <= index <= letters.shape[-1]:
            raise self.source.error(
                f"`flag` has no letter {index}, for '{variable.name}'. Fetch the file again"
            )
        return self.align.levels(variable, letters[:, index - 1])


def samos_version(name: str) -> tuple[str, int] | None:
    """The ship-day and the version that a SAMOS file's name gives."""
    match = _SAMOS_NAME.fullmatch(PurePosixPath(name).name)
    return (match[1].upper(), int(match[2])) if match else None


class Saildrone(CFFile):
    names = USUAL_NAMES | {"sss": tuple(_SAILDRONE_SENSORS), "depth": ()}
    platform_attributes = ("drone_id",)

    def find(self, key: str) -> Variable | None:
        if key == "sst" and key not in self.dataset.variables:
            return by_name(self.source, _SAILDRONE_SENSORS.get(self.align.salinity.name, ()))
        return super().find(key)


class Gtmba(CFFile):
    """TAO/TRITON, PIRATA and RAMA, in PMEL's own format."""

    names = USUAL_NAMES | {"sss": ("S_41",), "sst": ("T_25", "T_20"), "platform": ("station",)}
    good_flags = ("1", "2", "3")

    def flag_variable(self, variable: Variable) -> Variable | None:
        letter, _, code = variable.name.partition("_")
        return self.source.variables.get(f"Q{letter}_50{code}")

    def platforms(self) -> np.ndarray:
        stated = super().platforms()
        if (stated != "").all():
            return stated
        lat, lon = (
            self.align.stations(axis, axis.values()) for axis in (self.require("lat"), self.require("lon"))
        )
        return np.array([_site(north, east) for north, east in zip(lat, wrap_longitude(lon), strict=True)])


def _site(lat: float, lon: float) -> str:
    """A mooring's name as PMEL writes it, such as 0n110w."""
    return f"{abs(lat):g}{'s' if lat < 0 else 'n'}{abs(lon):g}{'w' if lon < 0 else 'e'}"
