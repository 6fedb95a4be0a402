"""An empty map: a cartopy GeoAxes with the region's sea, land, coasts and a labelled graticule."""

from typing import Any

import matplotlib as mpl
import numpy as np
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import offset_copy

from reportgen.figures.grid import MM_PER_INCH, em, size_of
from reportgen.figures.labels import latitude_name, longitude_name
from reportgen.figures.outlines import graticule_path, land_and_coasts, region_path
from reportgen.figures.projection import MapView
from reportgen.figures.text import text_width
from reportgen.figures.ticks import round_degrees
from reportgen.geo.regions import Shape

LAND = "#a9a59d"
NO_DATA = "#d6dce1"  # darker than the middle of the diverging colours, so that ΔSSS = 0 shows
_COAST, _GRATICULE = "#3c3c3c", "#00000030"
# The order of the layers. The map's frame is at 2.5.
SEA_LAYER, UNDER_LAND, LAND_LAYER, OVER_LAND, LINES_LAYER, TOP_LAYER = 0.5, 1.0, 1.2, 1.4, 1.6, 2.6


def add_map(
    figure: Figure, place: SubplotSpec, view: MapView, shape: Shape | None, *, labelled: bool = True
) -> GeoAxes:
    """Add a map to a figure. The sea of `shape` is shaded, or all sea if there is no shape."""
    axes = figure.add_subplot(place, projection=view.crs)
    assert isinstance(axes, GeoAxes)
    axes.set_xlim(view.bounds[:2])
    axes.set_ylim(view.bounds[2:])
    axes.set_aspect(view.stretch)
    axes.set_boundary(Path(np.vstack([view.outline, view.outline[:1]]), closed=True), axes.transData)
    if shape is None:
        axes.set_facecolor(NO_DATA)
    else:
        add_path(axes, region_path(view, shape), "region", SEA_LAYER, facecolor=NO_DATA, linewidth=0)

    width, height = size_of(axes)
    land, coasts = land_and_coasts(view, max(round(width), 1))
    add_path(axes, land, "land", LAND_LAYER, facecolor=LAND, linewidth=0)
    meridians, parallels = _graticule(view, width / em(), height / em())
    if mpl.rcParams["axes.grid"]:
        look = {"linewidth": mpl.rcParams["grid.linewidth"], "linestyle": mpl.rcParams["grid.linestyle"]}
        lines = graticule_path(view, meridians, parallels)
        add_path(axes, lines, "graticule", LINES_LAYER, fill=False, edgecolor=_GRATICULE, **look)
    thickness = 0.25 if view.east - view.west > 2 * width else 0.4
    add_path(axes, coasts, "coasts", LINES_LAYER, fill=False, edgecolor=_COAST, linewidth=thickness)
    if labelled:
        label = {"cylindrical": _label_with_ticks, "global": _label_world}.get(view.projection, _label_polar)
        label(axes, view, meridians, parallels)
    return axes


def add_path(axes: GeoAxes, path: Path, name: str, layer: float, **style: Any) -> None:
    """Draw a projected path. Unlike `add_patch`, this does not walk through it to find its limits."""
    patch = PathPatch(path, gid=name, zorder=layer, transform=axes.transData, joinstyle="round", **style)
    patch.set_in_layout(False)
    axes.add_artist(patch)


def _graticule(view: MapView, width: float, height: float) -> tuple[list[float], list[float]]:
    """Choose the meridians and parallels of a map whose size is given in ems."""
    if view.is_polar:
        parallels = round_degrees(view.south, view.north, 3.5)
        return list(range(-180, 180, 60)), [lat for lat in parallels if view.south < lat < view.north]
    if view.projection == "global":
        return round_degrees(view.west, view.east, 6), [-60, -30, 0, 30, 60]
    across, down = min(width / 5, 8), min(height / 2.2, 7)
    return round_degrees(view.west, view.east, across), round_degrees(view.south, view.north, down)


def _label_with_ticks(axes: GeoAxes, view: MapView, meridians: list[float], parallels: list[float]) -> None:
    axes.grid(False)
    axes.xaxis.set_ticks(view.project(meridians, 0)[:, 0], [longitude_name(lon) for lon in meridians])
    axes.yaxis.set_ticks(parallels, [latitude_name(lat) for lat in parallels])
    axes.xaxis.set_visible(True)
    axes.yaxis.set_visible(True)


def _label_world(axes: GeoAxes, view: MapView, meridians: list[float], parallels: list[float]) -> None:
    for lat, point in zip(parallels, view.project(view.west, parallels), strict=True):
        _label(axes, point, latitude_name(lat), (-0.4 - abs(lat) / 90, 0), ha="right")
    points = view.project(meridians, view.south)
    spacing = (points[1, 0] - points[0, 0]) / (view.bounds[1] - view.bounds[0]) * size_of(axes)[0]
    for lon, point in zip(meridians, points, strict=True):
        if spacing >= 4 * em() or lon % (2 * (meridians[1] - meridians[0])) == 0:
            _label(axes, point, longitude_name(lon), (0, -1))


def _label_polar(axes: GeoAxes, view: MapView, meridians: list[float], parallels: list[float]) -> None:
    north = view.projection == "north"
    for lon, point in zip(
        meridians, view.project(meridians, view.south if north else view.north), strict=True
    ):
        name = longitude_name(lon)
        reach = 0.4 + text_width(name, mpl.rcParams["xtick.labelsize"]) / em() / 2
        x, y = point / view.bounds[1]
        _label(axes, point, name, (x * reach, y * 0.95))
    # Where they hide least: over Greenland in the north, and the emptiest part of the Pacific in the south.
    ground = {"facecolor": mpl.rcParams["axes.facecolor"], "alpha": 0.7, "linewidth": 0, "pad": 0.5}
    for lat in parallels:
        _label(axes, view.project(-40 if north else -150, lat), latitude_name(lat), (0, 0), bbox=ground)


def _label(axes: GeoAxes, point: np.ndarray, text: str, shift: tuple[float, float], **style: Any) -> None:
    """Write a tick's label, `shift` ems from a projected point. Cartopy's Gridliner is ten times slower."""
    x, y = np.multiply(shift, em() / MM_PER_INCH)
    colour = mpl.rcParams["xtick.labelcolor"]
    axes.text(
        *point,
        text,
        transform=offset_copy(axes.transData, axes.figure, x, y),
        size=mpl.rcParams["xtick.labelsize"],
        color=mpl.rcParams["xtick.color"] if colour == "inherit" else colour,
        **{"ha": "center", "va": "center_baseline", **style},
    )
