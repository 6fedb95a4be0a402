"""What a satellite dataset says of itself: whether it is a swath, and how long a map lasts."""

import re
from typing import NamedTuple

import numpy as np

from reportgen.catalog.fields import Duration
from reportgen.catalog.products import Product
from reportgen.readers.conventions.times import DAY, INSTANT
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded import file_dates, lookup
from reportgen.readers.gridded.file_dates import TimeSpan
from reportgen.readers.gridded.grids import Grid

_MINUTE = 60_000 * INSTANT


class StatedPeriod(NamedTuple):
    period: Duration
    doubtful_origin: str = ""  # what gave it, unless that is beyond doubt


def is_swath(source: Source, product: Product) -> bool:
    """Tell whether the positions are a list of pixels, or time varies along their axes."""
    as_swath = product.model_copy(update={"kind": "swath"})
    sss = lookup.require(source, as_swath, "sss")
    lat, lon = (_axes(lookup.find(source, as_swath, role, sss), sss) for role in ("lat", "lon"))
    if not lat & lon:
        return False
    if len(lat | lon) == 1:
        return True
    time = lookup.find(source, as_swath, "time", sss)
    times = [time] if time else [v for v in lookup.numbers_along(sss) if "time" in lookup.bare_name(v)]
    # Some models repeat their 2-D positions at every step.
    return any(_axes(each, sss) & lat and (len(lat) == 2 or len(_axes(each, sss)) > 1) for each in times)


def stated_period(source: Source, product: Product) -> StatedPeriod | None:
    """Find the length of a map in its time bounds or attributes. The spacing of maps does not tell it."""
    grid = Grid(lookup.require(source, product, "sss"), product)
    dates = grid.dates(file_dates.LONGEST_MONTH)
    spans = [span for span in dates.spans if span]
    gaps = np.diff(np.unique(np.array([span.start for span in spans], dtype="datetime64[ms]")))
    if dates.bounds:
        lengths = {_length(span) for span in spans}
        if len(lengths) != 1 or not (length := lengths.pop()):
            return None
        # Averaging maps averages their bounds too, which then stay as short as they were.
        leave_gaps = gaps.size and gaps.min() > 1.5 * spans[0].length
        return StatedPeriod(length, "time bounds with gaps between them" if leave_gaps else "")
    if file_dates.is_said_monthly(source) and all(map(file_dates.is_month_long, gaps)):
        return StatedPeriod(Duration(0), "the attributes")
    if len(spans) != 1:
        return None  # the coverage of several maps may be that of one, or of them all
    coverage = file_dates.stated_span(source)
    if coverage and coverage.start <= spans[0].start <= coverage.end and coverage.length < 32 * DAY:
        return StatedPeriod(length, "the attributes") if (length := _length(coverage)) else None
    days = re.fullmatch(r"P([1-9]\d?)D", str(source.attrs.get("time_coverage_duration")))
    return StatedPeriod(Duration.parse(f"{days[1]} days"), "the attributes") if days else None


def _axes(variable: Variable | None, sss: Variable) -> set[int]:
    axes = lookup.axes_along(variable, sss) if variable else []
    return {axis for axis in axes if axis is not None and sss.shape[axis] > 1}


def _length(span: TimeSpan) -> Duration | None:
    month = file_dates.month_of(span.middle)
    if abs(span.start - month.start) <= DAY / 2 and abs(span.end - month.end) <= DAY + INSTANT:
        return Duration(0)
    days = round(float(span.length / DAY))
    unit = DAY if days and abs(span.length - days * DAY) <= 60 * _MINUTE else _MINUTE
    count = round(float(span.length / unit))
    return Duration(int(count * unit // INSTANT)) if count else None
