"""In situ files, and files of pairs made elsewhere, to one clean table of samples per month."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reportgen import layout
from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.insitu import Insitu, Matchups
from reportgen.catalog.model import Catalog
from reportgen.catalog.products import Product
from reportgen.layout import Folders
from reportgen.matchup.duplicates import Rejection, beaten_surfacings, is_surfacing, rejections
from reportgen.matchup.ledger import FileCount, Ledger
from reportgen.matchup.samples import (
    as_table,
    share_on_land,
    usable_samples,
    with_derived_columns,
)
from reportgen.matchup.table import Table, length, milliseconds, stack, take
from reportgen.readers.insitu import greylist_among, read_samples, superseded
from reportgen.readers.insitu.tracks import track_warnings
from reportgen.readers.pairs.importing import read_pairs
from reportgen.readers.reading import Reading
from reportgen.release.engine.fingerprints import table_digest, text_digest
from reportgen.release.engine.records import Record
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, InputFile, Key, OutputFile, Task, writable
from reportgen.release.planning.inputs import Inventory, file_part
from reportgen.release.planning.request import Couple
from reportgen.release.stages.monthly_spill import MonthlySpill
from reportgen.release.stages.readings import distinct_readings, export_warnings, file_warnings, reading_facts
from reportgen.release.storage.table_files import read_table, write_parts, write_table


@dataclass(frozen=True)
class Part:
    """One month of an ingested file. Its number in that file moves as other months come, its content not."""

    file: OutputFile
    number: int = field(compare=False)

    def read(self, site: Path, names: Sequence[str] | None = None) -> Table:
        return read_table(site / self.file.path, names, self.number)


class Month(NamedTuple):
    samples: OutputFile
    places: OutputFile  # the same file, for tasks that use only its times and positions
    first: int  # milliseconds
    last: int
    size: int


@dataclass
class SampleSet:
    """A dataset's samples. Its owner has no product, unless they are that product's imported pairs."""

    ledger: Ledger
    files: FileCount
    months: dict[str, Month] = field(default_factory=dict)
    greylist: Path | None = None  # the entry's, or one that lay among the files
    on_land: float = 0.0  # the share, roughly
    given: tuple[str, ...] = ()  # the auxiliary columns that imported pairs brought along
    warnings: tuple[str, ...] = ()  # with the files that gave them


def cached(folder: str, key: Key, name: str = "") -> str:
    return str(layout.CACHE / folder / f"{key.product}+{key.insitu}" / f"{name or key.part}.arrow")


@dataclass(frozen=True)
class Ingest(Task):
    file: InputFile
    entry: Insitu | Matchups
    auxiliary: dict[str, Auxiliary | Product]  # whose columns a file of pairs may hold

    label = "Reading in situ files"
    batch = 20

    @property
    def only_input(self) -> InputFile:
        return self.file

    def run(self, folders: Folders, prepared: None) -> Facts:
        with tempfile.TemporaryDirectory(dir=folders.aside) as folder:
            return self._ingest(folders, MonthlySpill(Path(folder)))

    def _ingest(self, folders: Folders, spill: MonthlySpill) -> Facts:
        path = Path(self.file.path)
        if isinstance(self.entry, Matchups):
            samples = read_pairs(path, self.entry, self.auxiliary, spill.add)
        else:
            samples = read_samples(path, self.entry, spill.add)
        skipped = [samples.skipped] if samples.skipped else []
        facts: Facts = {
            "dropped": dict(samples.dropped),
            "skipped": skipped + samples.skipped_members,
            "months": {},
            **reading_facts(samples.reading),
        }
        facts["members"] = len(samples.skipped_members)
        if rejected := rejections(samples.rejected):
            facts["rejections"] = [list(each) for each in rejected]
        if samples.table.empty and not spill.count:
            return facts
        whole = as_table(samples)
        given = [key for entry in self.auxiliary.values() for key in entry.fields if key in whole]
        facts["surfacings"] = False
        ends: list[int] = []

        def months() -> Iterator[Table]:
            for month, table, rows in spill.months(whole):
                facts["surfacings"] |= bool(is_surfacing(table).any())
                ends.extend(int(end(milliseconds(table["time"]))) for end in (np.min, np.max))
                table = with_derived_columns(table, given)
                facts["months"][month] = table_digest(table)
                yield table | {"row": rows}

        write_parts(writable(folders, cached("ingested", self.key, text_digest(self.key.part))), months())
        return facts | {"given": given, "span": [min(ends), max(ends)]}


@dataclass(frozen=True)
class Surfacings(Task):
    """Finds the copies of a float's profile that lose to a copy in another month, or to a rejected one."""

    files: tuple[tuple[Part, ...], ...]
    rejected: tuple[Rejection, ...]

    label = "Finding repeated profiles"

    def run(self, folders: Folders, prepared: None) -> Facts:
        names = ("sample_id", "mode", "secondary", "time", "row")
        copies = stack([_in_file_order(folders.site, parts, names) for parts in self.files])
        return beaten_surfacings(copies, self.rejected)


