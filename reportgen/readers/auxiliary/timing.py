"""Which times each map of an auxiliary file serves."""

import re

import numpy as np

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.readers.conventions.times import DAY, INSTANT
from reportgen.readers.gridded.file_dates import TimeSpan, midnight, month_of
from reportgen.readers.gridded.grids import Grid
from reportgen.readers.records import Period

_LONGEST_MONTH = 31 * DAY
_WOA_NAME = re.compile(r"woa.*_[a-z](\d\d)_(0[14]|5d)", re.IGNORECASE)
_TRAILING_MONTH = re.compile(r"[-_.]m?(0[1-9]|1[0-2])\.[a-z]\w*$", re.IGNORECASE)
_STATED_STEP = re.compile(r"PT(\d+)([HM])")


def longest_step(entry: Auxiliary) -> np.timedelta64:
    step = entry.time_step
    return step.timedelta if step and not step.is_month else _LONGEST_MONTH


def periods(grid: Grid, entry: Auxiliary) -> dict[int, Period]:
    """By step, for a dated entry. A step without a time is left out."""
    spans = {step: span for step, span in enumerate(grid.spans(longest_step(entry))) if span}
    if any(span.length > longest_step(entry) * 1.25 for span in spans.values()):
        cause = f"its dates cover more than one step of {entry.time_step or '1 month'}"
        raise _unfit(grid, entry, cause, "`timing` and `step`")
    if entry.timing in ("day", "month"):
        found = {step: _calendar_period(span, entry) for step, span in spans.items()}
        if len(set(found.values())) < len(found):
            raise _unfit(grid, entry, f"it holds several maps for one {entry.timing}", "`timing` and `step`")
        return found
    length = _step_length(grid, entry, list(spans.values()))
    if entry.timing == "closest":
        half = length // 2
        return {step: Period(s.middle - half, s.middle, s.middle + half) for step, s in spans.items()}
    intervals = {
        step: s if s.is_range and s.length else TimeSpan(s.start, s.start + length)
        for step, s in spans.items()
    }
    if entry.history and any(longest_step(entry) % s.length for s in intervals.values()):
        raise _unfit(grid, entry, f"its intervals do not add up to steps of {entry.step}", "`step`")
    return {step: Period(s.start, s.middle, s.end - INSTANT) for step, s in intervals.items()}


def _calendar_period(span: TimeSpan, entry: Auxiliary) -> Period:
    if entry.timing == "month":
        return month_of(span.middle)
    start = midnight(span.middle)
    return Period(start, start + DAY // 2, start + DAY - INSTANT)


def _step_length(grid: Grid, entry: Auxiliary, spans: list[TimeSpan]) -> np.timedelta64:
    """The entry's step, or the file's own if shorter: a map must not stand in for absent neighbours."""
    gaps = np.diff(np.unique(np.array([span.start for span in spans], dtype="datetime64[ms]")))
    lengths = []
    if gaps.size:
        # To the minute, since times in days carry rounding errors.
        lengths.append(np.rint(gaps.min() / np.timedelta64(1, "m")).astype("timedelta64[m]") or gaps.min())
    if stated := _STATED_STEP.fullmatch(str(grid.source.attrs.get("time_coverage_resolution"))):
        lengths.append(np.timedelta64(int(stated[1]) * (60 if stated[2] == "H" else 1), "m"))
    elif re.search(r"CMORPH.*-HLY_", grid.source.name):
        lengths.append(np.timedelta64(1, "h"))
    lengths = [length for length in lengths if length]
    if not lengths and not entry.step and spans:
        raise _unfit(grid, entry, "one map does not tell how long it serves", "`step`, such as '1 day',")
    length = min([*lengths, longest_step(entry)]).astype("timedelta64[ms]")
    if entry.timing == "closest" and entry.history and length != longest_step(entry):
        raise _unfit(grid, entry, f"its maps are less than {entry.step} apart", "`step`")
    return length


def calendar_months(grid: Grid, entry: Auxiliary) -> dict[int, int]:
    """The month of each step of a climatology, from 0 for January."""
    name = grid.source.name
    if grid.steps == 1 and (woa := _WOA_NAME.search(name)):
        if not 1 <= int(woa[1]) <= 12:
            raise grid.source.error("this is an annual or a seasonal field. Keep only the months, 01 to 12")
        return {0: int(woa[1]) - 1}
    if not grid.has_time:
        if grid.steps == 12:
            return dict(enumerate(range(12)))
        if grid.steps == 1 and (trailing := _TRAILING_MONTH.search(name)):
            return {0: int(trailing[1]) - 1}
    spans = enumerate(grid.spans(_LONGEST_MONTH))
    months = {step: int(span.middle.astype("datetime64[M]").astype(int) % 12) for step, span in spans if span}
    if len(set(months.values())) < len(months):
        raise _unfit(grid, entry, "it holds several maps for one calendar month", "`timing`")
    return months


def _unfit(grid: Grid, entry: Auxiliary, cause: str, key: str) -> Exception:
    return grid.source.error(f"{cause}. Set {key} in the catalog entry '{entry.id}'")
