"""The columns of salinity, temperature, uncertainty and platform in a table."""

import re

import numpy as np

from reportgen.readers.files.variables import SALINITY_RANGE
from reportgen.readers.insitu.levels import SEA_TEMPERATURES, within
from reportgen.readers.reading import Assignment, Evidence, Role
from reportgen.readers.tables.decoding import SET_ENCODING, UNKNOWN_LETTER
from reportgen.readers.tables.names import words_of
from reportgen.readers.tables.numbers import numbers
from reportgen.readers.tables.reading_log import ReadingLog
from reportgen.readers.tables.table import FILLS, NOTHING, TextColumn, TextTable, distinct_of

_PLATFORM_ABOVE = re.compile(r"(BASIS:|%PLATFORM_NAME) *([^\n*(]*[^\s*(])")  # PANGAEA's, and TSG-QC's
_KIND_OF_PLATFORM = re.compile(
    r"(?i)((research|sub-?surface|surface|moored|drifting|profiling|fixed) )*"
    r"(ship|vessel|glider|mooring|buoy|drifter|float|ferry|platform)s?"
)
_TEMPERATURE = re.compile(r"temp|\bsst|\btmp|\bdeg c\b|\bdegc\b|celsius|\bits 90\b")
_TEMPERATURE_UNITS = r"deg|°|º|℃|\b.?[cfk]\b|cel[sc]ius|centigrade|kelvin|fahrenheit|its|ipts|temp|sst|none"
_NOT_THE_SEAS = re.compile(r"air|atm|dew|\bwet|equ|\blab|cell|intern|bottom|\bph\b|doxy|optode|std|err|\bdry")


def measured_column(table: TextTable, key: str) -> TextColumn | None:
    """Choose the adjusted column if it holds any value, and otherwise the raw one."""
    adjusted = table.find(key, adjusted=True)
    return adjusted if adjusted and adjusted.has_values() else table.find(key) or adjusted


def salinities(column: TextColumn) -> np.ndarray:
    """Read salinities. A column with numbers, none of which can be one, is an error."""
    values = numbers(column)
    salinity = within(values, SALINITY_RANGE)
    is_unusable = column.table.is_survey and np.isnan(salinity).all()
    if is_unusable and (wrong := np.isfinite(values) & ~column.matches(FILLS)).any():
        raise column.error(
            int(wrong.argmax()),
            "is not a salinity, and no value of this column is from 0 to 50. "
            "Name the column of practical salinity under `variables`",
        )
    return salinity


def temperature_column(salinity: TextColumn, log: ReadingLog) -> TextColumn | None:
    """Choose the sea's temperature, or warn of a column that may hold it."""
    table = salinity.table
    own = table.layout.dialect.thermometers.get(salinity.index)
    is_open = "sst" not in table.options.variables
    column = TextColumn(table, own) if own is not None and is_open else measured_column(table, "sst")
    if column:
        log.assign(Role.TEMPERATURE, column)
        if has_unknown_unit(column, _TEMPERATURE_UNITS):
            log.warn(
                f"The unit '{column.units}' of '{column.header}' is not known, and was taken as °C. If that is "
                "wrong, correct it, or name another column with `variables: {sst: NAME}`."
            )
    elif is_open and table.is_survey and (likely := [c.header for c in log.unused() if _may_be_sst(c)]):
        log.warn(
            f"No column is recognised as the sea's temperature, but '{likely[0]}' may be it. Name it with "
            "`variables: {sst: NAME}`, or set `variables: {sst: []}`."
        )
    return column


def has_unknown_unit(column: TextColumn, known: str) -> bool:
    """Tell whether a column's unit does not fit the pattern `known`. Round brackets may hold a mere remark."""
    units = column.units
    is_remark = f"({units})" in column.header and "/" not in units
    return not (is_remark or re.match(NOTHING, units) or re.search(known, units, re.IGNORECASE))


def _may_be_sst(column: TextColumn) -> bool:
    words = " ".join(words_of(column.label.replace("°", " deg ")))
    is_named_so = column.meaning.role == "sst" or (
        _TEMPERATURE.search(words) and not _NOT_THE_SEAS.search(words)
    )
    return bool(is_named_so and not column.meaning.is_flag and column.has_values())


def celsius(column: TextColumn) -> np.ndarray:
    """Read temperatures in °C, from °F if the header says so, and from kelvins."""
    values, words = numbers(column), set(words_of(column.label))
    if words & {"f", "degf", "fahrenheit"}:
        return (values - 32) / 1.8

    def are_kelvins() -> bool:
        return bool(
            np.isfinite(within(values, (260, 320))).sum() > (abs(values) <= SEA_TEMPERATURES[1]).sum()
        )

    is_kelvin = bool(words & {"k", "kelvin"}) or column.decide("kelvins", are_kelvins)
    return values - 273.15 if is_kelvin else values


def uncertainty_column(salinity: TextColumn) -> TextColumn | None:
    """Find the catalog's column, or else one named after the salinity, as PSAL_ERROR is after PSAL."""
    table = salinity.table
    if "uncertainty" in table.options.variables:
        return table.find("uncertainty")
    names = {salinity.meaning.stem + word for word in ("error", "err", "uncertainty", "unc")}
    found = (
        column for column in table.columns if column.meaning.stem in names and not column.meaning.is_flag
    )
    return next((column for column in found if column.has_values()), None)


def platforms(table: TextTable, sampling: str, log: ReadingLog) -> np.ndarray:
    """Read each row's platform, which is empty where the file does not say."""
    column = table.find("platform")
    if "platform" not in table.options.variables:
        if column and _names_a_kind(column):
            others = (c for c in log.unused() if c.meaning.role == "platform" and not _names_a_kind(c))
            column = next(others, None) or _stand_in(table, sampling) or column
        if not column and (above := _PLATFORM_ABOVE.search(table.layout.preamble)):
            log.add(Assignment(Role.PLATFORM, above[1].strip(":%"), Evidence.STANDARD))
            return np.full(len(table.rows), above[2], dtype=object)
        column = column or _stand_in(table, sampling)
    if not column:
        return np.full(len(table.rows), "", dtype=object)
    log.assign(Role.PLATFORM, column)
    return labels(column)


def labels(column: TextColumn) -> np.ndarray:
    """Read names, such as those of platforms or casts. A missing one is empty."""
    names, codes = distinct_of(column.cells)
    if any(UNKNOWN_LETTER in name for name in names):
        row = int(column.matches(UNKNOWN_LETTER).argmax())
        raise column.error(row, f"is in an unknown encoding. {SET_ENCODING}")
    # 6900001.0 is a number that went through a column of floats.
    names = ["" if re.match(NOTHING, name) else re.sub(r"^(\d+)[.,]0$", r"\1", name) for name in names]
    return np.array(names, dtype=object)[codes]


def _stand_in(table: TextTable, sampling: str) -> TextColumn | None:
    return (table.find("station") if sampling == "point" else None) or table.find("cruise")


def _names_a_kind(column: TextColumn) -> bool:
    def answer() -> bool:
        names = set(distinct_of(column.cells)[0]) - {""}
        return bool(names) and all(map(_KIND_OF_PLATFORM.fullmatch, names))

    return column.decide("names a kind", answer)
