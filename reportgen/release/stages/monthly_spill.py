"""Sorting the samples of a large file into months, by way of temporary files."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from reportgen.matchup.samples import as_table, rows_by_month
from reportgen.matchup.table import Table, length, stack, take
from reportgen.readers.records import Samples
from reportgen.release.storage.table_files import read_table, write_table


class MonthlySpill:
    """Keeps blocks of samples on disk, so that only one month of them is in memory at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, list[Path]] = defaultdict(list)
        self.count = 0

    def add(self, samples: Samples) -> None:
        if samples.table.empty:
            return
        table = as_table(samples)
        for month, rows in rows_by_month(table["time"]):
            path = self._folder / f"{month}-{self.count}.arrow"
            write_table(path, take(table, rows) | {"row": rows + self.count})
            self._files[month].append(path)
        self.count += length(table)

    def months(self, rest: Table) -> Iterator[tuple[str, Table, np.ndarray]]:
        """Yield each month with its samples, and their places among all the samples.

        `rest` holds the samples that were not spilled, and settles which columns there are.
        """
        held = dict(rows_by_month(rest["time"])) if length(rest) else {}
        for month in sorted(held.keys() | self._files.keys()):
            rows = held.get(month, np.arange(0))
            spilled = (read_table(path, [*rest, "row"]) for path in self._files.get(month, ()))
            table = stack([*spilled, take(rest, rows) | {"row": rows + self.count}])
            yield month, {name: table[name] for name in rest}, table["row"]
