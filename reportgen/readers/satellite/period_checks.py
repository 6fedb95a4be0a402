"""Checks that a file's maps cover the period that their entry gives: months must not pass as days."""

import re
from pathlib import PurePosixPath

import numpy as np

from reportgen.catalog.fields import Duration
from reportgen.errors import InputError
from reportgen.readers.conventions.times import DAY
from reportgen.readers.gridded.file_dates import (
    LONGEST_MONTH,
    SHORTEST_MONTH,
    days_in_name,
    is_month_long,
    is_said_monthly,
    month_of,
    named_span,
    stated_duration,
    stated_span,
)
from reportgen.readers.gridded.grids import Dates, Grid

_HALF_MONTH = SHORTEST_MONTH // 2
_DAYS_OF_MONTHLY_STAMPS = {1, 14, 15, 16, 17, 28, 29, 30, 31}


def longest(period: Duration) -> np.timedelta64:
    return LONGEST_MONTH if period.is_month else period.timedelta


def wrong_period(grid: Grid, period: Duration, cause: str) -> InputError:
    return grid.source.error(
        f"{cause}, but the `period` of '{grid.entry.id}' is {period}. "
        "Move the file to its own product, or set `period`"
    )


def check_name(grid: Grid, period: Duration) -> None:
    """Refuse a single map whose name states another period: sister products share one layout."""
    name, length = PurePosixPath(grid.source.name).name.lower(), longest(period)
    if "monthly" in name:
        if length < SHORTEST_MONTH:
            raise wrong_period(grid, period, "by its name it is a monthly map")
    elif days := days_in_name(name):
        if _differs(days * DAY, length):
            raise wrong_period(grid, period, f"by its name it covers {days} days")
    elif re.search(r"daily|_p1d", name) and period.is_month:
        raise wrong_period(grid, period, "by its name it is a daily map")
    span = named_span(grid.source) if grid.entry.time_from == "name" else None
    if span and span.is_range and _differs(span.length, length):
        raise wrong_period(grid, period, f"by its name it covers {span.length / DAY:.3g} day(s)")


def check_dates(grid: Grid, dates: Dates, period: Duration) -> list[str]:
    """Refuse maps whose dates rule the period out, and return a warning where they only cast doubt on it."""
    spans, length = [span for span in dates.spans if span], longest(period)
    if not spans:
        return []
    if not dates.are_ranges:
        stamps = [span.middle for span in spans]
        doubts = _check_for_months(grid, stamps, period) if length < _HALF_MONTH else []
        return doubts or _check_coverage(grid, period)
    stated = np.median([span.length for span in spans])
    if dates.bounds and stated >= SHORTEST_MONTH and length < _HALF_MONTH:
        raise wrong_period(grid, period, f"by its time bounds a map covers {stated / DAY:.3g} days")
    # Only a doubt, since tools that average maps leave the bounds and attributes of one of them.
    is_checked = period.is_month or (dates.bounds and not grid.entry.is_built_in)
    if is_checked and stated and _differs(stated, length):
        return [_doubt(f"their dates ({dates.told_by}) give another length", period)]
    return []


def _check_for_months(grid: Grid, stamps: list[np.datetime64], period: Duration) -> list[str]:
    gaps = np.diff(np.unique(stamps))
    if gaps.size and not is_month_long(gaps.min()):
        return []
    if is_said_monthly(grid.source) or "monthly" in PurePosixPath(grid.source.name).name.lower():
        if grid.entry.is_built_in and not gaps.size:
            return [_doubt("the files' attributes say that they are monthly", period)]
        raise wrong_period(grid, period, "by its name or attributes it holds monthly maps")
    if not gaps.size or grid.holds_snapshots:
        return []
    days = {(stamp - month_of(stamp).start) // DAY + 1 for stamp in stamps}
    if gaps.size > 1 and days <= _DAYS_OF_MONTHLY_STAMPS and grid.entry.stamp == "auto":
        raise wrong_period(grid, period, "it holds one map for each month")
    return [_doubt("the maps are a month apart, as monthly means are", period)]


def _check_coverage(grid: Grid, period: Duration) -> list[str]:
    """Doubt the period of a single map whose attributes give it quite another length."""
    if grid.steps != 1 or grid.entry.is_built_in:
        return []
    coverage, length = stated_span(grid.source), longest(period)
    stated = stated_duration(grid.source) or (coverage.length if coverage else None)
    # A longer coverage is that of the whole record, and a shorter one may end on the last day's 00:00.
    if not stated or stated > LONGEST_MONTH + DAY or length / 2 - DAY < stated < 2 * length + DAY:
        return []
    covered = "a month" if is_month_long(stated) else "another length of time"
    return [_doubt(f"the files' attributes say that a map covers {covered}", period)]


def _differs(stated: np.timedelta64, length: np.timedelta64) -> bool:
    return bool(abs(stated - length) > length // 4)


def _doubt(cause: str, period: Duration) -> str:
    return f"The maps were taken to cover {period} each, but {cause}. Check `period`."
