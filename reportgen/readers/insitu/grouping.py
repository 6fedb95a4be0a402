"""Deciding which rows of a NetCDF file form one cast."""

from math import prod

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import Variable
from reportgen.readers.insitu.alignment import Alignment
from reportgen.readers.insitu.casts import descents_and_ascents, legs, numbered_casts
from reportgen.readers.insitu.levels import Stations, group_rows
from reportgen.readers.insitu.lookup import attribute, candidates, names_of, present
from reportgen.readers.insitu.registry import ReadingNotes
from reportgen.readers.reading import Evidence, Role

OUTSIDE = -1  # a row that is in no cast, as when a glider waits at the surface
_NUMBERS = ("profile_index", "profile_number", "profile_id", "profile", "cast", "cast_number", "castno")
_STATIONS = ("station", "station_number", "station_id", "stnnbr")
_CONTINUOUS = np.timedelta64(30, "m")


def find_casts(
    rows: Stations, depth: np.ndarray, align: Alignment, dataset: Insitu, notes: ReadingNotes, dives: bool
) -> np.ndarray | None:
    """Give each row its cast. The result is None where rows of one time and position form a cast.

    `dives` tells that the format is one of platforms that go down and up without a pause.
    """
    named = dataset.variables.get("cast")
    if named == () or (not named and dataset.sampling != "profile") or not len(depth):
        return None
    platform = np.broadcast_to(rows.platform, len(depth))
    place, first = group_rows(rows.time, rows.lat, rows.lon, platform)
    # Whether most levels have a time or a position of their own.
    is_timed = prod(align.time.shape) >= len(depth) and 4 * len(first) > 3 * len(depth)
    variables, evidence = _cast_variables(align, dataset, is_timed)
    if variables:
        labels = [align.stations(variable, names_of(variable)) for variable in variables]
        outside = _between_profiles(variables[0], align) if dives else np.zeros(len(depth), dtype=bool)
        unnumbered = np.all([label == "" for label in labels], axis=0)
        if dives or is_timed:
            outside = outside | unnumbered
        if evidence is Evidence.NAME:  # numbers may start again at each station
            labels.append(legs(rows.time, rows.lat, rows.lon, platform))
        cast = numbered_casts(rows.time, platform, np.where(unnumbered, place, -1), *labels)
        for variable in variables:
            detail = "rows outside any cast are left out" if dives or is_timed else ""
            notes.assign(Role.CAST, variable.name, evidence, "", detail)
        if outside.all():
            notes.warn(
                f"In some files '{variables[0].name}' puts no row in a cast, so they give no sample. Name "
                "another with `variables: {cast: NAME}`, or set `variables: {cast: []}` to keep each row."
            )
        return np.where(outside, OUTSIDE, cast)
    if not dives and not is_timed:
        return None
    if (instance := _profile_dimension(align)) is not None:
        notes.assign(Role.CAST, "featureType", Evidence.DECLARED, "", "one cast for each position")
        return instance
    steps = abs(np.diff(rows.time[~np.isnat(rows.time)]))
    known = depth[np.isfinite(depth)]
    if not steps.size or not known.size or np.median(steps) > _CONTINUOUS or np.ptp(known) <= 1:
        return None  # lone samples
    evidence = Evidence.STANDARD if dives else Evidence.NAME
    notes.assign(Role.CAST, "(none)", evidence, "", "each descent and each ascent is a cast")
    if not dives:
        notes.warn(
            "Each level has its own time and no variable numbers the casts, so each descent and each ascent "
            "is taken as one cast. Name the variable with `variables: {cast: NAME}`, or set "
            "`variables: {cast: []}` to take each time and position as a sample."
        )
    return descents_and_ascents(rows.time, depth, legs(rows.time, rows.lat, rows.lon, platform))


def _cast_variables(align: Alignment, dataset: Insitu, is_timed: bool) -> tuple[list[Variable], Evidence]:
    source = align.source
    if "cast" in dataset.variables:
        return candidates(source, dataset, "cast", ()), Evidence.CATALOG

    def usable(found: list[Variable]) -> list[Variable]:
        return [each for each in found if align.fits(each) and (names_of(each) != "").any()][:1]

    if declared := usable(
        [each for each in source.variables.values() if each.attrs.get("cf_role") == "profile_id"]
    ):
        return declared, Evidence.DECLARED
    numbers = usable(present(source, _NUMBERS))
    # A station alone may be a mooring's, or hold several casts.
    stations = [each for each in usable(present(source, _STATIONS)) if numbers or (is_timed and each.dims)]
    return [*numbers, *stations], Evidence.NAME


def _between_profiles(variable: Variable, align: Alignment) -> np.ndarray:
    """Find the rows that pyglider numbers 0, or N + 0.5 between profiles N and N + 1."""
    if variable.name != "profile_index" or variable.is_text:
        return np.zeros(align.shape[0], dtype=bool)
    index = align.stations(variable, variable.values())
    return np.asarray((index % 1 > 0) | ((index == 0) & ("profile_direction" in align.source.variables)))


def _profile_dimension(align: Alignment) -> np.ndarray | None:
    """Number the rows by their position's index, in a file that declares itself to hold profiles."""
    lat = align.lat
    size = prod(lat.shape)
    if attribute(align.source, "featureType").lower() not in ("profile", "trajectoryprofile"):
        return None
    return align.stations(lat, np.arange(size).reshape(lat.shape)) if size < align.shape[0] else None
