"""NetCDF files of tracks, time series and profiles that follow the CF conventions, closely or loosely."""

from functools import cached_property

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.conventions.units import CELSIUS, convert
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded.lookup import by_name
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.levels import Levels, Stations, group_levels, set_aside, surface_samples
from reportgen.readers.insitu.lookup import attribute, candidates, missing, names_of, present, times_of
from reportgen.readers.records import Samples

USUAL_NAMES = {
    "time": ("TIME", "JULD"),
    "lat": ("LATITUDE", "lat"),
    "lon": ("LONGITUDE", "lon"),
    "sss": ("PSAL", "salinity", "sss", "sal", "SSPS", "PSAL2", "PSAL_ADJUSTED"),
    "sst": ("TEMP", "temperature", "sst", "SSTP", "SSJT", "TEMP_ADJUSTED"),
    "depth": ("DEPH", "DEPTH", "z"),
    "pressure": ("PRES", "PRES_REL", "pressure"),
    "platform": ("platform_code", "platform_number", "platform_id"),
}
STANDARD_NAMES = {
    "time": ("time",),
    "lat": ("latitude",),
    "lon": ("longitude",),
    "sss": ("sea_water_practical_salinity", "sea_water_salinity", "sea_surface_salinity"),
    "sst": ("sea_surface_temperature", "sea_water_temperature"),
    "depth": ("depth",),
    "pressure": ("sea_water_pressure", "sea_water_pressure_due_to_sea_water"),
}
_FLAG_SUFFIXES = ("_QC", "_quality_control", "_qc_agg", "_flag", "_flags", "_QF")


