"""The shapes of regions: which positions they hold, and how far they reach."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from reportgen.geo.coast import distance_to_coast
from reportgen.geo.rings import DECIMALS, cut_at_dateline
from reportgen.geo.sphere import wrap_longitude

_CHUNK = 65_536  # positions tested at a time, which keeps the temporary arrays in the processor's cache
_CELLS_PER_DEGREE = 2
_OUTSIDE, _INSIDE, _ON_EDGE = 0, 1, 2


class Extent(NamedTuple):
    """West is in [-180, 180). East is greater, passes 180 across the dateline, and is west + 360 at most."""

    west: float
    east: float
    south: float
    north: float


class Shape(ABC):
    """A part of the globe."""

    extent: Extent

    def contains(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """Whether each position, in any longitude convention, is inside or on the limit. NaN is outside."""
        lat, lon = np.broadcast_arrays(lat, lon)
        inside = np.zeros(lat.size, dtype=bool)
        flat_lat, flat_lon = lat.reshape(-1), lon.reshape(-1)
        for start in range(0, lat.size, _CHUNK):
            part = slice(start, start + _CHUNK)
            y, x = np.round(flat_lat[part].astype(np.float64), DECIMALS), flat_lon[part]
            near = np.flatnonzero((y >= self.extent.south) & (y <= self.extent.north) & np.isfinite(x))
            inside[part][near] = self._holds(y[near], np.round(wrap_longitude(x[near]), DECIMALS))
        return inside.reshape(lat.shape)

    @abstractmethod
    def _holds(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The same, for positions within the extent's latitudes and from -180 to 180."""


class Outline(Shape):
    """Polygons in longitude and latitude, cut at the dateline."""

    def __init__(self, area: shapely.Geometry) -> None:
        self.area = area
        shapely.prepare(area)
        west, south, east, north = shapely.bounds(shapely.get_parts(area)).T
        self.extent = narrowest_extent(west, east, south.min(), north.max())

    @classmethod
    def from_bounds(cls, west: float, east: float, south: float, north: float) -> "Outline":
        """The box that runs eastward from `west` to `east`."""
        width = round(east - west, DECIMALS) % 360 or 360.0
        return cls(cut_at_dateline(shapely.box(west, south, west + width, north)))

    def _holds(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        state = self._cells.take(_cell_index(lat, lon))
        inside = state == _INSIDE
        unsure = np.flatnonzero(state == _ON_EDGE)
        inside[unsure] = self._holds_exactly(lat[unsure], lon[unsure])
        return inside

    def _holds_exactly(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        inside = shapely.intersects_xy(self.area, lon, lat)
        dateline = np.abs(lon) == 180
        inside[dateline] |= shapely.intersects_xy(self.area, -lon[dateline], lat[dateline])
        # A pole that is within the extent is in the area, whatever longitude it is given.
        return inside | (np.abs(lat) == 90)

    @cached_property
    def _cells(self) -> np.ndarray:
        """A coarse map that settles every position but those near the outline."""
        step = 1 / _CELLS_PER_DEGREE
        lat, lon = np.arange(-90, 90 + step, step), np.arange(-180, 180 + step, step)
        edge = np.zeros((lat.size, lon.size), dtype=bool)
        x, y = shapely.get_coordinates(shapely.segmentize(self.area.boundary, step / 2)).T
        edge.flat[_cell_index(y, x)] = True
        for axis in (0, 1):
            edge |= np.roll(edge, 1, axis) | np.roll(edge, -1, axis)
        edge[[0, -1], :] = edge[:, [0, -1]] = True
        inside = shapely.intersects_xy(self.area, lon[None, :], lat[:, None])
        return np.where(edge, _ON_EDGE, np.where(inside, _INSIDE, _OUTSIDE)).astype(np.uint8)


class Mask(Shape):
    """The chosen cells of a grid, given the rising edges of its rows and columns."""

    def __init__(self, lat_edges: np.ndarray, lon_edges: np.ndarray, chosen: np.ndarray) -> None:
        self._lat_edges, self._lon_edges = np.round(lat_edges, DECIMALS), np.round(lon_edges, DECIMALS)
        self._chosen = np.pad(chosen, 1)  # what lies beyond the grid is outside
        rows, columns = np.flatnonzero(chosen.any(axis=1)), np.flatnonzero(chosen.any(axis=0))
        south, north = self._lat_edges[[rows[0], rows[-1] + 1]]
        self.extent = narrowest_extent(self._lon_edges[columns], self._lon_edges[columns + 1], south, north)

    def _holds(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        first = self._lon_edges[0]
        lon = np.round(first + np.round(lon - first, DECIMALS) % 360, DECIMALS)
        row, column = _slot(self._lat_edges, lat), _slot(self._lon_edges, lon)
        # A position on an edge belongs to the cells on both sides of it.
        row_before = row - (lat == self._lat_edges[row - 1])
        column_before = column - (lon == self._lon_edges[column - 1])
        if self._lon_edges[-1] >= round(first + 360, DECIMALS):
            column_before[column_before == 0] = self._lon_edges.size - 1
        inside = np.abs(lat) == 90
        for rows in (row, row_before):
            inside |= self._chosen[rows, column] | self._chosen[rows, column_before]
        return inside


class Coastal(Shape):
    """The part of another shape that lies near a coast."""

    def __init__(self, whole: Shape, max_km: float) -> None:
        self._whole, self._max_km = whole, max_km
        self.extent = whole.extent

    def _holds(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        return self._whole._holds(lat, lon) & (distance_to_coast(lat, lon) <= self._max_km)


def _slot(edges: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.searchsorted(edges, values, side="right")


def _cell_index(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    row = ((lat + 90) * _CELLS_PER_DEGREE).astype(np.intp)
    return row * (360 * _CELLS_PER_DEGREE + 1) + ((lon + 180) * _CELLS_PER_DEGREE).astype(np.intp)


def narrowest_extent(wests: np.ndarray, easts: np.ndarray, south: float, north: float) -> Extent:
    """Find the narrowest extent round some spans of longitude: all but the widest gap between them."""
    order = np.argsort(wests)
    wests, reached = wests[order], np.maximum.accumulate(easts[order])
    gaps = np.round(np.append(wests[1:], wests[0] + 360) - reached, DECIMALS)
    widest = int(np.argmax(gaps))
    if gaps[widest] <= 0:
        return Extent(-180.0, 180.0, float(south), float(north))
    west = round(float(wrap_longitude(wests[(widest + 1) % wests.size])), DECIMALS)
    return Extent(west, round(west + 360 - float(gaps[widest]), DECIMALS), float(south), float(north))
