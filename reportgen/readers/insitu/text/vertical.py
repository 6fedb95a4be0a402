"""The vertical coordinate of a table: which column it is, its unit and its direction."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from reportgen.catalog.insitu import Insitu
from reportgen.readers.insitu import quantities
from reportgen.readers.insitu.levels import Levels
from reportgen.readers.insitu.quantities import VerticalScale, VerticalUnit, vertical_unit
from reportgen.readers.insitu.text.measurements import measured_column
from reportgen.readers.reading import Evidence, Role
from reportgen.readers.tables.names import bracketed, without_unit, words_of
from reportgen.readers.tables.numbers import grouped_numbers
from reportgen.readers.tables.reading_log import ReadingLog
from reportgen.readers.tables.table import TextColumn, TextTable

_FILLS = r"^-9{2,}([.,][09]*)?$|^9{4,}([.,][09]*)?$"
_VERTICAL = re.compile(
    r"dep[th]|\bdep\b|\bpres|\bprs|\bdbar|decibar|\bprof(ondeur)?\b|tiefe|immersion|^level (m|cm|ft)$"
)
_NOT_OF_THE_SAMPLE = re.compile(
    r"\bbot|floor|bathy|sound|echo|\bmax|etopo|gebco|secchi|mixed|mld|\bair|atm|baro|equ|hpa|mbar|\bmb\b|vapou?r"
    r"|err|std|station|fond|pump|present"
)


class _Coordinate(NamedTuple):
    column: TextColumn
    values: np.ndarray  # in m or dbar, positive down
    scale: VerticalScale


def add_vertical(levels: Levels, table: TextTable, dataset: Insitu, log: ReadingLog) -> TextColumn | None:
    """Give the levels their depth or pressure, and return its column."""
    found = [_coordinate(column, key, log) for key, column in _candidates(table, dataset).items()]
    choice = table.decide("vertical", lambda: _choose(found, table))
    is_intake = table.layout.dialect.is_intake or dataset.format in ("gosud", "samos")
    if choice is None:
        if dataset.sampling == "profile" and table.is_survey and len(table.rows):
            raise table.error(
                "profiles need a depth or pressure, and no column gives one. Name it, as in "
                "`variables: {depth: NAME}`, or set `sampling: point`"
            )
        if table.is_survey and not is_intake and not dataset.variables.keys() & {"depth", "pressure"}:
            _warn_of_unused(dataset, log)
        return None
    column, depth, scale = found[choice]
    levels.depth, levels.is_pressure = depth, scale.unit.is_pressure
    is_intake &= dataset.sampling == "track"
    details = ["positive up"] * scale.positive_up + scale.details
    details += ["a ship's intake counts as the surface"] * is_intake
    log.assign(Role.VERTICAL, column, "; ".join(details))
    if dataset.sampling == "track":
        deep = depth > dataset.max_depth_m
        is_mostly_deep = table.is_survey and deep.sum() > len(depth) / 2
        if is_mostly_deep and not is_intake and table.evidence(column) is not Evidence.CATALOG:
            raise column.error(
                int(deep.argmax()),
                f"is deeper than {dataset.max_depth_m:g} m, like most rows. If this is the depth of "
                "the sea, set `variables: {depth: []}`; if of the intake, raise `max_depth_m`; and if the "
                "rows are casts, set `sampling: profile`",
            )
        levels.at_surface = np.isnan(depth) | is_intake
    return column


def _candidates(table: TextTable, dataset: Insitu) -> dict[str, TextColumn]:
    keys = [key for key in ("depth", "pressure") if dataset.variables.get(key)]
    if not keys:
        # On board, "pressure" is the air's or the pump's, and "altitude" is the antenna's.
        standard = table.layout.dialect.columns
        keys = [key for key in ("pressure", "height") if dataset.sampling != "track" or key in standard]
        is_declined = dataset.variables.get("depth") == ()
        keys = [] if is_declined and dataset.sampling == "track" else ["depth", *keys]
        keys = [key for key in keys if not (is_declined and key == "height")]
    return {key: column for key in keys if (column := measured_column(table, key))}


def _coordinate(column: TextColumn, key: str, log: ReadingLog) -> _Coordinate:
    values = grouped_numbers(column, column.table.require("lat"))
    values[column.matches(_FILLS)] = np.nan
    unit = _unit(column, key, log)
    is_up = True if re.search(r"(?i)positive[ _:=]*up", column.label) else None
    scale = column.decide("vertical scale", lambda: VerticalScale.of(values, unit, column.label, is_up))
    if key == "height" and not scale.positive_up:
        values[:] = np.nan  # above the sea, or above its floor
    return _Coordinate(column, scale.downward(values), scale)


def _unit(column: TextColumn, key: str, log: ReadingLog) -> VerticalUnit:
    """Read the unit from the row of units, from brackets, or from the end of a name such as depth_ft."""
    stated = [column.table.units[column.index], *reversed(bracketed(column.header))]
    first_words = [word for text in stated for word in words_of(text)[:1]]  # as in "metres below surface"
    last_word = words_of(without_unit(column.header))[1:][-1:]
    if unit := next(filter(None, map(vertical_unit, [*stated, *first_words, *last_word])), None):
        return unit
    name, key = ("dbar", key) if key == "pressure" else ("metres", "depth")
    if re.search(r"[^\W\d]", column.units) and column.units.lower() != "none" and column.has_values():
        log.warn(
            f"The unit '{column.units}' of '{column.header}' is not known, and was taken as {name}. Write the "
            f"unit in the header, as in 'depth [m]', or name another column with `variables: {{{key}: NAME}}`."
        )
    return quantities.usual_unit(key == "pressure")


def _choose(found: list[_Coordinate], table: TextTable) -> int | None:
    """Choose the coordinate with the most values, unless it is the sea floor's depth beside a pressure."""
    counts = [int(np.isfinite(each.values).sum()) for each in found]
    is_open = (
        len(found) > 1
        and found[1].scale.unit.is_pressure
        and table.evidence(found[0].column) is Evidence.NAME
    )
    if is_open and _is_sea_floor(found[0].values, found[1].values):
        counts[0] = 0
    return counts.index(max(counts)) if any(counts) else None


