"""Bars, curves and spreads, as several figures draw them. Set the limits of the Axes first."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from reportgen.figures.grid import size_of
from reportgen.figures.style import BARS, SATELLITE

_PARTED_BARS = 0.9  # mm; wider bars have a gap between them
_GAP = 0.3
_LOWEST_BAR = 0.3
_CROWDED = 0.8  # mm; error bars closer than this are drawn pale and touching, or they would make a black wall


def mm_per_x(axes: Axes) -> float:
    """Return the length in mm of one unit of the x axis."""
    left, right = axes.get_xlim()
    return size_of(axes)[0] / (right - left)


def draw_rectangles(
    axes: Axes, left: ArrayLike, bottom: ArrayLike, right: ArrayLike, top: ArrayLike, **style: Any
) -> None:
    """Draw rectangles as one patch, which has no seams and is far quicker than the patches of `Axes.bar`."""
    corners = np.stack(np.broadcast_arrays(left, bottom, right, bottom, right, top, left, top), axis=-1)
    corners = corners[np.isfinite(corners).all(axis=1)].reshape(-1, 4, 2)
    axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), snap=False, **style))


def draw_bars(axes: Axes, low: np.ndarray, high: np.ndarray, heights: np.ndarray) -> None:
    """Draw a histogram whose bins run from `low` to `high`."""
    scale, (bottom, top) = mm_per_x(axes), axes.get_ylim()
    inset = np.where((high - low) * scale > _PARTED_BARS, _GAP / 2 / scale, 0)
    draw_rectangles(axes, low + inset, bottom, high - inset, heights, color=BARS, linewidth=0.3, gid="bars")
    # A count of one must show beside a count of a million.
    hidden = heights < top * _LOWEST_BAR / size_of(axes)[1]
    if axes.get_yscale() == "linear" and hidden.any():
        axes.hlines(heights[hidden], (low + inset)[hidden], (high - inset)[hidden], BARS, linewidth=1.7)


def draw_curve(
    axes: Axes, x: np.ndarray, y: np.ndarray, colour: str, breaks: np.ndarray, label: str
) -> Line2D:
    """Draw dots, joined by a line that is broken before each index in `breaks`."""
    scale = 1.4 if len(x) < 5 else 1 if len(x) < size_of(axes)[0] / 1.5 else 0.65
    x, y = np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan)
    size = scale * mpl.rcParams["lines.markersize"]
    return axes.plot(x, y, color=colour, marker="o", markersize=size, label=label, snap=False)[0]


def draw_spread(
    axes: Axes, left: ArrayLike, bottom: ArrayLike, right: ArrayLike, top: ArrayLike, alpha: float = 0.25
) -> None:
    """Shade rectangles that reach one Std to each side of a curve."""
    draw_rectangles(
        axes, left, bottom, right, top, facecolor=SATELLITE, alpha=alpha, linewidth=0, gid="spread"
    )


def draw_error_bars(axes: Axes, x: np.ndarray, y: np.ndarray, std: np.ndarray, step: float) -> None:
    """Draw bars of ±1 Std round values that are `step` apart along the x axis."""
    scale, known = mm_per_x(axes), np.isfinite(std)
    x, bottom, top = x[known], (y - std)[known], (y + std)[known]
    if step * scale > _CROWDED:
        axes.vlines(x, bottom, top, SATELLITE, linewidth=0.8 * mpl.rcParams["lines.linewidth"], gid="spread")
    else:
        half = max(step / 2, 0.1 / scale)
        draw_spread(axes, x - half, bottom, x + half, top)


def draw_zero_line(axes: Axes, *, upright: bool = False) -> None:
    draw = axes.axvline if upright else axes.axhline
    draw(0, color=mpl.rcParams["axes.edgecolor"], linewidth=mpl.rcParams["axes.linewidth"], zorder=1.9)


def gaps(positions: np.ndarray, step: float = 1) -> np.ndarray:
    """Find the indices at which periods, degrees or bins stop being consecutive."""
    return np.flatnonzero(np.diff(positions) > 1.5 * step) + 1