class CFFile:
    """One open file. A provider's subclass overrides what its files do differently."""

    names = USUAL_NAMES
    platform_attributes: tuple[str, ...] = (
        *("platform_code", "wmo_platform_code", "site_code", "platform_id", "wmo_id", "call_sign"),
        *("platform_name", "vessel_name", "ship_name", "platform"),
    )
    good_flags: tuple[str, ...] = ()  # empty: by each file's own account
    may_lack_salinity = False  # whether the provider also issues files without it
    is_ship = False

    def __init__(self, source: Source, dataset: Insitu) -> None:
        self.source, self.dataset = source, dataset

    def samples(self) -> Samples:
        time, lat, lon = (self.require(key) for key in ("time", "lat", "lon"))
        if self.may_lack_salinity and not self.find("sss"):
            return set_aside("no salinity variable", self.dataset)
        align = self.align
        if align.shape[1] == 0:
            return set_aside("no levels", self.dataset)
        if align.is_map and self.dataset.format != "gtmba":  # PMEL lays several sites out as a grid
            raise self.source.error("this is a gridded field, not in situ data. Leave it out of `files`")
        levels = self.levels()
        located = np.ones(align.shape[0], dtype=bool)
        for coordinate in (time, lat, lon):
            located &= self.coordinate_passes(coordinate)[:, 0]
        places = [
            align.stations(time, self.times(time)),
            align.stations(lat, lat.values()),
            align.stations(lon, lon.values()),
            np.broadcast_to(self.platforms(), len(located)),
            located,
        ]
        extra = {"mode": self.modes} if self.modes is not None and self.dataset.format == "copernicus" else {}
        if align.shape[1] == 1 and self.dataset.sampling != "track" and levels.depth is not None:
            # Ragged arrays, and ERDDAP's rows.
            levels.station, first = group_levels(places, levels, self.dataset)
            places, extra = [values[first] for values in places], {key: extra[key][first] for key in extra}
        times, lats, lons, platforms, located = places
        return surface_samples(Stations(times, lats, lons, platforms, located, extra), levels, self.dataset)

    def find(self, key: str) -> Variable | None:
        """Of several sensors, the first that holds any value. One is never filled from another."""
        found = candidates(self.source, self.dataset, key, self.names[key], STANDARD_NAMES.get(key, ()))
        if key not in ("sss", "sst") or len(found) < 2:
            return next(iter(found), None)
        return next((variable for variable in found if np.isfinite(variable.values()).any()), found[0])

    def require(self, key: str) -> Variable:
        if not (variable := self.find(key)):
            raise missing(self.source, self.dataset, key)
        return variable

    @cached_property
    def align(self) -> Alignment:
        return Alignment(*map(self.require, ("sss", "time", "lat", "lon")))

    @cached_property
    def modes(self) -> np.ndarray | None:
        """R, A or D for each profile, where the file tells."""
        for variable in present(self.source, ["DATA_MODE"]) if self.dataset.sampling == "profile" else ():
            if variable.shape == self.align.shape[:1]:
                found = flags.stored_flags(variable)
                return np.select([flags.is_among(found, (mode,)) for mode in "RAD"], list("RAD"), "")
        return None

    def times(self, variable: Variable) -> np.ndarray:
        return times_of(variable, self.dataset)

    def platforms(self) -> np.ndarray:
        found = candidates(self.source, self.dataset, "platform", self.names["platform"])
        stated = attribute(self.source, *self.platform_attributes)
        if not found:
            found = [
                variable
                for variable in self.source.variables.values()
                if variable.attrs.get("cf_role") in ("trajectory_id", "timeseries_id")
                # A lone trajectory's id may name the deployment rather than the platform.
                and (not stated or len(np.unique(names_of(variable))) > 1)
            ]
        return self.align.stations(found[0], names_of(found[0])) if found else np.array(stated)

    def levels(self) -> Levels:
        salinity, good = self.measured(self.align.salinity, "sss")
        levels = Levels(salinity, good, self.temperatures(), at_surface=self.is_ship)
        if vertical := self.vertical():
            variable, levels.is_pressure = vertical
            depth, good_depth = self.measured(variable, "depth")
            if str(variable.attrs.get("positive", "")).lower() == "up":
                depth = -depth
            if np.isfinite(depth).any() or self.align.shape[1] > 1:
                levels.depth, levels.good = depth, good & good_depth
                if self.dataset.sampling == "track" and self.align.shape[1] == 1:
                    levels.at_surface = np.isnan(depth) | self.is_ship
        elif self.align.shape[1] > 1 or self.dataset.sampling == "profile":
            raise missing(self.source, self.dataset, "depth")
        else:
            levels.depth = self.sensor_depth()
        return levels

    def vertical(self) -> tuple[Variable, bool] | None:
        """The depth or the pressure, whichever is given more often, and whether it is the pressure."""
        named = [key for key in ("depth", "pressure") if key in self.dataset.variables]
        axes = [dim for dim in self.align.level_dims if dim.upper().startswith(("DEP", "Z"))]
        if not named and (own := present(self.source, axes)):
            return own[0], False
        # On board, "pressure" is the air's or the pump's.
        on_board = self.dataset.sampling == "track" and self.align.shape[1] == 1
        keys = ["depth"] if on_board else ["depth", "pressure"]
        found = [(variable, key == "pressure") for key in named or keys if (variable := self.find(key))]
        return max(
            found,
            key=lambda each: np.isfinite(each[0].values()).mean() if all(each[0].shape) else 0,
            default=None,
        )

    def sensor_depth(self) -> float | None:
        """The depth that the salinity's own attributes give."""
        for name, sign in (("sensor_depth", 1), ("installed_height", -1), ("height", -1)):
            try:
                depth = sign * float(self.align.salinity.attrs[name])
            except (KeyError, TypeError, ValueError):
                continue
            if 0 <= depth < 8000:
                return depth
        return None

    def temperatures(self) -> np.ndarray | float:
        if not (variable := self.find("sst")):
            return np.nan
        if not self.align.has_other_levels(variable):
            values, good = self.measured(variable, "sst")
            return np.where(good, convert(values, variable.units, CELSIUS), np.nan)
        # OceanSITES may give temperature its own depths: take those that salinity has too.
        other = type(self)(self.source, self.dataset)
        other.align = Alignment(variable, *map(self.require, ("time", "lat", "lon")))
        theirs, ours = other.vertical(), self.vertical()
        if (
            not theirs
            or not ours
            or other.align.shape[0] != self.align.shape[0]
            or not all(other.align.shape)
        ):
            return np.nan
        same = self.measured(ours[0], "depth")[0][0, :, None] == other.measured(theirs[0], "depth")[0][0]
        values = np.broadcast_to(other.temperatures(), other.align.shape)
        return np.where(same.any(axis=1), values[:, same.argmax(axis=1)], np.nan)

    def measured(self, variable: Variable, key: str) -> tuple[np.ndarray, np.ndarray]:
        """Values and whether each is good: adjusted ones for a whole track, or station, that has any."""
        values, good = self.judged(variable, key)
        adjusted = by_name(self.source, [f"{variable.name}_ADJUSTED"])
        if adjusted and key not in self.dataset.variables:
            better, better_good = self.judged(adjusted, key)
            axis = None if self.dataset.sampling == "track" else 1
            chosen = np.isfinite(better).any(axis=axis, keepdims=True)
            if self.modes is not None:
                chosen = chosen | np.isin(self.modes, ("A", "D"))[:, None]
            values, good = np.where(chosen, better, values), np.where(chosen, better_good, good)
        return values, good

    def judged(self, variable: Variable, key: str) -> tuple[np.ndarray, np.ndarray]:
        values = self.align.levels(variable, variable.values())
        if key == "depth":
            return values, self.coordinate_passes(variable)
        flag_key = "qc" if key == "sss" else "sst_qc"
        named = candidates(self.source, self.dataset, flag_key, ())
        judge = (
            next(iter(named), None) if flag_key in self.dataset.variables else self.flag_variable(variable)
        )
        if not judge:
            return values, np.ones(values.shape, dtype=bool)
        found = self.flags_of(variable, judge)
        scale = self.dataset.good_flags or self.scale(judge, found[np.isfinite(values)])
        if key == "sst":
            return values, flags.passes_or_unchecked(found, scale or flags.GOOD)
        if not scale:
            raise self.source.error(flags.doubtful_scale(judge.name, found[np.isfinite(values)]))
        return values, flags.is_among(found, scale)

    def coordinate_passes(self, variable: Variable) -> np.ndarray:
        judge = self.flag_variable(variable)
        if not judge and variable is self.find("lat"):
            judge = by_name(self.source, ["POSITION_QC"])
        if not judge:
            return np.ones(self.align.shape, dtype=bool)
        found = self.flags_of(variable, judge)
        scale = self.scale(judge, found) or self.dataset.good_flags or flags.GOOD
        if not judge.is_text and judge.missing(judge.raw()).all():
            return np.ones(self.align.shape, dtype=bool)
        return flags.passes_or_unchecked(found, (*scale, flags.NOMINAL))

    def flag_variable(self, variable: Variable) -> Variable | None:
        suffixed = present(self.source, [variable.name + suffix for suffix in _FLAG_SUFFIXES])
        ancillary = present(self.source, str(variable.attrs.get("ancillary_variables", "")).split())
        return next(iter(suffixed or [each for each in ancillary if "flag_values" in each.attrs]), None)

    def flags_of(self, variable: Variable, judge: Variable) -> np.ndarray:
        return self.align.levels(judge, flags.stored_flags(judge))

    def scale(self, judge: Variable, found: np.ndarray) -> tuple[str, ...]:
        return self.good_flags or flags.declared_scale(judge) or flags.evident_scale(found)
