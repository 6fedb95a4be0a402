"""Maps in any CF-like layout: regular, uneven or 2-D coordinates, in any order, with one or many steps."""

from functools import cached_property
from typing import Any

import numpy as np

from reportgen.catalog.gridded import Gridded
from reportgen.readers.conventions.times import DAY, are_time_units
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded import lookup
from reportgen.readers.gridded.file_dates import TimeSpan, closed_end, named_span, stated_span

_VERTICAL_NAMES = ("depth", "deptht", "lev", "level", "zlev", "z", "altitude", "pres", "pressure")


class Grid:
    """The layout of `main`. A vertical axis is read at `depth` metres, or at its shallowest level."""

    def __init__(self, main: Variable, entry: Gridded, depth: float | None = None) -> None:
        self.main, self.entry, self.source = main, entry, main.source
        self._lat, self._lon = (lookup.find(self.source, entry, role, main) for role in ("lat", "lon"))
        self._time = self._time_variable()
        time_axis = self._axes(self._time) if self._time else []
        self._row, self._column = self._map_axes(time_axis)
        in_time = set(time_axis) - {self._row, self._column}
        if any(size == 0 and axis not in in_time for axis, size in enumerate(main.shape)):
            raise self.source.error(f"'{main.name}' is empty. Fetch the file again, or remove it")
        others = [axis for axis in range(len(main.shape)) if axis not in (self._row, self._column)]
        self._fixed = {axis: self._level(axis, depth) for axis in others if axis not in time_axis}
        unexplained = [axis for axis, level in self._fixed.items() if level is None and main.shape[axis] != 1]
        if len(step_axes := [*in_time, *unexplained]) > 1:
            raise self._unknown_axis(unexplained[-1])
        self.step_axis = step_axes[0] if step_axes else None
        self.steps = 1 if self.step_axis is None else main.shape[self.step_axis]
        self.shape = (main.shape[self._row], main.shape[self._column])

    def raw(self, variable: Variable, step: int) -> np.ndarray:
        """One step's stored numbers, as rows and columns. An axis that the variable lacks has length 1."""
        axes = self._checked_axes(variable)
        data = variable.raw(tuple(self._index(axis, step) for axis in axes) or ...)
        kept = [axis for axis in axes if axis in (self._row, self._column)]
        if kept == [self._column, self._row]:
            return data.T
        return data.reshape(
            self.shape[0] if self._row in kept else 1, self.shape[1] if self._column in kept else 1
        )

    @cached_property
    def coordinates(self) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes: of the rows and the columns, or of every node, with NaN where unknown."""
        if not (self._lat and self._lon):
            return self._axes_from_attributes()
        lat, lon = self.raw(self._lat, 0), self.raw(self._lon, 0)
        if lat.shape[1] == 1 and lon.shape[0] == 1:
            return self._axis(self._lat, lat, "lat", 90), self._axis(self._lon, lon, "lon", 720)
        lat, lon = np.broadcast_arrays(*positions(self._lat, lat, self._lon, lon))
        return lat.astype(np.float64), lon.astype(np.float64)

    def spans(self, longest: np.timedelta64) -> list[TimeSpan | None]:
        """What the file says of each step's time: its bounds or its stamp, and None for a step without one.

        A single map may be dated by its attributes or its name, unless these cover much more than `longest`.
        """
        if self.steps != 1:
            if not self._time or self.step_axis not in self._axes(self._time):
                raise self._unknown_axis(self.step_axis or 0)
            return self._stamps(self._time)
        named = self._if_short(named_span(self.source), longest)
        if named and self.entry.time_from == "name":
            return [named]
        stamps = self._stamps(self._time) if self._time else []
        if self._time and len(stamps) > 1:
            raise lookup.misfit(self._time, self.main)
        if span := next(iter(stamps), None) or self._if_short(stated_span(self.source), longest) or named:
            return [span]
        cause = "no variable, attribute or file name gives a date that fits the entry's time step"
        raise lookup.absent(self.source, self.entry, cause, "`variables: {time: NAME}`")

    @property
    def has_time(self) -> bool:
        return self._time is not None and are_time_units(self._time.units)

    def _index(self, axis: int | None, step: int) -> slice | int:
        if axis is None:
            return 0
        if axis in (self._row, self._column):
            return slice(None)
        return step if axis == self.step_axis else self._fixed.get(axis) or 0

    def _unknown_axis(self, axis: int) -> Exception:
        main = self.main
        cause = f"'{main.name}' has {main.shape[axis]} maps along '{main.dims[axis]}', not a time or a depth"
        return lookup.absent(self.source, self.entry, cause, "`variables: {time: NAME}`")

    @staticmethod
    def _if_short(span: TimeSpan | None, longest: np.timedelta64) -> TimeSpan | None:
        return span if span and span.length <= longest + longest // 4 + DAY else None

    def _stamps(self, time: Variable) -> list[TimeSpan | None]:
        units = time_units(time, self.entry)
        stamps = np.ravel(time.times(units=units))
        spans = [None if np.isnat(stamp) else TimeSpan(stamp, stamp) for stamp in stamps]
        bounds = lookup.by_name(self.source, str(time.attrs.get("bounds", "")).split())
        if bounds and not bounds.is_text and np.prod(bounds.shape) == 2 * len(spans):
            own_units = bounds.units if are_time_units(bounds.units) else units
            for step, (start, end) in enumerate(bounds.times(units=own_units).reshape(-1, 2)):
                # Bounds go stale when a tool rewrites the time axis, and a climatology's span many years.
                if start < end < start + 365 * DAY and start <= stamps[step] <= closed_end(end):
                    spans[step] = TimeSpan(start, closed_end(end), True)
        return spans

    def _time_variable(self) -> Variable | None:
        time = lookup.find(self.source, self.entry, "time", self.main)
        if time and lookup.varying_axes(time) > 1:
            raise self.source.error(f"'{time.name}' has a time for each pixel. Use `kind: swath`, or another")
        return time

    def _axes(self, variable: Variable) -> list[int]:
        return [axis for axis in lookup.axes_along(variable, self.main) if axis is not None]

    def _checked_axes(self, variable: Variable) -> list[int | None]:
        axes = lookup.axes_along(variable, self.main)
        if any(axis is None and size != 1 for axis, size in zip(axes, variable.shape, strict=True)):
            raise lookup.misfit(variable, self.main)
        return axes

    def _map_axes(self, time_axis: list[int]) -> tuple[int, int]:
        if not (self._lat or self._lon) and len(self.main.shape) == 2 and self._corner_attributes():
            return 0, 1
        axes: list[int] = []
        for role in ("lat", "lon"):
            along = self._checked_axes(lookup.require(self.source, self.entry, role, self.main))
            axes += [axis for axis in along if axis is not None and axis not in axes]
        if len(axes) > 2:
            axes = [axis for axis in axes if axis not in time_axis and self.main.shape[axis] > 1]
        if len(axes) != 2:
            raise self.source.error(
                f"'{self.main.name}' is not a map: its positions do not lie along two axes. "
                "For a list of pixels, use `kind: swath`"
            )
        return axes[0], axes[1]

    def _level(self, axis: int, depth: float | None) -> int | None:
        """The index to read, if the axis is vertical."""
        for variable in self.source.variables.values():
            if len(variable.shape) == 1 and self._axes(variable) == [axis] and _is_vertical(variable):
                levels = np.nan_to_num(np.abs(variable.values()), nan=np.inf)
                level = int(np.argmin(np.abs(levels - (depth or 0))))
                if depth is not None and abs(levels[level] - depth) > max(1, depth / 10):
                    raise self.source.error(
                        f"there is no level at {depth:g} m; the nearest is at {levels[level]:g} m. "
                        f"Set `depth` in the catalog entry '{self.entry.id}'"
                    )
                return level
        return None

    def _axis(self, variable: Variable, raw: np.ndarray, role: str, limit: float) -> np.ndarray:
        # Not masked: an axis has no gaps, and keeps its old valid range when a tool shifts it by 180°.
        values = variable.scale(raw).ravel().astype(np.float64)
        if not (np.abs(values) <= limit + 1e-3).all():
            cause = f"'{variable.name}' runs from {values.min():g} to {values.max():g}: it is not {role}"
            raise lookup.absent(self.source, self.entry, cause, f"`variables: {{{role}: NAME}}`")
        return values.clip(-limit, limit)

    def _corner_attributes(self) -> list[Any]:
        attrs = {key.lower().replace(" ", "_"): value for key, value in self.source.attrs.items()}
        keys = ("sw_point_latitude", "sw_point_longitude", "latitude_step", "longitude_step")
        return [float(attrs[key]) for key in keys] if all(key in attrs for key in keys) else []

    def _axes_from_attributes(self) -> tuple[np.ndarray, np.ndarray]:
        """NASA's mapped images have no axes. They give their south-west node, and run from north to south."""
        south, west, lat_step, lon_step = self._corner_attributes()
        return south + lat_step * np.arange(self.shape[0])[::-1], west + lon_step * np.arange(self.shape[1])


def _is_vertical(variable: Variable) -> bool:
    is_marked = str(variable.attrs.get("axis")) == "Z" or "positive" in variable.attrs
    return is_marked or variable.name.rpartition("/")[2].lower() in _VERTICAL_NAMES


def time_units(time: Variable, entry: Gridded) -> str:
    """The variable's own units if they can be read, and otherwise the entry's."""
    if time.is_text or are_time_units(time.units) or getattr(time.stored.dtype, "kind", "") == "M":
        return time.units
    if not entry.time_units:
        cause = f"the units of '{time.name}' are '{time.units}', which name no unit of time and origin"
        raise lookup.absent(time.source, entry, cause, "`time_units`, such as 'days since 2000-01-01',")
    return entry.time_units


def positions(
    lat: Variable, raw_lat: np.ndarray, lon: Variable, raw_lon: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Degrees, NaN where missing. Longitudes may follow any convention, whatever their valid range says."""
    return lat.decode(raw_lat, within=(-90, 90)), lon.decode(raw_lon, within=(-360, 720), declared=False)
