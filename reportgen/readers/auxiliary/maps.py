"""The fields of one auxiliary file, in the catalog's units."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from reportgen.catalog.auxiliary import Auxiliary, AuxiliaryField
from reportgen.readers.auxiliary import timing
from reportgen.readers.conventions import units
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded import lookup
from reportgen.readers.gridded.grids import Grid
from reportgen.readers.gridded.quality import QualityRule

Nodes = tuple[np.ndarray, np.ndarray]  # rows and columns


@dataclass
class _Field:
    settings: AuxiliaryField
    variables: list[Variable]  # one, or the two components of a vector

    @property
    def file_units(self) -> str:
        return self.settings.file_units or self.variables[0].units

    @property
    def units(self) -> str:
        return (self.settings.distance_to or self.settings).units


class AuxiliaryFile:
    """Making one checks the variables, their units and the times. `periods` and `months` are by step."""

    def __init__(self, source: Source, entry: Auxiliary) -> None:
        found = {key: _find(source, entry, key) for key in entry.fields}
        self.fields = {key: field for key, field in found.items() if field}
        if not self.fields:
            raise lookup.absent(source, entry, "it has none of the entry's fields", "`fields`")
        main = next(iter(self.fields.values())).variables[0]
        self.grid = Grid(main, entry, entry.depth)
        self._rule = QualityRule(entry, main)
        self.periods = timing.periods(self.grid, entry) if entry.is_dated else {}
        self.months = timing.calendar_months(self.grid, entry) if entry.timing == "calendar-month" else {}
        if entry.timing == "static" and self.grid.steps != 1:
            raise source.error(
                f"it holds {self.grid.steps} maps. Set `timing` in the catalog entry '{entry.id}'"
            )

    def read(self, step: int) -> Callable[[str, Nodes | None], np.ndarray]:
        """A function that gives a field's float32 values, at some nodes or all, and reads each map once."""

        @cache
        def stored(variable: Variable) -> np.ndarray:
            return np.broadcast_to(self.grid.raw(variable, step), self.grid.shape)

        def values(key: str, nodes: Nodes | None) -> np.ndarray:
            return self._values(self.fields[key], lambda v: stored(v) if nodes is None else stored(v)[nodes])

        return values

    def _values(self, field: _Field, read: Callable[[Variable], np.ndarray]) -> np.ndarray:
        parts = [variable.decode(read(variable)) for variable in field.variables]
        values = np.hypot(*parts) if len(parts) == 2 else parts[0]
        values = units.convert(values, field.file_units, field.units).astype(np.float32, copy=False)
        if limits := field.settings.valid_range:
            values[(values < limits[0]) | (values > limits[1])] = np.nan
        if (kept := self._rule.holds(read)) is not None:
            np.copyto(values, np.nan, where=~kept)
        return values


def _find(source: Source, entry: Auxiliary, key: str) -> _Field | None:
    settings = entry.fields[key]
    names = settings.variable or (key,)
    for choice in ([names], [[name] for name in settings.components or ()]):
        variables = [variable for each in choice if (variable := lookup.by_name(source, each))]
        if choice and len(variables) == len(choice):
            return _with_usable_units(_Field(settings, variables), entry, key)
    if settings.optional:
        return None
    cause = f"there is no variable {lookup.either(names)}"
    raise lookup.absent(source, entry, cause, f"`fields: {{{key}: {{variable: NAME}}}}`")


def _with_usable_units(field: _Field, entry: Auxiliary, key: str) -> _Field:
    if units.can_convert(field.file_units, field.units):
        return field
    variable = field.variables[0]
    raise variable.source.error(
        f"cannot convert '{variable.name}' from '{field.file_units}' to '{field.units}'. "
        f"Set `fields: {{{key}: {{file_units: UNITS}}}}` in the catalog entry '{entry.id}'"
    )
