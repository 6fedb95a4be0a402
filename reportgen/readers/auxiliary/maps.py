"""The fields of one auxiliary file, in the catalog's units."""

from collections.abc import Callable
from functools import cache

import numpy as np

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.readers.auxiliary import timing
from reportgen.readers.files.variables import Variable
from reportgen.readers.gridded import lookup
from reportgen.readers.gridded.fields import FileField, ReadStored
from reportgen.readers.gridded.grids import Grid
from reportgen.readers.gridded.quality import QualityRule
from reportgen.readers.reading import Reading

Nodes = tuple[np.ndarray, np.ndarray]  # rows and columns


class AuxiliaryFile:
    """Making one checks the grid and the times. `periods` and `months` are by step."""

    def __init__(self, entry: Auxiliary, fields: dict[str, FileField]) -> None:
        self._entry, self.fields = entry, fields
        variables = [variable for field in fields.values() for variable in field.variables]
        self.grid = Grid(variables[0], entry, entry.depth)
        self._rule = QualityRule(entry, variables[0], carried=variables)
        self._timing = timing.map_times(self.grid, entry)
        self.periods, self.months = self._timing.periods, self._timing.months

    def reading(self) -> Reading:
        fields = self.fields.values()
        warnings = [warning for field in fields for warning in field.warnings if not self._entry.is_built_in]
        own = Reading("map", tuple(field.assignment for field in fields), tuple(warnings))
        return Reading.joined([own, self._timing.reading, self.grid.reading(), self._rule.reading()])

    def read(self, step: int) -> Callable[[str, Nodes | None], np.ndarray]:
        """Return a function that gives a field's float32 values, at some nodes or all, reading each map once."""

        @cache
        def stored(variable: Variable) -> np.ndarray:
            return np.broadcast_to(self.grid.raw(variable, step), self.grid.shape)

        def values(key: str, nodes: Nodes | None) -> np.ndarray:
            return self._values(key, lambda v: stored(v) if nodes is None else stored(v)[nodes])

        return values

    def _values(self, key: str, read: ReadStored) -> np.ndarray:
        values = self.fields[key].values(read)
        if name := self._entry.fields[key].observations:
            # The spread of one observation is written as 0, which is no evidence of low variability.
            count = lookup.by_name(self.grid.source, [name])
            np.copyto(values, np.nan, where=count.decode(read(count)) < 2 if count else values == 0)
        if (kept := self._rule.holds(read)) is not None:
            np.copyto(values, np.nan, where=~kept)
        return values
