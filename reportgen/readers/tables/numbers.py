"""Reading cells as numbers."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.readers.tables.table import NOTHING, TextColumn, distinct_of

_PLAIN = r"^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?$"
_WITH_UNIT = re.compile(r"(?i)([-+]?\d+(?:\.\d*)?)(?:psu|pss|ppt|‰|[°º]c?|m|dbar)?")
_PLAIN_SIGNS = str.maketrans("−–－．，", "---.,")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:([.,])\d{3})+(?!\1)[.,]\d+")
# PANGAEA marks a value as questionable, invalid, of unknown quality, or as a mere bound.
MARKED = r"^[?/*#<>]-?\d"


def numbers(column: TextColumn, unusual: Callable[[str], float] | None = None) -> np.ndarray:
    """Read a column as float64, with NaN where a cell is no number. A column of other things is an error.

    `unusual` reads the cells that are not plain numbers.
    """
    pointed = pc.replace_substring(column.cells, ",", ".")
    try:
        return _finite(pc.cast(pointed, pa.float64()))
    except pa.ArrowInvalid:
        plain = column.matches(_PLAIN)
    values = _finite(pc.cast(pc.if_else(plain, pointed, None), pa.float64()))
    rows = np.flatnonzero(~plain)
    is_nothing, is_marked = (
        np.asarray(pc.match_substring_regex(column.cells.take(rows), pattern))
        for pattern in (NOTHING, MARKED)
    )
    rows = rows[~is_nothing | is_marked]
    texts, codes = distinct_of(column.cells.take(rows))
    values[rows] = np.array([(unusual or number)(text[:100]) for text in texts], dtype=np.float64)[codes]
    unread = rows[np.isnan(values[rows])]
    if column.table.is_survey and len(unread) > np.isfinite(values).sum():
        raise column.error(unread[0], "is not a number. Mend the column, or name another under `variables`")
    return values


def number(text: str) -> float:
    """Read one number with a typeset minus, grouped digits, a unit after it or a quality mark before it."""
    text = re.sub(r"[\s'’]|^[?/*#<>]", "", text).translate(_PLAIN_SIGNS)
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    match = _WITH_UNIT.fullmatch(text.replace(",", "."))
    return float(match[1]) if match else np.nan


def grouped_numbers(column: TextColumn, like: TextColumn) -> np.ndarray:
    """Read numbers that can pass a thousand: `1,200` is 1200 where the column `like` has decimal points."""
    values = numbers(column)
    if pattern := column.decide("grouped digits", lambda: _grouped_pattern(column, like)):
        values[column.matches(pattern)] *= 1000
    return values


def _grouped_pattern(column: TextColumn, like: TextColumn) -> str:
    for decimal, grouping in ((r"\.", ","), (",", r"\.")):
        if like.matches(decimal).any() and not like.matches(grouping).any() and not like.is_constant:
            pattern = rf"^-?[1-9]\d{{0,2}}{grouping}\d{{3}}$"
            if not (column.matches(rf"^-?\d+{grouping}\d+$") & ~column.matches(pattern)).any():
                return pattern
    return ""


def _finite(values: pa.Array) -> np.ndarray:
    floats = values.to_numpy(zero_copy_only=False)
    return np.where(np.abs(floats) < 1e30, floats, np.nan)
