"""Which projection suits a part of the globe, and where positions fall on it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import ceil, cos, floor, radians
from typing import Literal

import cartopy.crs as ccrs
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reportgen.geo.regions import Extent

_NARROWEST, _WIDEST = 0.5, 6.0  # width over height; a map is widened or heightened to stay within them
_EDGE_POINTS = 181
_PROJECTIONS = {
    "cylindrical": ccrs.PlateCarree,
    "global": ccrs.Robinson,
    "north": ccrs.NorthPolarStereo,
    "south": ccrs.SouthPolarStereo,
}

Projection = Literal["cylindrical", "global", "north", "south"]


@dataclass(frozen=True)
class MapView:
    """A window on the globe. Longitudes run from `west` to `east` without wrapping."""

    projection: Projection
    west: float
    east: float
    south: float
    north: float

    @property
    def crs(self) -> ccrs.Projection:
        return _crs(self.projection, (self._middle + 180) % 360 - 180)

    @property
    def is_polar(self) -> bool:
        return self.projection in ("north", "south")

    @property
    def stretch(self) -> float:
        """How much longer a unit of y is drawn than one of x, so that shapes are true in the middle."""
        return 1 / _narrowing(self.south, self.north) if self.projection == "cylindrical" else 1

    @property
    def aspect(self) -> float:
        """The map's width over its height."""
        left, right, bottom, top = self.bounds
        return (right - left) / (top - bottom) / self.stretch

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, in the projection's own units: metres, or degrees if cylindrical."""
        x, y = self.outline.T
        return x.min(), x.max(), y.min(), y.max()

    @cached_property
    def outline(self) -> np.ndarray:
        """Projected points round the map."""
        if self.is_polar:
            lon = np.linspace(self.west, self.east, _EDGE_POINTS)
            return self.project(lon, self.south if self.projection == "north" else self.north)
        lat = np.linspace(self.south, self.north, _EDGE_POINTS if self.projection == "global" else 2)
        return self.project(np.repeat([self.west, self.east], len(lat)), np.concatenate([lat, lat[::-1]]))

    def project(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """Project unwrapped positions to the coordinates of `crs`, with x and y along a new last axis."""
        # Counted from the middle, the western and eastern edges of a world map stay apart.
        lon, lat = np.broadcast_arrays(
            np.clip(np.subtract(lon, self._middle), -180, 180), np.clip(lat, -90, 90)
        )
        if self.projection == "cylindrical":
            return np.stack([lon, lat], axis=-1)
        crs = _crs(self.projection, 0)
        return crs.transform_points(crs.as_geodetic(), lon.ravel(), lat.ravel())[:, :2].reshape(*lon.shape, 2)

    def unwrap(self, lon: ArrayLike) -> np.ndarray:
        """Move longitudes by whole turns to within 180° of the middle of the map."""
        return self._middle + (np.subtract(lon, self._middle) + 180) % 360 - 180

    @property
    def _middle(self) -> float:
        return (self.west + self.east) / 2


def world(centre: float = 0) -> MapView:
    return MapView("global", centre - 180, centre + 180, -90, 90)


def view_of(extent: Extent, box_size: float = 1) -> MapView:
    """Choose a projection for an extent, which is rounded outwards to whole boxes."""
    west, south = (floor(edge / box_size) * box_size for edge in (extent.west, extent.south))
    east, north = (ceil(edge / box_size) * box_size for edge in (extent.east, extent.north))
    east, north = min(max(east, west + box_size), west + 360), min(max(north, south + box_size), 90)
    south, width = max(min(south, north - box_size), -90), east - west
    for projection, nearest in (("north", south), ("south", -north)):
        if (nearest >= 25 and width >= 270) or (nearest >= 55 and width >= 120):
            limits = (south, 90) if projection == "north" else (-90, north)
            return MapView(projection, -180, 180, *limits)  # type: ignore[arg-type]
    if width >= 300 and north - south >= 135:
        return world(0 if width == 360 else round((west + east) / 20) * 10)

    def margin(lacking: float) -> float:
        return max(ceil(lacking / 2 / box_size), 0) * box_size

    spare = margin(width * _narrowing(south, north) / _WIDEST - (north - south))
    south, north = max(south - spare, -90), min(north + spare, 90)
    spare = min(margin((north - south) * _NARROWEST / _narrowing(south, north) - width), (360 - width) // 2)
    return MapView("cylindrical", west - spare, east + spare, south, north)


def view_of_region(extent: Extent, boxes: pd.DataFrame) -> MapView:
    """Choose the view of a region. A pair on its northern or eastern limit lies in a 1° box beyond it."""
    west, east, south, north = extent
    furthest = np.floor(west) + (boxes["west"].to_numpy() - np.floor(west)) % 360 + 1
    east = max(east, furthest[furthest <= east + 1].max(initial=east))
    return view_of(Extent(west, east, south, max(north, boxes["south"].max() + 1)))


def _narrowing(south: float, north: float) -> float:
    """Return the length of a degree of longitude in the middle of a map, in degrees of latitude."""
    return cos(radians((south + north) / 2))


@lru_cache(maxsize=16)
def _crs(projection: Projection, centre: float) -> ccrs.Projection:
    return _PROJECTIONS[projection](central_longitude=centre)
