"""Deciding what the variables of a NetCDF file mean, when it follows the CF conventions closely or loosely."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.conventions.units import CELSIUS, can_convert
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.choosing import (
    USUAL_NAMES,
    Choice,
    first_with_values,
    has_values,
    likely_thermometer,
    misfit,
    ranked,
)
from reportgen.readers.insitu.extraction import Measurement, Roles, extract_levels, extract_samples
from reportgen.readers.insitu.flag_meanings import declared_scale
from reportgen.readers.insitu.flag_rules import FlagRule, fix_flags, flag_variables, passing
from reportgen.readers.insitu.grouping import find_casts
from reportgen.readers.insitu.judging import FlagJudge
from reportgen.readers.insitu.levels import Stations, set_aside
from reportgen.readers.insitu.lookup import candidates, constant, degrees_of, missing, present, times_of
from reportgen.readers.insitu.platforms import PlatformNames, find_platforms
from reportgen.readers.insitu.quantities import settled_kind
from reportgen.readers.insitu.registry import InsituFormat, ReadingNotes
from reportgen.readers.insitu.salinity import kind_of, sensor_depth, stated_error, warn_of_doubts
from reportgen.readers.insitu.vertical import Vertical, choose_vertical
from reportgen.readers.reading import Evidence, Role
from reportgen.readers.records import Samples

_FLAG_KEYS = {"salinity": "qc", "temperature": "sst_qc"}
_POSITION_FLAGS = ("POSITION_QC", "qartod_location_test_flag", "qartod_location_flag")
_CAST_STAGES = 3  # start, bottom and end


class CFFile(InsituFormat):
    """Tracks, time series and profiles. A provider's subclass states what its files do differently."""

    key = "cf"
    title = "CF NetCDF"
    names: ClassVar[Mapping[str, tuple[str, ...]]] = {}  # the standard's variables, by catalog key
    name_attributes: tuple[str, ...] = ()  # the global attributes in which the standard names the platform
    scale: flags.FlagScale | None = None  # for flags that do not declare their meanings
    may_lack_salinity = False  # whether the provider also issues files without it
    may_be_grid = False
    is_ship = False  # its intake counts as the surface
    dives = False

    def __init__(self, source: Source, dataset: Insitu) -> None:
        super().__init__(source, dataset)
        self.notes = ReadingNotes()

    def samples(self) -> Samples:
        if not self.salinity:
            for key in ("time", "lat", "lon"):
                self.coordinate(key)
            if self.may_lack_salinity:
                return set_aside("no salinity variable", self.dataset)
        if self.align.shape[1] == 0:
            return set_aside("no levels", self.dataset)
        if self.align.is_map and not self.may_be_grid:
            raise self.source.error("this is a gridded field, not in situ data. Leave it out of `files`")
        roles, cast = self.roles(), None
        levels = extract_levels(roles, self.dataset)
        if self.align.shape[1] == 1 and isinstance(levels.depth, np.ndarray):
            depth = levels.depth[:, 0]
            cast = find_casts(roles.stations, depth, self.align, self.dataset, self.notes, self.dives)
        samples = extract_samples(roles, levels, cast, self.dataset)
        samples.reading = self.notes.reading(self.title)
        return samples

    def roles(self) -> Roles:
        """Give each role its variable, and note the evidence and the doubts."""
        assert self.salinity
        align, kind = self.align, settled_kind(self.dataset.salinity_scale, kind_of(self.salinity.variable))
        salinity = self.measurement(self.salinity, Role.SALINITY, "sss", self.judge, kind.detail)
        warn_of_doubts(self.salinity, self.choices("sss"), self.dataset, self.notes)
        if "qc" not in self.dataset.variables and not self.scale:
            self.judge.warn_of_unclaimed([*salinity.rules, *(salinity.adjusted or salinity).rules])
        vertical = choose_vertical(align, self.dataset, self.names, self.notes, self.is_ship)
        if not vertical and (align.shape[1] > 1 or self.dataset.sampling == "profile"):
            raise missing(self.source, self.dataset, "depth")
        depth = None
        if vertical:
            key = (
                "pressure"
                if vertical.variable.name in self.dataset.variables.get("pressure", ())
                else "depth"
            )
            depth = self.measurement(Choice(*vertical[:2]), Role.VERTICAL, key, self.judge)
        temperature, levels = self._temperature(vertical)
        return Roles(
            align=align,
            stations=self._stations(),
            salinity=salinity,
            kind=kind,
            temperature=temperature,
            vertical=vertical,
            depth=depth,
            sensor_depth=None if vertical else sensor_depth(align.salinity, self.notes),
            is_ship=self.is_ship,
            is_one_record=self.dives and align.shape[1] == 1,
            modes=self.modes,
            temperature_levels=levels,
        )

    def choices(self, key: str, beside: Variable | None = None) -> list[Choice]:
        return ranked(self.source, self.dataset, key, self.names.get(key, ()), beside)

    @cached_property
    def salinity(self) -> Choice | None:
        practical_first = sorted(self.choices("sss"), key=lambda each: kind_of(each.variable) != "practical")
        return first_with_values(practical_first)

    def coordinate(self, key: str) -> Choice:
        """Choose the time, the latitude or the longitude that goes with the salinity."""
        salinity = self.salinity.variable if self.salinity else None
        choices = self.choices(key, salinity)
        # Copernicus gives latitude and longitude each a dimension of its own.
        grades = [
            misfit(each.variable, salinity) // (1 if key == "time" else 2) if salinity else 0
            for each in choices
        ]
        choice = first_with_values(
            [each for each, grade in zip(choices, grades, strict=True) if grade == min(grades)]
        )
        if key != "time" and self.dataset.position and not (choice and has_values(choice.variable)):
            return Choice(
                constant(self.source, "position", getattr(self.dataset.position, key)), Evidence.CATALOG
            )
        if not choice:
            raise missing(self.source, self.dataset, key)
        return choice

    @cached_property
    def coordinates(self) -> list[Choice]:
        """The time, latitude and longitude. Of those given for each stage of one cast, the first serve."""
        assert self.salinity
        found, salinity = [self.coordinate(key) for key in ("time", "lat", "lon")], self.salinity.variable
        time = found[0].variable
        is_staged = len(time.shape) == len(salinity.shape) == 1 and time.shape[0] <= _CAST_STAGES
        if (
            is_staged
            and misfit(time, salinity) == 2
            and all(each.variable.dims == time.dims for each in found)
        ):
            return [
                Choice(constant(self.source, each.name, each.raw()[0], each.attrs), evidence)
                for each, evidence in found
            ]
        return found

    @cached_property
    def align(self) -> Alignment:
        if not self.salinity:
            raise missing(self.source, self.dataset, "sss")
        return Alignment(self.salinity.variable, *(each.variable for each in self.coordinates))

    @cached_property
    def judge(self) -> FlagJudge:
        return self._judge(self.align)

    @cached_property
    def modes(self) -> np.ndarray | None:
        """R, A or D for each profile, where the file tells."""
        for variable in present(self.source, ["DATA_MODE"]) if self.dataset.sampling == "profile" else ():
            if variable.shape == self.align.shape[:1]:
                return flags.data_modes(flags.stored_flags(variable))
        return None

    def times(self, variable: Variable) -> np.ndarray:
        return times_of(variable, self.dataset)

    def keeps_interpolated(self) -> bool:
        """Tell whether an interpolated time, position or depth is accepted."""
        return True

    def flag_variables(self, variable: Variable) -> dict[Variable, Evidence]:
        return flag_variables(variable)

    def platforms(self) -> PlatformNames:
        return find_platforms(self.align, self.dataset, self.names.get("platform", ()), self.name_attributes)

    def thermometers(self) -> list[Choice]:
        """List the temperatures, with one named like the salinity last: TEMP_HR goes with PSAL_HR."""
        _, _, suffix = self.align.salinity.name.partition("_")
        names = [] if "sst" in self.dataset.variables else [f"{name}_{suffix}" for name in USUAL_NAMES["sst"]]
        return [*self.choices("sst"), *(Choice(each, Evidence.NAME) for each in present(self.source, names))]

    def measurement(
        self, choice: Choice, role: Role, key: str, judge: FlagJudge, detail: str = ""
    ) -> Measurement:
        """Find a variable's flags and stated error, and its adjusted form unless the catalog names it."""
        variable = choice.variable
        if role is not Role.VERTICAL or detail:
            self.notes.assign(role, variable.name, choice.evidence, variable.units, detail)
        forms = [] if key in self.dataset.variables else present(self.source, [f"{variable.name}_ADJUSTED"])
        adjusted = None
        if forms and (self.modes is not None or has_values(forms[0])):
            adjusted = self.measurement(
                Choice(forms[0], choice.evidence), role, key, judge, "where it is given"
            )
        judged = "depth" if role is Role.VERTICAL else role
        rules = [] if adjusted and self.dataset.sampling == "track" else self._rules(variable, judged, judge)
        error = (
            stated_error(variable, self.align, self.dataset, self.notes) if role is Role.SALINITY else None
        )
        return Measurement(variable, rules, error, adjusted)

    def _judge(self, align: Alignment) -> FlagJudge:
        return FlagJudge(align, self.dataset, self.notes, self.scale, self.keeps_interpolated())

    def _rules(self, variable: Variable, judged: str, judge: FlagJudge) -> list[FlagRule]:
        found = self.flag_variables(variable)
        if (key := _FLAG_KEYS.get(judged, "")) in self.dataset.variables:
            named = candidates(self.source, self.dataset, key, ())
            # SAMOS keeps all flags in one variable, of which only a column judges this one.
            named = [next((own for own in found if own.name == each.name), each) for each in named]
            found = dict.fromkeys(named, Evidence.CATALOG)
        elif judged == "latitude":
            found = dict.fromkeys(present(self.source, _POSITION_FLAGS), Evidence.NAME) | found
            found = found or dict.fromkeys(self._flags_of_fix(), Evidence.NAME)
        return judge.rules(variable, judged, found)

    def _flags_of_fix(self) -> list[Variable]:
        """Choose the flags like gps_flag that clearly judge the samples' position, and warn of the others."""
        if self.scale or self.dives:  # a standard names its own flags, and a glider has no fix under water
            return []
        found = [flag for flag in fix_flags(self.align.salinity) if self.align.fits(flag)]
        # With a second position in the file, the flag may judge that one.
        clear = [flag for flag in found if declared_scale(flag) and len(self.choices("lat")) == 1]
        for flag in found:
            if flag not in clear and "qc" not in self.dataset.variables:
                self.judge.warn_of_unused_fix(flag)
        return clear

    def _stations(self) -> Stations:
        align, located = self.align, np.ones(self.align.shape[0], dtype=bool)
        for role, (variable, evidence) in zip(
            (Role.TIME, Role.LATITUDE, Role.LONGITUDE), self.coordinates, strict=True
        ):
            # The origin of time differs from file to file.
            self.notes.assign(role, variable.name, evidence, variable.units.partition(" since ")[0])
            rules = self._rules(variable, role, self.judge)
            located &= passing(rules, align.shape, is_coordinate=True, lenient=True)[:, 0]
        platforms = self.platforms()
        if platforms.origin and self.dataset.platform_from == "contents":
            self.notes.assign(Role.PLATFORM, platforms.origin, platforms.evidence)
        time, lat, lon = (each.variable for each in self.coordinates)
        return Stations(
            align.stations(time, self.times(time)),
            align.stations(lat, degrees_of(lat)),
            align.stations(lon, degrees_of(lon)),
            np.broadcast_to(platforms.names, len(located)),
            located,
            {"mode": self.modes} if self.modes is not None and self.dataset.format == "copernicus" else {},
        )

    def _temperature(
        self, vertical: Vertical | None
    ) -> tuple[Measurement | None, tuple[Alignment, np.ndarray] | None]:
        """Choose the temperature. OceanSITES may give it depths of its own: those of the salinity serve."""
        align, choices = self.align, self.thermometers()
        choice = first_with_values(
            [
                each
                for each in choices
                if each.evidence is Evidence.CATALOG
                or align.fits(each.variable)
                or align.has_other_levels(each.variable)
            ]
        )
        if not choice:
            if choices:
                self.notes.warn(
                    f"'{choices[0].variable.name}' does not line up with the salinity, so the samples have "
                    "no temperature. Name another with `variables: {sst: NAME}`, or set `variables: {sst: []}`."
                )
            elif "sst" not in self.dataset.variables and (likely := likely_thermometer(align.salinity)):
                self.notes.warn(
                    f"No variable is recognised as the sea's temperature, but '{likely.name}' may be it. Name "
                    "it with `variables: {sst: NAME}`, or set `variables: {sst: []}`."
                )
            return None, None
        variable, levels = choice.variable, None
        if align.has_other_levels(variable):
            align = Alignment(variable, *(each.variable for each in self.coordinates))
            theirs = choose_vertical(align, self.dataset, self.names, ReadingNotes(), self.is_ship)
            if not theirs or not vertical or align.shape[0] != self.align.shape[0] or not all(align.shape):
                return None, None
            ours = self.align.levels(vertical.variable, vertical.values)[0]
            same = ours[:, None] == align.levels(theirs.variable, theirs.values)[0]
            levels = align, np.where(same.any(axis=1), same.argmax(axis=1), -1)
        is_celsius = variable.units.lower().startswith(("deg", "its", "ipts"))
        if not is_celsius and not can_convert(variable.units, CELSIUS):
            self.notes.warn(
                f"The unit '{variable.units}' of '{variable.name}' is not known, and is taken as °C. If that is "
                "wrong, correct the file's `units`, or name another variable with `variables: {sst: NAME}`."
            )
        return self.measurement(choice, Role.TEMPERATURE, "sst", self._judge(align)), levels
