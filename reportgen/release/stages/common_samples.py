"""The products of one dataset side by side on the same samples, for the fair comparisons."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from reportgen import layout
from reportgen.analysis.product_comparison import Matched, compare_products
from reportgen.catalog.columns import COLUMNS
from reportgen.catalog.model import Catalog
from reportgen.catalog.products import Product
from reportgen.catalog.regions import Region
from reportgen.layout import Triple
from reportgen.matchup.mdb import read_mdb
from reportgen.matchup.table import Table, length, stack, take
from reportgen.publish.contents import Folders
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, writable
from reportgen.release.planning.request import Couple
from reportgen.release.stages.analyses import with_platform_codes, write_json
from reportgen.release.stages.conditions import Filtered
from reportgen.release.stages.database import Database
from reportgen.release.stages.samples import SampleSet
from reportgen.release.storage.table_files import read_table

_SAMPLE_COLUMNS = ("time", "lat", "lon", "platform", "sss")
_KEPT = np.dtype([("row", np.int32), ("satellite_sss", np.float32), ("sss_filtered", np.float32)])


class ComparedProduct(NamedTuple):
    product: Product
    pairs: dict[str, OutputFile]  # by month
    imported: bool


class Tracks(NamedTuple):
    """A track dataset's own samples, and their medians at one width, by month."""

    width_km: float
    samples: dict[str, OutputFile]
    filtered: dict[str, OutputFile]


class _SideBySide(Mapping[str, Matched]):
    """Each product's values wait on disk: there may be fifty, of millions each."""

    def __init__(self, folder: Path, products: Sequence[str]) -> None:
        self._folder, self._products = folder, products

    def kept(self, product: str) -> np.ndarray:
        return np.fromfile(self._folder / f"{product}.pairs", dtype=_KEPT)

    def __getitem__(self, product: str) -> Matched:
        kept = self.kept(product)
        return Matched(kept["row"].copy(), kept["satellite_sss"].copy())

    def __iter__(self) -> Iterator[str]:
        return iter(self._products)

    def __len__(self) -> int:
        return len(self._products)


@dataclass(frozen=True)
class CompareProducts(Task):
    products: tuple[ComparedProduct, ...]
    tracks: Tracks | None
    region: Region
    groups: dict[str, tuple[str, ...]]

    label = "Comparing on common samples"
    shows_text = True

    @property
    def group(self) -> tuple[str]:
        return (self.key.insitu,)

    @classmethod
    def prepare(cls, tasks: Sequence[Self], folders: Folders) -> tuple[Table, Path]:
        by_id = {compared.product.id: compared for task in tasks for compared in task.products}
        widths = {task.tracks.width_km: task.tracks for task in tasks if task.tracks}
        months, first_row = [], 0
        for month in sorted({month for compared in by_id.values() for month in compared.pairs}):
            pairs = {
                name: folders.site / e.pairs[month].path for name, e in by_id.items() if month in e.pairs
            }
            samples = _line_up(pairs, first_row, folders.aside)
            for width, tracks in widths.items():
                with (folders.aside / f"{width}.medians").open("ab") as file:
                    _medians(samples["identity"], tracks, month, folders.site).tofile(file)
            months.append({name: samples[name] for name in _SAMPLE_COLUMNS})
            first_row += length(samples)
        return with_platform_codes(stack(months)), folders.aside

    def run(self, folders: Folders, prepared: tuple[Table, Path]) -> Facts:
        samples, folder = prepared
        products = {compared.product.id: compared.product for compared in self.products}
        everyone = _SideBySide(folder, list(products))
        imported = [compared.product for compared in self.products if compared.imported]
        strangers = _strangers(everyone, imported, length(samples))

        # One reference for all: our own medians at the largest R, else those of the coarsest imported pairs.
        reference = samples["sss"].copy()
        for product in sorted(imported, key=lambda product: product.resolution_km):
            kept = everyone.kept(product.id)
            kept = kept[~np.isnan(kept["sss_filtered"])]
            reference[kept["row"]] = kept["sss_filtered"]
        if self.tracks:
            medians = np.fromfile(folder / f"{self.tracks.width_km}.medians", dtype=np.float32)
            reference = np.where(np.isnan(medians), reference, medians)

        comparison = compare_products(
            samples | {"sss": reference},
            _SideBySide(folder, [name for name in products if name not in strangers]),
            self.region.shape().contains(samples["lat"], samples["lon"]),
            products,
            self.key.insitu,
            self.groups,
        )
        unidentified = tuple(products[name].name for name in strangers)
        width = self.tracks.width_km if self.tracks else None
        write_json(
            writable(folders, _path(self.key)),
            replace(comparison, unidentified=unidentified, filter_km=width),
        )
        return {}