def _in_file_order(site: Path, parts: Sequence[Part], names: Sequence[str]) -> Table:
    table = stack([part.read(site, names) for part in parts])
    return take(table, np.argsort(table["row"]))


@dataclass(frozen=True)
class Gather(Task):
    parts: tuple[Part, ...]  # in the order of their files' names
    dataset: Insitu | None  # None for imported pairs, which are taken as given
    greylist: Path | None
    repeated_elsewhere: tuple[int, ...]

    label = "Gathering samples by month"
    batch = 6

    def run(self, folders: Folders, prepared: None) -> Facts:
        table = stack([part.read(folders.site) for part in self.parts])
        del table["row"]
        table, dropped = usable_samples(table, self.dataset, self.greylist, self.repeated_elsewhere)
        facts: Facts = {"dropped": dropped, "size": length(table)}
        if not length(table):
            return facts
        write_table(writable(folders, cached("samples", self.key)), table)
        return facts | {
            "places": table_digest({name: table[name] for name in ("time", "lat", "lon")}),
            "span": table["time"][[0, -1]].view(np.int64).tolist(),
            "on_land": share_on_land(table["lat"], table["lon"]),
            "warnings": track_warnings(table, self.dataset) if self.dataset else [],
        }


@dataclass
class _Source:
    """The files of one owner, on their way."""

    dataset: Insitu | None = None
    greylist: Path | None = None
    ingests: list[Ingest] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


def prepare_samples(runner: Runner, catalog: Catalog, inventory: Inventory) -> dict[Couple, SampleSet]:
    """The sample sets that are up to date, by owner."""
    sources = _sources(catalog, inventory)
    ingested = runner.run(task for source in sources.values() for task in source.ingests)
    read = {
        owner: [ingested[task.key] for task in source.ingests]
        for owner, source in sources.items()
        if all(task.key in ingested for task in source.ingests)
    }
    # With nothing readable, the likely cause is a mount or a permission: what was built from it must stay.
    for owner in [owner for owner, records in read.items() if records and all(r.unread for r in records)]:
        runner.hold(Key("ingest", *owner))
        del read[owner]
    parts = {owner: [_parts(record) for record in records] for owner, records in read.items()}

    surfacings = {
        owner: Surfacings(
            Key("surfacings", *owner),
            tuple(tuple(_parts(record).values()) for record in records if record.facts.get("surfacings")),
            tuple(tuple(each) for record in records for each in record.facts.get("rejections", ())),
        )
        for owner, records in read.items()
        if sources[owner].dataset and any(record.facts.get("surfacings") for record in records)
    }
    repeats = runner.run(surfacings.values())
    gathers: dict[Couple, list[Gather]] = {}
    for owner, files in parts.items():
        if owner not in surfacings or surfacings[owner].key in repeats:
            repeated = repeats[surfacings[owner].key].facts if owner in surfacings else {}
            gathers[owner] = _gathers(owner, sources[owner], files, repeated)
    gathered = runner.run(task for tasks in gathers.values() for task in tasks)
    return {
        owner: _sample_set(sources[owner], read[owner], {task.key: gathered[task.key] for task in tasks})
        for owner, tasks in gathers.items()
        if all(task.key in gathered for task in tasks)
    }


