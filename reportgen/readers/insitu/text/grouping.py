"""Grouping a table's rows into samples: one for each cast, or for each time and place."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from reportgen.catalog.insitu import Insitu
from reportgen.readers.insitu.casts import CAST_GAP, cast_samples, descents_and_ascents, legs, numbered_casts
from reportgen.readers.insitu.levels import Levels, Stations, group_levels, group_rows, surface_samples
from reportgen.readers.insitu.text.measurements import labels
from reportgen.readers.reading import Role
from reportgen.readers.records import Samples
from reportgen.readers.tables.places import locate
from reportgen.readers.tables.reading_log import ReadingLog
from reportgen.readers.tables.table import TextColumn, TextTable

_FAMILIAR_GAP = np.timedelta64(1, "h")  # shorter, where only a column's name says that it numbers casts
_SHORTEST_CAST_M = 5


class _Rule(Enum):
    EACH_ROW = auto()
    TIME_AND_PLACE = auto()
    LABELS = auto()
    TURNS = auto()


class _Grouping(NamedTuple):
    rule: _Rule
    columns: tuple[int, ...] = ()
    gap: np.timedelta64 = CAST_GAP


def grouped_samples(
    rows: Stations, levels: Levels, table: TextTable, dataset: Insitu, log: ReadingLog
) -> Samples:
    """Make the samples of a table whose rows each hold one level."""
    grouping = table.decide("grouping", lambda: _choose(rows, levels, table, dataset))
    if grouping.rule is _Rule.EACH_ROW:
        if dataset.variables.get("cast"):
            log.warn(
                "`variables.cast` was not used: casts need a depth or pressure, and `sampling: profile`."
            )
        return surface_samples(rows, levels, dataset)
    if grouping.rule is _Rule.TIME_AND_PLACE:
        places = _places(rows)
        levels.station, first = group_levels(places, levels, dataset)
        if table.is_survey and dataset.sampling == "profile":
            _warn_of_one_depth(levels, log)
        time, lat, lon, platform, good = (values[first] for values in places)
        stations = Stations(time, lat, lon, platform, good, zero_is_missing=rows.zero_is_missing)
        return surface_samples(stations, levels, dataset)
    for index in grouping.columns:
        log.assign(Role.CAST, TextColumn(table, index))
    if grouping.rule is _Rule.TURNS:
        log.warn(
            "Each level has its own time and no column numbers the casts, so a cast was started wherever the "
            "depth turns back. Name the column with `variables: {cast: NAME}`."
        )
    return cast_samples(rows, levels, _casts(grouping, rows, levels, table), dataset)


def block_key(survey: TextTable) -> Callable[[TextTable], np.ndarray] | None:
    """Say which rows of a large table must come in one block. The survey has been read."""
    grouping: _Grouping = survey.decisions["grouping"]
    if grouping.rule is _Rule.LABELS:
        return partial(_label_keys, grouping.columns)
    if grouping.rule is _Rule.TURNS:
        return partial(time_keys, unit="M")
    return time_keys if grouping.rule is _Rule.TIME_AND_PLACE or survey.layout.dialect.merge else None


def time_keys(table: TextTable, unit: str = "ms") -> np.ndarray:
    """Give the rows of one time the same integer, and -1 to the rows that are not data."""
    data, time, _, _ = locate(table)
    keys = np.full(len(table.rows), -1)
    keys[np.searchsorted(table.rows, data.rows)] = time.astype(f"datetime64[{unit}]").view(np.int64) % 2**62
    return keys


def _label_keys(columns: tuple[int, ...], table: TextTable) -> np.ndarray:
    if not columns:
        return np.zeros(len(table.rows), dtype=np.int64)
    names = pd.DataFrame({index: labels(TextColumn(table, index)) for index in columns})
    keys = (pd.util.hash_pandas_object(names, index=False).to_numpy() >> np.uint64(2)).astype(np.int64)
    is_unnamed = (names == "").all(axis=1).to_numpy()
    return np.where(is_unnamed, time_keys(table), keys) if is_unnamed.any() else keys


def _choose(rows: Stations, levels: Levels, table: TextTable, dataset: Insitu) -> _Grouping:
    dialect = table.layout.dialect
    if dataset.sampling == "track" or levels.depth is None:
        return _Grouping(_Rule.EACH_ROW)
    is_open = "cast" not in dataset.variables
    station, cast = table.find("station"), table.find("cast")
    familiar = tuple(column.index for column in (table.find("cruise"), station, cast) if column)
    if not is_open:
        return _Grouping(_Rule.LABELS, familiar) if cast else _Grouping(_Rule.TIME_AND_PLACE)
    if dialect.cast is not None and (dataset.sampling == "profile" or dialect.holds_only_casts):
        return _Grouping(_Rule.LABELS, dialect.cast)
    if dataset.sampling != "profile":
        return _Grouping(_Rule.TIME_AND_PLACE)

    # Levels have their own times if most stand alone, or most groups of one time miss the surface.
    group, first = group_rows(*_places(rows))
    depth = np.asarray(levels.depth)
    are_single = 2 * len(first) > len(group)
    are_deep = 2 * len(np.unique(group[depth <= dataset.max_depth_m])) < len(first)
    numbered = _Grouping(_Rule.LABELS, familiar, _FAMILIAR_GAP)
    if (station or cast) and (are_single or are_deep):
        if len(np.unique(_casts(numbered, rows, levels, table))) < len(first):
            return numbered
    elif are_single or are_deep:
        casts = _casts(_Grouping(_Rule.TURNS), rows, levels, table)
        by_cast = pd.Series(depth).groupby(casts)
        spans = by_cast.max() - by_cast.min()
        if 2 * len(spans) <= len(first) and spans.median() > _SHORTEST_CAST_M:
            return _Grouping(_Rule.TURNS)
    return _Grouping(_Rule.TIME_AND_PLACE)


def _casts(grouping: _Grouping, rows: Stations, levels: Levels, table: TextTable) -> np.ndarray:
    platform = np.asarray(rows.platform)
    if grouping.rule is _Rule.TURNS:
        return descents_and_ascents(
            rows.time, np.asarray(levels.depth), legs(rows.time, rows.lat, rows.lon, platform)
        )
    names = [labels(TextColumn(table, index)) for index in grouping.columns]
    if names and (is_unnamed := np.all([each == "" for each in names], axis=0)).any():
        names.append(np.where(is_unnamed, group_rows(*_places(rows))[0], -1))
    return numbered_casts(rows.time, platform, *names, gap=grouping.gap)


def _places(rows: Stations) -> list[np.ndarray]:
    return [rows.time, rows.lat, rows.lon, np.asarray(rows.platform), np.asarray(rows.good)]


def _warn_of_one_depth(levels: Levels, log: ReadingLog) -> None:
    by_cast = pd.Series(np.asarray(levels.depth)).groupby(np.asarray(levels.station))
    spans = (by_cast.max() - by_cast.min())[by_cast.count() > 2]
    if len(spans) and not spans.any():
        log.warn(
            "The depth is the same on every row of a cast, so it may be that of the sea floor. Name the "
            "column of the levels with `variables: {depth: NAME}` or `{pressure: NAME}`."
        )
