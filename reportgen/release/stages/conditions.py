"""What is added to samples whatever the product: auxiliary values, and medians along tracks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.fields import Duration
from reportgen.catalog.model import Catalog
from reportgen.errors import InputError
from reportgen.layout import Folders
from reportgen.matchup.auxiliary import time_reach, values_at, without_unmet_fields
from reportgen.matchup.table import Table, take
from reportgen.matchup.track_filter import TRACK_COLUMNS, running_medians
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, InputFile, Key, OutputFile, Task, unread_facts, writable
from reportgen.release.planning.request import Couple
from reportgen.release.stages.coverage import Coverage, MillisecondRange
from reportgen.release.stages.matches import stacked_places
from reportgen.release.stages.samples import SampleSet, cached
from reportgen.release.storage.table_files import read_table, write_table


class _AuxiliaryValues(NamedTuple):
    rows: dict[Key, slice]
    values: Table
    errors: list[InputError]


@dataclass(frozen=True)
class Enrich(Task):
    """One auxiliary dataset at one month's samples. Its files are read once for all in situ datasets."""

    dataset: Auxiliary
    auxiliary_files: tuple[InputFile, ...]
    samples: OutputFile

    label = "Adding auxiliary values"

    @property
    def group(self) -> tuple[str]:
        return (self.key.part,)

    @classmethod
    def prepare(cls, tasks: Sequence[Self], folders: Folders) -> _AuxiliaryValues:
        samples, rows = stacked_places({task.key: task.samples for task in tasks}, folders.site)
        files = sorted(
            {file for task in tasks for file in task.auxiliary_files}, key=lambda f: (f.name, f.path)
        )
        paths = [Path(file.path) for file in files]
        return _AuxiliaryValues(
            rows, *values_at(tasks[0].dataset, paths, samples["time"], samples["lat"], samples["lon"])
        )

    def run(self, folders: Folders, looked: _AuxiliaryValues) -> Facts:
        values = without_unmet_fields(self.dataset, take(looked.values, looked.rows[self.key]))
        if values:
            write_table(writable(folders, cached("conditions", self.key)), values)
        return unread_facts(looked.errors, self.auxiliary_files)


@dataclass
class Conditions:
    """The auxiliary values of one sample set, in the months for which they are all up to date."""

    months: dict[str, tuple[OutputFile, ...]] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # by auxiliary id


def reach_of(entry: Auxiliary, span: MillisecondRange) -> MillisecondRange | None:
    """The times of the files that samples in a span need; None if they need them all."""
    if (reach := time_reach(entry)) is None:
        return None
    before, after = (int(length / np.timedelta64(1, "ms")) for length in reach)
    return span[0] - before, span[1] + after


def enrich(
    runner: Runner,
    catalog: Catalog,
    samples: Mapping[Couple, SampleSet],
    coverage: Mapping[str, Coverage],
    needed: Callable[[Couple, str], bool],
) -> dict[Couple, Conditions]:
    tasks: dict[tuple[Couple, str], list[Enrich]] = {}
    for owner, sample_set in samples.items():
        for name, month in sample_set.months.items():
            tasks[owner, name] = []
            for key, files in coverage.items():
                entry = catalog.auxiliary[key]
                reach = reach_of(entry, (month.first, month.last))
                near = tuple(scanned.file for scanned in (files.between(*reach) if reach else files.readable))
                tasks[owner, name].append(
                    Enrich(Key("enrich", *owner, f"{key}/{name}"), entry, near, month.places)
                )
    records = runner.run(
        sorted((task for month in tasks.values() for task in month), key=lambda task: task.key.part),
        wanted=lambda key: needed(Couple(key.product, key.insitu), key.part.rpartition("/")[2]),
    )
    conditions = {owner: Conditions() for owner in samples}
    for (owner, name), of_month in tasks.items():
        if all(task.key in records for task in of_month):
            done = [(task.dataset.id, records[task.key]) for task in of_month]
            conditions[owner].months[name] = tuple(r.output(path) for _, r in done for path in r.files)
            for key, record in done:
                conditions[owner].unread[key] += [path for path, _ in record.unread]
    return conditions


@dataclass(frozen=True)
class Filter(Task):
    """A whole dataset at one width, since a window has no limit in time. Unchanged months end the cascade."""

    samples: dict[str, OutputFile]
    width_km: float
    gap: Duration

    label = "Filtering tracks"

    def run(self, folders: Folders, prepared: None) -> Facts:
        months = (
            (name, read_table(folders.site / output.path, TRACK_COLUMNS))
            for name, output in self.samples.items()
        )
        for name, filtered in running_medians(months, self.width_km, self.gap.timedelta):
            write_table(writable(folders, self.path(name)), filtered)
        return {}

    def path(self, month: str) -> str:
        return cached("filtered", self.key, f"{self.key.part}/{month}")


# By dataset and width in km, then by month.
Filtered = dict[tuple[str, float], dict[str, OutputFile]]


def filter_tracks(
    runner: Runner, catalog: Catalog, samples: Mapping[Couple, SampleSet], couples: Iterable[Couple]
) -> Filtered:
    """Track datasets at the resolution of each product that they meet."""
    tasks: dict[Key, Filter] = {}
    wanted = set()
    for couple in couples:
        dataset, width = catalog.insitu[couple.insitu], catalog.products[couple.product].resolution_km
        if dataset.sampling == "track" and (sample_set := samples.get(Couple("", couple.insitu))):
            key = Key("filter", "", couple.insitu, f"{width}km")
            months = {name: month.samples for name, month in sample_set.months.items()}
            tasks[key] = Filter(key, months, width, dataset.track_gap)
            # Imported pairs need no medians, but at their width the others are compared with them.
            if runner.wants(key if couple in samples else Key("filter", *couple)):
                wanted.add(key)
    records = runner.run(tasks.values(), wanted=wanted.__contains__)
    return {
        (key.insitu, tasks[key].width_km): {
            name: record.output(tasks[key].path(name)) for name in tasks[key].samples
        }
        for key, record in records.items()
    }