def _path(key: Key) -> str:
    return str(layout.CACHE / "fair" / key.insitu / f"{key.part}.json")


def _identities(table: Table) -> np.ndarray:
    """The salinity must agree too: pairs made elsewhere may have averaged or corrected a sample."""
    return table["sample_id"] ^ table["sss"].view(np.int32)


def _line_up(files: Mapping[str, Path], first_row: int, folder: Path) -> Table:
    """One month's samples, once each. Every product's values are appended to its file in `folder`."""
    samples: Table = {}
    values: dict[str, Table] = {}
    for product, path in sorted(files.items()):
        pairs = read_mdb([path], COLUMNS, ("sample_id", *_SAMPLE_COLUMNS, "satellite_sss", "sss_filtered"))
        identity, rows = np.unique(_identities(pairs), return_index=True)
        pairs = take(pairs, rows) | {"identity": identity}
        values[product] = {
            name: pairs[name] for name in ("identity", "satellite_sss", "sss_filtered") if name in pairs
        }
        new = ~np.isin(identity, samples["identity"], assume_unique=True) if samples else slice(None)
        samples = stack([samples, take({name: pairs[name] for name in ("identity", *_SAMPLE_COLUMNS)}, new)])
    samples = take(samples, np.argsort(samples["identity"]))
    for product, own in values.items():
        kept = np.empty(length(own), dtype=_KEPT)
        kept["row"] = first_row + np.searchsorted(samples["identity"], own["identity"])
        kept["satellite_sss"], kept["sss_filtered"] = own["satellite_sss"], own.get("sss_filtered", np.nan)
        with (folder / f"{product}.pairs").open("ab") as file:
            kept.tofile(file)
    return samples


def _medians(identity: np.ndarray, tracks: Tracks, month: str, site: Path) -> np.ndarray:
    if month not in tracks.samples:
        return np.full(len(identity), np.nan, dtype=np.float32)
    own = _identities(read_table(site / tracks.samples[month].path, ("sample_id", "sss")))
    medians = read_table(site / tracks.filtered[month].path, ("sss_filtered",))["sss_filtered"]
    return pd.Series(medians, index=own).reindex(identity).to_numpy(dtype=np.float32)


def _strangers(everyone: _SideBySide, imported: Sequence[Product], count: int) -> list[str]:
    """The imported products none of whose samples can be found among another product's."""
    if not imported:
        return []
    takers = np.zeros(count, dtype=np.int16)
    for product in everyone:
        takers[everyone.kept(product)["row"]] += 1
    return [product.id for product in imported if takers[everyone.kept(product.id)["row"]].max() < 2]


def compare_on_common_samples(
    runner: Runner,
    catalog: Catalog,
    triples: Sequence[Triple],
    databases: Mapping[Couple, Database],
    samples: Mapping[Couple, SampleSet],
    filtered: Filtered,
) -> dict[tuple[str, str], OutputFile | None]:
    """By dataset and region, where up to date; None where one product stands alone."""
    products = {
        couple: ComparedProduct(
            catalog.products[couple.product], database.files, database.facts.imported_from is not None
        )
        for couple, database in databases.items()
    }
    tracks = {
        (name, width): Tracks(
            width, {m: month.samples for m, month in samples[Couple("", name)].months.items()}, medians
        )
        for (name, width), medians in filtered.items()
    }
    fields = defaultdict(list)
    for triple in triples:
        fields[triple.insitu, triple.region].append(products[Couple(triple.product, triple.insitu)])
    tasks = [
        CompareProducts(
            Key("fair", "", name, region),
            tuple(field),
            tracks.get((name, max(compared.product.resolution_km for compared in field))),
            catalog.regions[region],
            catalog.release.common_groups,
        )
        for (name, region), field in fields.items()
        if len(field) > 1
    ]
    results: dict[tuple[str, str], OutputFile | None] = {
        place: None for place, field in fields.items() if len(field) == 1
    }
    return results | {
        (key.insitu, key.part): record.output(_path(key)) for key, record in runner.run(tasks).items()
    }
