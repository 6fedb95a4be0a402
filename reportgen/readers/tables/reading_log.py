"""Collecting the `Reading` of a table while its columns are chosen."""

from reportgen.readers.reading import Assignment, Reading, Role
from reportgen.readers.tables.table import TextColumn, TextTable
from reportgen.readers.tables.times import time_columns


class ReadingLog:
    def __init__(self, table: TextTable) -> None:
        self._table = table
        self._assignments: list[Assignment] = []
        self._warnings = [
            text for key, text in table.layout.dialect.warnings.items() if key not in table.options.variables
        ]
        self._used: set[int] = set()

    def assign(self, role: Role, column: TextColumn, detail: str = "") -> None:
        self._used.add(column.index)
        # The origin of elapsed times differs from file to file, and like files must have equal readings.
        units = column.units.partition(" since ")[0] if role is Role.TIME else column.units
        self.add(Assignment(role, column.header, self._table.evidence(column), units, detail))

    def assign_time_and_position(self) -> None:
        for column in time_columns(self._table).values():
            self.assign(Role.TIME, column)
        self.assign(Role.LATITUDE, self._table.require("lat"))
        self.assign(Role.LONGITUDE, self._table.require("lon"))

    def add(self, assignment: Assignment) -> None:
        self._assignments.append(assignment)

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def unused(self) -> list[TextColumn]:
        """List the columns that have no role yet, and that neither the dialect nor the catalog accounts for."""
        aliases, taken = self._table.layout.dialect.aliases, self._used | self._table.named_in_catalog
        return [c for c in self._table.columns if c.index not in taken and aliases.get(c.index) != ""]

    def reading(self) -> Reading:
        name = self._table.layout.dialect.name
        return Reading.joined([Reading(name, tuple(self._assignments), tuple(self._warnings))])
