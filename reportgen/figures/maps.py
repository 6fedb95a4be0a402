"""Maps of counts, means and Std in boxes."""

import pandas as pd
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.figure import Figure

from reportgen.figures import colours
from reportgen.figures.basemap import add_map
from reportgen.figures.colours import BAR_ROOM_BELOW, BAR_ROOM_BESIDE, ColourScale
from reportgen.figures.context import FigureContext, floats, rows_of
from reportgen.figures.grid import Margins, grid, plot_width
from reportgen.figures.labels import DELTA_LABEL, SSS_LABEL, STD_LABEL
from reportgen.figures.map_layers import draw_boxes
from reportgen.figures.projection import MapView
from reportgen.figures.text import letter_panels, notice, set_title

_WIDE = 1.6  # maps wider than this, for their height, have their colour bar below
_QUANTITIES = {"satellite": "satellite SSS", "insitu": "in situ SSS", "delta": "ΔSSS"}
_MOMENTS = {"mean": "Mean", "std": "Std"}


def plot_count_map(boxes: pd.DataFrame, context: FigureContext) -> Figure:
    """Map the number of pairs or samples in each box."""
    figure, [axes] = map_subplots(1, 1, context)
    label = f"{context.noun.capitalize()} in each {context.box_size:g}° box"
    scale = colours.counting(label, boxes["n"].to_numpy())
    draw_map(axes, f"Number of {context.noun}", boxes, "n", scale, context, f"No {context.noun}")
    return figure


def plot_maps(boxes: pd.DataFrame, context: FigureContext) -> Figure:
    """Map the mean and Std of each quantity. Panels are named after columns, such as `delta_mean`."""
    columns = [name for key in _QUANTITIES for moment in _MOMENTS if (name := f"{key}_{moment}") in boxes]
    shown = context.panels or columns
    figure, panels = map_subplots(len(shown), min(len(shown), 2), context)
    for axes, column in zip(panels, shown, strict=True):
        key, moment = column.split("_")
        # Satellite and in situ SSS share their scales.
        alike = [column] if key == "delta" else [f"{name}_{moment}" for name in ("satellite", "insitu")]
        values = floats(boxes, *(name for name in alike if name in boxes))
        if moment == "std":
            scale = colours.sequential("matter", STD_LABEL, *values, from_zero=True)
        elif key == "delta":
            scale = colours.diverging(DELTA_LABEL, values[0])
        else:
            scale = colours.sequential("haline", SSS_LABEL, *values)
        why_empty = f"No box has two {context.noun}" if moment == "std" else f"No {context.noun}"
        draw_map(axes, f"{_MOMENTS[moment]} of {_QUANTITIES[key]}", boxes, column, scale, context, why_empty)
    letter_panels(panels)
    return figure


def plot_condition_maps(boxes: pd.DataFrame, context: FigureContext) -> Figure:
    """Map the mean ΔSSS under each condition, on one scale for all the conditions of the report."""
    scale = colours.diverging(
        f"Mean {DELTA_LABEL}", context.tables["condition_boxes"]["delta_mean"].to_numpy()
    )
    count = len(context.panels)
    columns = min(count, 3 if context.view.aspect <= _WIDE and count != 4 else 2)
    footer = BAR_ROOM_BELOW + 0.6 if len(boxes) else 0
    figure, panels = map_subplots(count, columns, context, own_bars=False, footer=footer)
    for axes, key in zip(panels, context.panels, strict=True):
        part = rows_of(boxes, key)
        draw_map(axes, key, part, "delta_mean", scale, context, f"No pairs meet {key}", own_bar=False)
    if len(boxes):
        colours.add_shared_bar(panels[-1], scale)
    letter_panels(panels)
    return figure


def map_layout(view: MapView, columns: int, *, own_bars: bool = True) -> tuple[float, Margins]:
    """Choose the height in mm and the margins of maps in a row of `columns`."""
    wide = view.aspect > _WIDE
    margins = Margins(
        left=2.6 if view.is_polar else 4.0 if view.projection == "cylindrical" else 3.4,
        top=2.2 + _title_lift(view),
        right=_right_room(view) + (BAR_ROOM_BESIDE if own_bars and not wide else 0),
        bottom=2 + (BAR_ROOM_BELOW if own_bars and wide else 0),
    )
    tallest = 72 if columns == 1 else 41 if wide else 46  # three rows must fit on a page
    return min(plot_width(columns, margins) / view.aspect, tallest), margins


def map_subplots(
    count: int, columns: int, context: FigureContext, *, own_bars: bool = True, footer: float = 0
) -> tuple[Figure, list[GeoAxes]]:
    """Make a figure of `count` empty maps of the context's view."""
    figure, places = grid(count, columns, *map_layout(context.view, columns, own_bars=own_bars), footer)
    return figure, [add_map(figure, place, context.view, context.shape) for place in places]


def draw_map(
    axes: GeoAxes,
    title: str,
    boxes: pd.DataFrame,
    column: str,
    scale: ColourScale,
    context: FigureContext,
    why_empty: str,
    *,
    own_bar: bool = True,
) -> None:
    """Fill a map with one column of a table of boxes, and give it a title and a colour bar."""
    view = context.view
    set_title(axes, title, lift=_title_lift(view))
    if boxes[column].isna().all():
        notice(axes, why_empty)
        return
    west, south, values = floats(boxes, "west", "south", column)
    draw_boxes(axes, view, west, south, values, scale, context.box_size)
    if own_bar:
        add_colour_bar(axes, view, scale)


def add_colour_bar(axes: GeoAxes, view: MapView, scale: ColourScale) -> None:
    """Add a map's own colour bar, where `map_layout` left room for it."""
    if view.aspect > _WIDE:
        colours.add_bar_below(axes, scale)
    else:
        colours.add_bar_beside(axes, scale, _right_room(view))


def _title_lift(view: MapView) -> float:
    return 1.1 if view.is_polar else 0.1


def _right_room(view: MapView) -> float:
    return 2.6 if view.is_polar else 0.6 if view.projection == "global" else 2
