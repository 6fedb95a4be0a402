"""Bar charts: when, where and how the samples were taken, and the spread of ΔSSS under each condition."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from reportgen.figures import colours
from reportgen.figures.basemap import add_map
from reportgen.figures.context import FigureContext, floats, period_starts, rows_of
from reportgen.figures.grid import LABELLED, Margins, columns_for, em, grid, inside, subplots
from reportgen.figures.labels import DELTA_LABEL, SSS_LABEL
from reportgen.figures.maps import draw_map, map_layout
from reportgen.figures.marks import draw_bars, draw_zero_line
from reportgen.figures.text import letter_panels, remark_inside, say_why_empty, set_title
from reportgen.figures.ticks import Limits, periods, set_time_axis, set_x, set_y

_HEIGHT = 32.5
_SMALL_HEIGHT = 27.5
_FEWEST_BINS = 8  # across an axis
_HEADROOM = 1.08
_SALINITIES = {"sss": "In situ SSS", "satellite_sss": "Satellite SSS"}
_LAGS = {
    "spatial_lag": ("Spatial lag", "Distance (km)"),
    "time_lag": ("Time lag", "Satellite − in situ (days)"),
}


def plot_counts(table: pd.DataFrame, context: FigureContext) -> Figure:
    """Count the pairs or samples by period (the panel `time`) and by distance to coast (`coast`)."""
    figure, panels = subplots(len(context.panels), len(context.panels), _HEIGHT)
    noun, step = context.noun, context.time_step
    for axes, key in zip(panels, context.panels, strict=True):
        part = rows_of(table, key)
        if key == "time":
            starts, [counts] = period_starts(part), floats(part, "n")
            set_time_axis(axes, starts, step)
            axes.set_xlabel(step.capitalize())
            _set_count_axis(axes, noun, counts)
            begin, end = periods(starts, step)
            draw_bars(axes, date2num(begin), date2num(end), counts)
            set_title(axes, f"{noun.capitalize()} per {step}")
        else:
            title, limits = f"{noun.capitalize()} by distance to coast", _bulk(part, from_zero=True)
            _histogram(
                axes, title, part, limits, "Distance to coast (km)", noun, "No distance to coast is known"
            )
    letter_panels(panels)
    return figure


def plot_sss_histograms(table: pd.DataFrame, context: FigureContext) -> Figure:
    """Draw the histograms of in situ and satellite SSS, with the same limits."""
    parts = {key: rows_of(table, key) for key in context.panels}
    lows, highs = zip(*map(_bulk, parts.values()), strict=True)
    figure, panels = subplots(len(parts), len(parts), _HEIGHT)
    for axes, (key, part) in zip(panels, parts.items(), strict=True):
        limits = min(lows), max(highs)
        _histogram(axes, _SALINITIES[key], part, limits, SSS_LABEL, context.noun, f"No {context.noun}")
    letter_panels(panels)
    return figure


def plot_depth(table: pd.DataFrame, context: FigureContext) -> Figure:
    """Show the depth of the measurements in the panels `histogram` and `map`."""
    keys, why_empty = context.panels or ("histogram", "map"), "The data give no depth"
    height, margins = map_layout(context.view, len(keys))
    cell = max(height + (margins.top + margins.bottom) * em(), _SMALL_HEIGHT + 6 * em())
    figure, places = grid(len(keys), len(keys), cell, Margins(0, 0, 0, 0))
    panels = []
    for place, key in zip(places, keys, strict=True):
        part = rows_of(table, key)
        if key == "map":
            axes = add_map(figure, inside(figure, place, margins), context.view, context.shape)
            axes.set_anchor("N")
            scale = colours.sequential("deep", "Depth (m)", *floats(part, "depth_mean"), from_zero=True)
            draw_map(axes, "Mean depth", part, "depth_mean", scale, context, why_empty)
        else:
            axes = figure.add_subplot(inside(figure, place, LABELLED))
            limits = _bulk(part, from_zero=True)
            _histogram(axes, "Measurement depth", part, limits, "Depth (m)", context.noun, why_empty)
        panels.append(axes)
    letter_panels(panels)
    return figure


def plot_lags(table: pd.DataFrame, context: FigureContext) -> Figure:
    """Draw the histograms of the distance and the time between the two sides of a pair."""
    figure, panels = subplots(len(context.panels), len(context.panels), _HEIGHT)
    for axes, key in zip(panels, context.panels, strict=True):
        part, (title, label) = rows_of(table, key), _LAGS[key]
        why_empty = f"The pairs give no {title.lower()}"
        _histogram(axes, title, part, _bulk(part, from_zero=True), label, context.noun, why_empty)
    letter_panels(panels)
    return figure


def plot_condition_histograms(table: pd.DataFrame, context: FigureContext) -> Figure:
    """Draw the histogram of ΔSSS under each condition, with the same limits for all those of the report."""
    limits = _common_limits(context.tables["condition_histograms"])
    figure, panels = subplots(len(context.panels), columns_for(len(context.panels)), _SMALL_HEIGHT)
    for axes, key in zip(panels, context.panels, strict=True):
        part = rows_of(table, key)
        set_title(axes, key, f"n = {part['n'].sum():,}" if len(part) else "")
        if len(part):
            set_x(axes, limits, DELTA_LABEL)
            set_y(axes, (0, 1.2 * part["fraction"].max()), "Fraction of pairs")
            _draw_bins(axes, part, "fraction")
            draw_zero_line(axes, upright=True)
            if beyond := _beyond(part, limits):
                remark_inside(axes, f"{beyond:,} beyond")
        else:
            say_why_empty(axes, f"No pairs meet {key}")
    letter_panels(panels)
    return figure


def _histogram(
    axes: Axes, title: str, table: pd.DataFrame, limits: Limits, label: str, noun: str, why_empty: str
) -> None:
    if len(table):
        set_x(axes, limits, label)
        _set_count_axis(axes, noun, *floats(table, "n"))
        _draw_bins(axes, table, "n")
    else:
        say_why_empty(axes, why_empty)
    beyond = _beyond(table, limits)
    set_title(axes, title, f"{beyond:,} beyond the axis" if beyond else "")


def _draw_bins(axes: Axes, table: pd.DataFrame, column: str) -> None:
    (low, high, heights), (left, right) = floats(table, "low", "high", column), axes.get_xlim()
    shown = (high > left) & (low < right)
    draw_bars(axes, low[shown], high[shown], heights[shown])


def _set_count_axis(axes: Axes, noun: str, counts: np.ndarray) -> None:
    set_y(axes, (0, _HEADROOM * counts.max()), f"Number of {noun}", counts=True)


def _quantiles(table: pd.DataFrame, tail: float) -> Limits:
    """Find the outer edges of the bins that hold all but `tail` of the count on each side."""
    low, high, counts = floats(table, "low", "high", "n")
    reached = counts.cumsum()
    first, last = np.searchsorted(reached, [tail * reached[-1], (1 - tail) * reached[-1]])
    return low[first], high[last]


def _bulk(table: pd.DataFrame, *, from_zero: bool = False) -> Limits:
    """Choose limits that leave out only the bins far from all the others."""
    if not len(table):
        return 0, 1
    lows, highs = floats(table, "low", "high")
    low, high = _quantiles(table, 0.01)
    near = (highs > low - 0.4 * (high - low)) & (lows < high + 0.4 * (high - low))
    near |= (lows >= low) & (highs <= high)
    low, high, width = lows[near][0], highs[near][-1], float(np.median(highs - lows))
    if from_zero and low >= 0:
        return 0, max(high + width, _FEWEST_BINS * width)
    spare = max((_FEWEST_BINS * width - (high - low)) / 2, width, 1e-6 * abs(high))
    return low - spare, high + spare


def _common_limits(histograms: pd.DataFrame) -> Limits:
    """Choose limits centred on zero. A condition whose pairs mostly lie further out widens them for all."""
    parts = [part for _, part in histograms.groupby("cond")]
    usual = float(np.median([np.abs(_bulk(part)).max() for part in parts])) if parts else 1.0
    reach = max([usual, *(np.abs(_quantiles(part, 0.05)).max() for part in parts)])
    return -reach, reach


def _beyond(table: pd.DataFrame, limits: Limits) -> int:
    low, high, counts = floats(table, "low", "high", "n")
    middle = (low + high) / 2
    return int(counts[(middle < limits[0]) | (middle > limits[1])].sum())
