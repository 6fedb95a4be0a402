"""Which samples lie in a period or an area, and the box that holds a set of samples."""

from collections.abc import Iterable

import numpy as np

from reportgen.catalog.periods import StudyPeriod
from reportgen.catalog.regions import Bounds, Region
from reportgen.geo.regions import narrowest_extent
from reportgen.matchup.table import Table, milliseconds

_STEPS = 10  # to a degree
_MARGIN = 0.05  # of the longer side
_LEAST_MARGIN = 0.5  # degrees
_WIDEST = 300  # degrees of longitude; a wider box goes round the globe


def chosen_rows(samples: Table, period: StudyPeriod | None, area: Region | None) -> np.ndarray:
    """Find the rows whose in situ time is in the period, and whose position is in the area."""
    chosen = np.ones(len(samples["time"]), dtype=bool)
    if period:
        first, last = period.milliseconds
        time = milliseconds(samples["time"])
        chosen &= (time >= first) & (time <= last)
    if area:
        chosen &= area.shape().contains(samples["lat"], samples["lon"])
    return np.flatnonzero(chosen)


def bounds_around(tables: Iterable[Table]) -> Bounds | None:
    """Fit the narrowest box, with a margin, round the positions. It may cross the dateline."""
    cells, south, north = np.empty(0), np.inf, -np.inf
    for table in tables:
        cells = np.union1d(cells, np.floor(table["lon"] * _STEPS))
        south, north = min(south, table["lat"].min()), max(north, table["lat"].max())
    if not cells.size:
        return None
    extent = narrowest_extent(cells / _STEPS, (cells + 1) / _STEPS, south, north)
    west, width = extent.west, extent.east - extent.west
    margin = max(_LEAST_MARGIN, _MARGIN * max(width, north - south))
    west, east = np.floor(2 * (west - margin)) / 2, np.ceil(2 * (west + width + margin)) / 2
    if east - west > _WIDEST:
        west, east = -180, 180
    return Bounds(
        west=west + 360 * (west < -180),
        east=east - 360 * (east > 180),
        south=max(np.floor(2 * (south - margin)) / 2, -90),
        north=min(np.ceil(2 * (north + margin)) / 2, 90),
    )
