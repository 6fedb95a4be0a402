"""In situ data in text tables: plain CSV, ERDDAP's, PANGAEA's and ICES's."""

import re

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.variables import SALINITY_RANGE
from reportgen.readers.insitu import flags
from reportgen.readers.insitu.levels import (
    Levels,
    Stations,
    group_levels,
    group_rows,
    surface_samples,
    within,
)
from reportgen.readers.records import Samples
from reportgen.readers.tables.decoding import SET_ENCODING, UNKNOWN_LETTER
from reportgen.readers.tables.names import words_of
from reportgen.readers.tables.numbers import MARKED, grouped_numbers, numbers
from reportgen.readers.tables.places import locate
from reportgen.readers.tables.table import NOTHING, TextColumn, TextTable, distinct_of
from reportgen.readers.tables.times import time_columns

_SCALES_BY_NAME = {"odv": ("0",), "woce": ("2",), "qartod": ("1",), "agg": ("1",), "5041": ("1", "2", "3")}
_FILLS = r"^-(9+|1000)([.,][09]*)?$|^9{2,}([.,][09]*)?$"
_PLATFORM_ABOVE = re.compile(r"(?:BASIS:|%PLATFORM_NAME) *([^\n*(]*[^\s*(])")  # PANGAEA's, and TSG-QC's


def read_text_table(table: TextTable, dataset: Insitu) -> Samples:
    table, time, lat, lon = locate(table)
    _check_time_of_day(table, time, lat, dataset)
    column = _measured(table, "sss") or table.require("sss")
    salinity = salinities(column)
    scale = flags.GOOD if dataset.format in ("gosud", "copernicus", "oceansites") else ()
    good, scale = _judge(column, "sss", "qc", np.isfinite(salinity), dataset, scale)
    levels = Levels(salinity, good)
    if thermometer := _measured(table, "sst"):
        temperature = celsius(thermometer)
        good, _ = _judge(thermometer, "sst", "sst_qc", np.isfinite(temperature), dataset, scale)
        levels.temperature = np.where(good, temperature, np.nan)
    _add_depth(levels, table, dataset, scale)

    located = np.ones(len(time), dtype=bool)
    for role in ("time", "position", "lat", "lon"):
        located &= _coordinate_passes(table.flags(role), scale)
    places = [time, lat, lon, platforms(table, dataset.sampling), located]
    if dataset.sampling != "track" and levels.depth is not None:
        levels.station, first = _stations(table, places, levels, dataset)
        places = [values[first] for values in places]
    time, lat, lon, platform, located = places
    return surface_samples(Stations(time, lat, lon, platform, located), levels, dataset)


def salinities(column: TextColumn) -> np.ndarray:
    """Practical salinity. A column with numbers, none of which can be one, is an error."""
    values = numbers(column)
    salinity = within(values, SALINITY_RANGE)
    if np.isnan(salinity).all() and (wrong := np.isfinite(values) & ~column.matches(_FILLS)).any():
        raise column.error(
            int(wrong.argmax()),
            "is not a salinity, and no value of this column is from 0 to 50. "
            "Name the column of practical salinity under `variables`",
        )
    return salinity


def celsius(column: TextColumn) -> np.ndarray:
    values, words = numbers(column), set(words_of(column.label))
    if words & {"f", "degf", "fahrenheit"}:
        return (values - 32) / 1.8
    if words & {"k", "kelvin"} or np.isfinite(within(values, (260, 320))).sum() > (abs(values) < 50).sum():
        return values - 273.15
    return values


def platforms(table: TextTable, sampling: str) -> np.ndarray:
    """Each row's platform; empty where the file does not say."""
    column = table.find("platform")
    if not column and "platform" not in table.options.variables:
        if above := _PLATFORM_ABOVE.search(table.layout.preamble):
            return np.full(len(table.rows), above[1], dtype=object)
        column = (table.find("station") if sampling == "point" else None) or table.find("cruise")
    if not column:
        return np.full(len(table.rows), "", dtype=object)
    names, codes = distinct_of(column.cells)
    if any(UNKNOWN_LETTER in name for name in names):
        row = int(column.matches(UNKNOWN_LETTER).argmax())
        raise column.error(row, f"is in an unknown encoding. {SET_ENCODING}")
    # 6900001.0 is a number that went through a column of floats.
    names = ["" if re.match(NOTHING, name) else re.sub(r"^(\d+)[.,]0$", r"\1", name) for name in names]
    return np.array(names, dtype=object)[codes]


def _measured(table: TextTable, key: str) -> TextColumn | None:
    """The adjusted column if it holds any value, otherwise the raw one."""
    adjusted = table.find(key, adjusted=True)
    if adjusted and (adjusted.matches(r"\d") & ~adjusted.matches(_FILLS)).any():
        return adjusted
    return table.find(key) or adjusted


