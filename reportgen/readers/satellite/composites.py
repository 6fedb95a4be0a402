"""L3 and L4 maps."""

import re
from pathlib import PurePosixPath

import numpy as np

from reportgen.catalog.products import Product
from reportgen.readers.conventions import units
from reportgen.readers.conventions.times import DAY, INSTANT
from reportgen.readers.files.variables import SALINITY_RANGE, Source
from reportgen.readers.gridded import lookup
from reportgen.readers.gridded.file_dates import TimeSpan, midnight, month_of, named_span
from reportgen.readers.gridded.grids import Grid
from reportgen.readers.gridded.quality import QualityRule
from reportgen.readers.records import Composite, Period

_DAYS_IN_NAME = re.compile(r"(?<![a-z\d])(0?[4-9]|[1-3]\d)-?d(ays?)?(?![a-z\d])")  # not the 2 of "2d"


class CompositeFile:
    def __init__(self, source: Source, product: Product) -> None:
        assert product.period, "the catalog gives every composite a period"
        self._source, self._product, self._period = source, product, product.period
        self._length = 31 * DAY if product.period.is_month else product.period.timedelta
        self._sss = lookup.require(source, product, "sss")
        self._sst = lookup.find(source, product, "sst", self._sss)
        self._rule = QualityRule(product, self._sss)
        self._grid = Grid(self._sss, product)

    def periods(self) -> list[Period | None]:
        """One for each step; None for a step whose time is missing."""
        if self._grid.steps == 1:
            self._check_named_length()
        periods = [self._period_of(span) if span else None for span in self._grid.spans(self._length)]
        dated = [period for period in periods if period]
        if self._period.is_month and len(set(dated)) < len(dated):
            raise self._wrong_period("it holds several maps for one month")
        return periods

    def composite(self, step: int, period: Period) -> Composite:
        grid = self._grid
        lat, lon = grid.coordinates
        raw = grid.raw(self._sss, step)
        invalid = self._sss.missing(raw, SALINITY_RANGE)
        if (kept := self._rule.holds(lambda variable: grid.raw(variable, step))) is not None:
            invalid |= ~kept
        if lat.ndim == 2:
            invalid |= np.isnan(lat + lon)
        sss = np.require(self._sss.scale(raw), requirements="W")
        np.copyto(sss, np.nan, where=invalid)
        sst = None
        if self._sst:
            sst = units.convert(self._sst.decode(grid.raw(self._sst, step)), self._sst.units, units.CELSIUS)
            sst = np.broadcast_to(sst, sss.shape)
        return Composite(period, lat, lon, sss, sst)

    def _period_of(self, span: TimeSpan) -> Period:
        half = self._length // 2
        if span.is_range or self._product.stamp == "centre":
            names_last_day = (
                span.is_range and span.end == midnight(span.end) and span.length + DAY == self._length
            )
            centre = span.start + half if names_last_day else span.middle
        elif self._product.stamp == "start":
            centre = span.start if self._period.is_month else span.start + half
        else:
            centre = span.end - (INSTANT if self._period.is_month else half)
        return month_of(centre) if self._period.is_month else Period(centre - half, centre, centre + half)

    def _check_named_length(self) -> None:
        """A daily file among monthly ones has the same layout, and would pass for a month."""
        name = PurePosixPath(self._source.name).name.lower()
        if "monthly" in name:
            if self._length < 28 * DAY:
                raise self._wrong_period("by its name it is a monthly map")
        elif days := _DAYS_IN_NAME.search(name):
            if abs(int(days[1]) * DAY - self._length) > self._length // 4:
                raise self._wrong_period(f"by its name it covers {int(days[1])} days")
        elif "daily" in name and self._period.is_month:
            raise self._wrong_period("by its name it is a daily map")
        span = named_span(self._source) if self._product.time_from == "name" else None
        if span and span.is_range and abs(span.length - self._length) > self._length // 4:
            raise self._wrong_period(f"by its name it covers {span.length / DAY:.3g} day(s)")

    def _wrong_period(self, cause: str) -> Exception:
        return self._source.error(
            f"{cause}, but the `period` of '{self._product.id}' is {self._period}. "
            "Move the file to its own product, or set `period`"
        )
