"""Co-location, a month at a time. Each satellite file is read once for all the datasets of that month."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from reportgen.catalog.model import Catalog
from reportgen.catalog.products import Product
from reportgen.errors import InputError
from reportgen.layout import Folders
from reportgen.matchup.colocation import CompositeColocation
from reportgen.matchup.ledger import FileCount, Ledger
from reportgen.matchup.search import Search, count_within, new_search, pairs_ledger, time_window
from reportgen.matchup.table import Table, length, milliseconds, stack, take
from reportgen.readers.satellite import read_composites, read_swath
from reportgen.release.engine.records import Record
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, unread_facts, writable
from reportgen.release.planning.request import Couple
from reportgen.release.stages.coverage import Coverage, Scanned
from reportgen.release.stages.samples import SampleSet, cached
from reportgen.release.storage.table_files import read_table, write_table


class _Found(NamedTuple):
    """What one search found for the samples of all the datasets, laid end to end."""

    rows: dict[Key, slice]
    time: np.ndarray
    pairs: Table
    radius_km: np.ndarray
    errors: list[InputError]


@dataclass(frozen=True)
class Match(Task):
    product: Product
    satellite_files: tuple[Scanned, ...]
    samples: OutputFile
    reach: str

    label = "Matching"

    @property
    def group(self) -> tuple[str, str]:
        return self.key.product, self.key.part

    @classmethod
    def prepare(cls, tasks: Sequence[Self], folders: Folders) -> _Found:
        product = tasks[0].product
        samples, rows = stacked_places({task.key: task.samples for task in tasks}, folders.site)
        time, window = np.sort(milliseconds(samples["time"])), time_window(product)
        files = {
            s.file for task in tasks for s in task.satellite_files if count_within(time, s.spans, window)
        }
        starts = {s.file: s.spans[0][0] for task in tasks for s in task.satellite_files}

        reach_cell = np.zeros(len(time), dtype=bool)
        for task in tasks:
            reach_cell[rows[task.key]] = task.reach == "cell"
        search = new_search(product, samples, reach_cell)
        errors = []
        for file in sorted(files, key=lambda file: (starts[file], file)):
            try:
                _add_file(search, Path(file.path), product)
            except InputError as error:
                errors.append(error)
        return _Found(rows, milliseconds(samples["time"]), search.pairs(), search.radius_km, errors)

    def run(self, folders: Folders, found: _Found) -> Facts:
        rows, time, window = found.rows[self.key], found.time[found.rows[self.key]], time_window(self.product)
        pairs = take(found.pairs, slice(*np.searchsorted(found.pairs["sample"], [rows.start, rows.stop])))
        if length(pairs):
            write_table(
                writable(folders, cached("matches", self.key)),
                pairs | {"sample": pairs["sample"] - rows.start},
            )
        in_period = count_within(time, (span for s in self.satellite_files for span in s.spans), window)
        used = (
            [s.file for s in self.satellite_files if count_within(time, s.spans, window)]
            if found.errors
            else []
        )
        return {
            "pairs": length(pairs),
            "no_pixel": in_period - length(pairs),
            "radius_km": float(found.radius_km[rows].max()),
            **unread_facts(found.errors, used),
        }


def stacked_places(files: Mapping[Key, OutputFile], site: Path) -> tuple[Table, dict[Key, slice]]:
    """The times and positions of several tasks' samples in one table, and each task's rows."""
    tables = [read_table(site / output.path, ("time", "lat", "lon")) for output in files.values()]
    stops = np.cumsum([length(table) for table in tables]).tolist()
    return stack(tables), {
        key: slice(stop - length(t), stop) for key, t, stop in zip(files, tables, stops, strict=True)
    }


def _add_file(search: Search, path: Path, product: Product) -> None:
    if isinstance(search, CompositeColocation):
        for composite in read_composites(path, product, search.reaches):
            search.add(composite)
    else:
        for pixels in read_swath(path, product):
            search.add(pixels)


@dataclass
class MatchSet:
    """What became of one dataset's samples with one product."""

    months: dict[str, OutputFile]  # those that have pairs
    ledger: Ledger
    files: FileCount
    radius_km: float


def match(
    runner: Runner,
    catalog: Catalog,
    couples: Iterable[Couple],
    samples: Mapping[Couple, SampleSet],
    coverage: Mapping[str, Coverage],
) -> dict[Couple, MatchSet]:
    """The couples whose matches are all up to date."""
    tasks = {
        couple: list(_tasks(catalog, couple, samples[Couple("", couple.insitu)], coverage[couple.product]))
        for couple in couples
        if Couple("", couple.insitu) in samples and couple.product in coverage
    }
    records = runner.run(task for months in tasks.values() for task in months)
    matched = {}
    for couple, months in tasks.items():
        if not all(task.key in records for task in months):
            continue
        own = {task.key: records[task.key] for task in months}
        if any(record.unread for record in own.values()) and not any(record.files for record in own.values()):
            runner.hold(Key("match", *couple))  # "no pairs" would be untrue, and would remove the old ones
            continue
        ledger = samples[Couple("", couple.insitu)].ledger
        matched[couple] = _match_set(own, ledger, coverage[couple.product], catalog.products[couple.product])
    return matched


def _tasks(catalog: Catalog, couple: Couple, samples: SampleSet, coverage: Coverage) -> Iterable[Match]:
    product, reach = catalog.products[couple.product], catalog.insitu[couple.insitu].reach
    for name, month in samples.months.items():
        if files := coverage.between(month.first - time_window(product), month.last + time_window(product)):
            yield Match(Key("match", *couple, name), product, files, month.places, reach)


def _match_set(
    records: Mapping[Key, Record], samples: Ledger, coverage: Coverage, product: Product
) -> MatchSet:
    pairs, no_pixel = (
        sum(record.facts[name] for record in records.values()) for name in ("pairs", "no_pixel")
    )
    return MatchSet(
        {key.part: record.output(cached("matches", key)) for key, record in records.items() if record.files},
        pairs_ledger(samples, pairs, pairs + no_pixel),
        coverage.count(path for record in records.values() for path, _ in record.unread),
        max((record.facts["radius_km"] for record in records.values()), default=product.search_radius_km),
    )
