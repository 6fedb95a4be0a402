"""Choosing a table's columns for each role, and making surface samples of its rows."""

import re

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.geo.sphere import wrap_longitude
from reportgen.readers.insitu.levels import Levels, Stations, group_rows
from reportgen.readers.insitu.quantities import SALINITY_UNITS, salinity_kind, settled_kind
from reportgen.readers.insitu.text.flag_columns import TableFlags
from reportgen.readers.insitu.text.grouping import grouped_samples
from reportgen.readers.insitu.text.measurements import (
    celsius,
    has_unknown_unit,
    measured_column,
    platforms,
    salinities,
    temperature_column,
    uncertainty_column,
)
from reportgen.readers.insitu.text.vertical import add_vertical
from reportgen.readers.reading import Role
from reportgen.readers.records import Samples
from reportgen.readers.tables.names import without_unit
from reportgen.readers.tables.numbers import numbers
from reportgen.readers.tables.places import locate
from reportgen.readers.tables.reading_log import ReadingLog
from reportgen.readers.tables.table import TextColumn, TextTable
from reportgen.readers.tables.times import time_columns

_ABSOLUTE_NAME = r"(?i)abs|(\b|_|ctd)a?sa(\b|_|a)|asal"
_SOAK_DIFFERENCE = 0.5  # of salinity, between a cast's first scan and the rest of its surface layer


def read_text_table(table: TextTable, dataset: Insitu) -> Samples:
    """Read the surface samples of a table, with the reading that says how it was understood."""
    table, time, lat, lon = locate(table)
    log = ReadingLog(table)
    log.assign_time_and_position()
    platform = platforms(table, dataset.sampling, log)
    if table.is_survey and dataset.sampling == "track":
        _check_time_of_day(table, time, lat, platform)

    column = measured_column(table, "sss") or table.require("sss")
    salinity, kind = salinities(column), settled_kind(dataset.salinity_scale, salinity_kind(column.label))
    log.assign(Role.SALINITY, column, kind.detail)
    _warn_of_salinity(column, salinity, dataset, log)
    flags = TableFlags(table, dataset, log)
    levels = Levels(salinity, flags.good_salinity(column, np.isfinite(salinity)), kind=kind)
    if thermometer := temperature_column(column, log):
        temperature = celsius(thermometer)
        good = flags.good_temperature(thermometer, np.isfinite(temperature))
        levels.temperature = np.where(good, temperature, np.nan)
    if stated := uncertainty_column(column):
        log.assign(Role.UNCERTAINTY, stated)
        levels.uncertainty = numbers(stated)
    if vertical := add_vertical(levels, table, dataset, log):
        levels.good = levels.good & flags.good_vertical(vertical)
        _warn_of_loose_levels(table, time, levels, dataset, log)
    rows = Stations(time, lat, lon, platform, flags.good_time_and_position())
    rows.zero_is_missing = table.decide("0°N 0°E is no fix", lambda: _is_far_from_zero(lat, lon))
    flags.warn_of_unused(column)

    samples = grouped_samples(rows, levels, table, dataset, log)
    if table.layout.dialect.is_unedited:
        _warn_of_soak(samples, dataset, log)
    samples.reading = log.reading()
    return samples


def _is_far_from_zero(lat: np.ndarray, lon: np.ndarray) -> bool:
    away = np.hypot(lat, wrap_longitude(lon))
    return bool((away > 0).any() and away[away > 0].min() > 10)


def _check_time_of_day(table: TextTable, time: np.ndarray, lat: np.ndarray, platform: np.ndarray) -> None:
    """Refuse a track with many rows a day, all at midnight: its clock is in a column that was not recognised."""
    columns = time_columns(table)
    known = time[~np.isnat(time)]
    if columns.keys() & {"time", "hour"} or len(known) < 2 or (known != known.astype("datetime64[D]")).any():
        return
    has_clock = next(iter(columns.values())).matches(":").any()
    if not has_clock and len(group_rows(time, lat)[1]) > len(group_rows(time, platform)[1]):
        raise table.error(
            "the rows have dates but no time of day. The columns are: "
            f"{', '.join(table.layout.own_headers[:60])}. "
            "Name the clock's, as in `variables: {time: NAME}`, or set `sampling: point`"
        )


def _warn_of_salinity(column: TextColumn, salinity: np.ndarray, dataset: Insitu, log: ReadingLog) -> None:
    """Warn of a unit that leaves the salinity's kind in doubt, and of many rows that have only a raw value."""
    table = column.table
    is_by_unit = salinity_kind(column.label) is not salinity_kind(without_unit(column.header))
    if dataset.salinity_scale == "auto":
        if is_by_unit and not re.search(_ABSOLUTE_NAME, column.header):
            log.warn(
                f"'{column.header}' is in g/kg, so it was converted from absolute salinity, which lowers it by "
                "about 0.16. Set `salinity_scale: absolute` or `salinity_scale: practical`."
            )
        if has_unknown_unit(column, SALINITY_UNITS):
            log.warn(
                f"The unit '{column.units}' of '{column.header}' is not known, and was taken as practical "
                "salinity. Set `salinity_scale`, or name another column with `variables: {sss: NAME}`."
            )
    is_open = column.meaning.is_adjusted and "sss" not in dataset.variables and dataset.format != "gosud"
    raws = [each for each in log.unused() if each.meaning.role == "sss" and not each.meaning.is_flag]
    if is_open and raws and table.is_survey:
        only_raw = np.isnan(salinity) & raws[0].matches(r"^[0-4]?\d([.,]|$)")
        if only_raw.sum() > len(salinity) / 20:
            log.warn(
                f"The salinity is '{column.header}', so the many rows that have only '{raws[0].header}' were "
                "dropped. To use the raw values throughout, set `variables: {sss: NAME}`."
            )


def _warn_of_loose_levels(
    table: TextTable, time: np.ndarray, levels: Levels, dataset: Insitu, log: ReadingLog
) -> None:
    """Warn of levels with empty cells for their date and position, which may continue the cast above them."""
    if not table.is_survey or dataset.sampling == "track" or dataset.variables.get("cast") == ():
        return
    loose = np.isnat(time) & np.isfinite(levels.salinity + np.asarray(levels.depth))
    places = [table.require("lat"), table.require("lon"), next(iter(time_columns(table).values()))]
    if loose.any() and np.all([loose, *(c.matches("^$") for c in places if not c.is_constant)], axis=0).any():
        log.warn(
            "Some levels have no date and no position, and were dropped. If they continue the cast above them, "
            "name the column of the casts with `variables: {cast: NAME}`, or write the time and position on "
            "every row. If they do not, set `variables: {cast: []}`."
        )


def _warn_of_soak(samples: Samples, dataset: Insitu, log: ReadingLog) -> None:
    if not samples.profiles:
        return
    for surface, pressure, salinity in zip(samples.table["sss"], *samples.profiles[:2], strict=True):
        layer = salinity[pressure <= dataset.max_depth_m]
        if len(layer) > 10 and abs(surface - np.median(layer)) > _SOAK_DIFFERENCE:
            log.warn(
                "In an unedited Sea-Bird cast, the shallowest scan is far from the salinity below it, and may "
                "be from the air or the soak. Run Sea-Bird's Loop Edit or Bin Average on the cast, or leave "
                "it out with `exclude`."
            )