def _is_sea_floor(depth: np.ndarray, pressure: np.ndarray) -> bool:
    """Tell a depth that stays the same while the pressure above it changes, or that is far beyond it."""
    both = np.isfinite(depth + pressure)
    depth, pressure = depth[both], pressure[both]
    runs = pd.Series(pressure).groupby(np.cumsum(np.diff(depth, prepend=np.nan) != 0))
    lowest, highest = (runs.transform(extreme).to_numpy() for extreme in ("min", "max"))
    is_floor = (highest - lowest > 3) & (highest < 1.1 * depth + 5)
    is_floor |= (depth > 20 * pressure + 10) & (pressure > 0.5)  # more than a pressure in bar would explain
    return bool(2 * is_floor.sum() > len(depth))


def _warn_of_unused(dataset: Insitu, log: ReadingLog) -> None:
    """Warn of a column that may say that some rows are not from the surface."""
    for column in log.unused():
        words = " ".join(words_of(column.label))
        if column.meaning.is_flag or not _VERTICAL.search(words) or _NOT_OF_THE_SAMPLE.search(words):
            continue
        plain = column.text()[column.matches(r"^-?\d+([.,]\d*)?$") & ~column.matches(_FILLS)]
        values = np.abs([float(text.replace(",", ".")) for text in plain] or [0.0])
        lowest, highest = quantities.AIR_PRESSURES_HPA
        is_air = lowest < np.median(values) < highest and "pres" in words
        # "Water depth" is mostly the sea floor's, but not at stations where it also comes up to the surface.
        is_floor = "water depth" in words and (
            dataset.sampling == "track" or values.min() > dataset.max_depth_m
        )
        if values.max() > dataset.max_depth_m and not is_air and not is_floor:
            log.warn(
                f"Every row was taken as a surface sample, but '{column.header}' may be its depth. Name it with "
                "`variables: {depth: NAME}` or `{pressure: NAME}`, or set `variables: {depth: []}`."
            )
            return