def _sources(catalog: Catalog, inventory: Inventory) -> dict[Couple, _Source]:
    sources: dict[Couple, _Source] = defaultdict(_Source)
    for name, files in inventory.insitu.items():
        dataset, paths = catalog.insitu[name], [Path(file.path) for file in files]
        set_aside = superseded(paths, dataset)
        sources[Couple("", name)] = _Source(
            dataset,
            dataset.greylist or greylist_among(paths, dataset),
            _ingests(
                Couple("", name),
                (f for f, p in zip(files, paths, strict=True) if p not in set_aside),
                dataset,
                {},
            ),
            Counter(set_aside.values()),
        )
    for index, files in inventory.matchups.items():
        entry = catalog.matchups[index]
        owner = Couple(entry.product, entry.insitu)
        taken = {task.file for task in sources[owner].ingests}
        sources[owner].ingests += _ingests(
            owner, (f for f in files if f not in taken), entry, catalog.entries_with_fields(entry.product)
        )
    return {owner: source for owner, source in sources.items() if owner not in inventory.unreachable}


def _ingests(
    owner: Couple,
    files: Iterable[InputFile],
    entry: Insitu | Matchups,
    auxiliary: dict[str, Auxiliary | Product],
) -> list[Ingest]:
    if isinstance(entry, Insitu):
        # These apply later, so a new grey list does not read every float again.
        entry = entry.model_copy(update={"greylist": None, "exclude": (), "reach": "radius"})
    return [Ingest(Key("ingest", *owner, file_part(file)), file, entry, auxiliary) for file in files]


def _parts(record: Record) -> dict[str, Part]:
    months = record.facts.get("months", {})
    return {
        month: Part(OutputFile(path, digest), number)
        for path in record.files
        for number, (month, digest) in enumerate(months.items())
    }


def _gathers(owner: Couple, source: _Source, files: list[dict[str, Part]], repeated: Facts) -> list[Gather]:
    by_month = defaultdict(list)
    for file in files:
        for month, part in file.items():
            by_month[month].append(part)
    return [
        Gather(
            Key("gather", *owner, month),
            tuple(parts),
            source.dataset,
            source.greylist,
            tuple(repeated.get(month, ())),
        )
        for month, parts in sorted(by_month.items())
    ]


def _sample_set(source: _Source, ingested: list[Record], gathered: Mapping[Key, Record]) -> SampleSet:
    months, on_land = {}, 0.0
    for key, record in gathered.items():
        if size := record.facts["size"]:
            samples = record.output(cached("samples", key))
            first, last = record.facts["span"]
            months[key.part] = Month(
                samples, OutputFile(samples.path, record.facts["places"]), first, last, size
            )
            on_land += size * record.facts["on_land"]
    kept = sum(month.size for month in months.values())
    skipped = source.skipped + Counter(
        cause for record in ingested for cause in record.facts.get("skipped", ())
    )
    found = (
        len(ingested) + source.skipped.total() + sum(record.facts.get("members", 0) for record in ingested)
    )
    unread = [path for record in ingested for path, _ in record.unread]
    spans = [(month.first, month.last) for month in months.values()]
    of_months = dict.fromkeys(
        text for record in gathered.values() for text in record.facts.get("warnings", ())
    )
    readings = [*distinct_readings(record.facts for record in ingested), Reading(warnings=tuple(of_months))]
    files = [(task.file, record.facts) for task, record in zip(source.ingests, ingested, strict=True)]
    of_files = [*file_warnings(files), *export_warnings(files)]
    told = {warning for reading in readings[:-1] for warning in reading.warnings}
    return SampleSet(
        Ledger.of(kept, *(record.facts.get("dropped", {}) for record in (*ingested, *gathered.values()))),
        FileCount.of(found, spans, unread, skipped, readings),
        months,
        source.greylist,
        on_land / max(kept, 1),
        tuple(sorted({name for record in ingested for name in record.facts.get("given", ())})),
        (*of_files, *(warning for warning in of_months if warning not in told)),
    )