def _judge(
    column: TextColumn, role: str, key: str, measured: np.ndarray, dataset: Insitu, scale: tuple[str, ...]
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Which values are good, and the good flags on their scale."""
    unmarked = ~column.matches(MARKED)
    judge = column.table.flags(role, column, key)
    if not judge or judge.matches(NOTHING).all():
        return unmarked, scale
    found = judge.text()
    scale = dataset.good_flags or _named_scale(judge) or scale or flags.evident_scale(found[measured])
    if role == "sst":
        return unmarked & flags.passes_or_unchecked(found, scale or flags.GOOD), scale
    if not scale:
        raise column.table.error(flags.doubtful_scale(judge.header, found[measured]))
    return unmarked & flags.is_among(found, scale), scale


def _named_scale(column: TextColumn) -> tuple[str, ...]:
    return next((_SCALES_BY_NAME[word] for word in words_of(column.header) if word in _SCALES_BY_NAME), ())


def _coordinate_passes(column: TextColumn | None, scale: tuple[str, ...]) -> np.ndarray | bool:
    if not column:
        return True
    accepted = (*(_named_scale(column) or scale or flags.GOOD), flags.NOMINAL)
    return flags.passes_or_unchecked(column.text(), accepted) | column.matches(NOTHING)


def _add_depth(levels: Levels, table: TextTable, dataset: Insitu, scale: tuple[str, ...]) -> None:
    # On board, "pressure" is the air's or the pump's.
    keys = ["depth"] if dataset.sampling == "track" else ["depth", "pressure"]
    keys = [key for key in ("depth", "pressure") if dataset.variables.get(key)] or keys
    columns = {key: column for key in keys if (column := _measured(table, key))}
    depths = {key: grouped_numbers(column, table.require("lat")) for key, column in columns.items()}
    for key, values in depths.items():
        values[columns[key].matches(r"^-9{2,}([.,][09]*)?$|^9{4,}([.,][09]*)?$")] = np.nan
    key = max(depths, key=lambda key: np.isfinite(depths[key]).sum(), default="")
    if not key or np.isnan(depths[key]).all():
        if dataset.sampling == "profile" and len(table.rows):
            raise table.error(
                "profiles need a depth or pressure, and no column gives one. Name it, as in "
                "`variables: {depth: NAME}`, or set `sampling: point`"
            )
        return
    depth, column = depths[key], columns[key]
    if key == "depth" and not (depth > 0).any():
        depth = -depth  # given as a height
    levels.depth, levels.is_pressure = depth, key == "pressure"
    levels.good = levels.good & _coordinate_passes(table.flags(key, column), scale)
    if dataset.sampling == "track":
        deep = depth > dataset.max_depth_m
        if deep.sum() > len(depth) / 2 and key not in dataset.variables:
            raise column.error(
                int(deep.argmax()),
                f"is deeper than {dataset.max_depth_m:g} m, like most rows. If this is the depth of "
                "the sea, set `variables: {depth: []}`; if of the intake, raise `max_depth_m`",
            )
        levels.at_surface = np.isnan(depth)


def _stations(
    table: TextTable, places: list[np.ndarray], levels: Levels, dataset: Insitu
) -> tuple[np.ndarray, np.ndarray]:
    """Rows of one time and place form a station. A cast may instead be numbered, and its rows timed."""
    time, _, _, platform, _ = places
    station, first = group_levels(places, levels, dataset)
    if dataset.sampling == "profile" and 2 * len(first) > len(time) and (column := table.find("station")):
        run = column.text()
        starts = np.append(True, (run[1:] != run[:-1]) | (platform[1:] != platform[:-1]))
        starts[1:] |= ~(abs(np.diff(time)) < np.timedelta64(1, "h"))
        station = np.cumsum(starts[: len(time)]) - 1
        downward = np.lexsort((np.asarray(levels.depth), station))
        first = downward[np.flatnonzero(starts[: len(time)])]
    return station, first


def _check_time_of_day(table: TextTable, time: np.ndarray, lat: np.ndarray, dataset: Insitu) -> None:
    """A track with many rows a day, all at midnight, has its clock in a column that was not recognised."""
    columns = time_columns(table)
    known = time[~np.isnat(time)]
    if dataset.sampling != "track" or columns.keys() & {"time", "hour"} or len(known) < 2:
        return
    if (known == known.astype("datetime64[D]")).all() and not next(iter(columns.values())).matches(":").any():
        _, first = group_rows(time, platforms(table, "track"))
        if len(group_rows(time, lat)[1]) > len(first):
            raise table.error(
                "the rows have dates but no time of day. The columns are: "
                f"{', '.join(table.layout.headers[:60])}. "
                "Name the clock's, as in `variables: {time: NAME}`, or set `sampling: point`"
            )
