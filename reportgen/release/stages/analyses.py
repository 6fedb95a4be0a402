"""From MDB files to each report's small tables. The pairs of a product × dataset are loaded once for all regions."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from reportgen import layout
from reportgen.analysis.pairs import CodedPairs, as_analysed, used_columns
from reportgen.analysis.report import analyse
from reportgen.analysis.results import Analysis, Summary, Uncertainty
from reportgen.analysis.scope import Scope
from reportgen.analysis.statistics import Statistics
from reportgen.catalog.analysis import COMPARED_CONDITIONS, AnalysisSettings
from reportgen.catalog.columns import Column
from reportgen.catalog.fields import Duration
from reportgen.catalog.model import Catalog
from reportgen.catalog.regions import Region
from reportgen.layout import Folders, Triple
from reportgen.matchup.mdb import known_columns, read_mdb
from reportgen.matchup.table import Table
from reportgen.release.engine.runner import Runner
from reportgen.release.engine.tasks import Facts, Key, OutputFile, Task, writable
from reportgen.release.planning.request import Couple
from reportgen.release.stages.database import Database

Stored = TypeVar("Stored")
_adapter: Callable[[Any], TypeAdapter] = cache(TypeAdapter)


def restored(kind: type[Stored], facts: Any) -> Stored:
    """The dataclass that `asdict` made these facts from."""
    return _adapter(kind).validate_python(facts)


def read_json(kind: type[Stored], path: Path) -> Stored:
    return restored(kind, json.loads(path.read_bytes()))


def write_json(path: Path, value: Any) -> None:
    path.write_text(json.dumps(asdict(value)))


def load_pairs(
    paths: Sequence[Path], count: int, columns: Mapping[str, Column], settings: AnalysisSettings
) -> CodedPairs:
    return as_analysed(read_mdb(paths, columns, used_columns(settings), count))


@dataclass(frozen=True)
class Analyse(Task):
    pairs: tuple[OutputFile, ...]
    count: int
    columns: dict[str, Column]
    region: Region
    settings: AnalysisSettings
    sampling: str
    map_period: Duration | None
    insitu_uncertainty: float | None

    label = "Analysing"

    @property
    def group(self) -> tuple[str, str]:
        return self.key.product, self.key.insitu

    @classmethod
    def prepare(cls, tasks: Sequence[Self], folders: Folders) -> CodedPairs:
        task = tasks[0]
        paths = [folders.site / output.path for output in task.pairs]
        return load_pairs(paths, task.count, task.columns, task.settings)

    def run(self, folders: Folders, loaded: CodedPairs) -> Facts:
        pairs, shape = loaded.pairs, self.region.shape()
        inside = shape.contains(pairs["lat"], pairs["lon"])
        if not inside.any():
            return {}
        scope = Scope(
            loaded.platform_names, shape.extent, self.sampling, self.map_period, self.insitu_uncertainty
        )
        analysis = analyse(pairs, inside, self.settings, profiles=self.sampling == "profile", scope=scope)
        write_json(writable(folders, _path(self.key, "json")), analysis.summary)
        _write_tables(writable(folders, _path(self.key, "npz")), analysis.tables)
        statistics, uncertainty = (
            analysis.summary.statistics["insitu"],
            analysis.summary.uncertainty.get("insitu", {}),
        )
        return {
            name: [asdict(statistics[name]), asdict(uncertainty[name]) if name in uncertainty else None]
            for name in COMPARED_CONDITIONS
            if name in statistics
        }


def _path(key: Key, ending: str) -> str:
    return str(layout.CACHE / "analyses" / key.product / key.insitu / f"{key.part}.{ending}")


def _write_tables(path: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    arrays: dict[str, Any] = {}
    for name, table in tables.items():
        for column, values in table.items():
            array = values.to_numpy()
            arrays[json.dumps([name, column])] = array.astype(str) if array.dtype.kind == "O" else array
    np.savez(path, **arrays)


class Analysed(NamedTuple):
    """One triple that has pairs."""

    summary: OutputFile
    tables: OutputFile
    rows: Facts

    @property
    def median(self) -> float:
        return self.rows["all"][0]["median"]

    def row(self, condition: str) -> tuple[Statistics, Uncertainty | None]:
        return restored(tuple[Statistics, Uncertainty | None], self.rows.get(condition, [{}, None]))


def read_analysis(site: Path, summary: OutputFile, tables: OutputFile) -> Analysis:
    columns: dict[str, Table] = {}
    with np.load(site / tables.path) as arrays:
        for key in arrays.files:
            name, column = json.loads(key)
            columns.setdefault(name, {})[column] = arrays[key]
    frames = {name: pd.DataFrame(table) for name, table in columns.items()}
    return Analysis(read_json(Summary, site / summary.path), frames)


def analyse_regions(
    runner: Runner,
    catalog: Catalog,
    databases: Mapping[Couple, Database],
    regions: Sequence[str],
) -> dict[Triple, Analysed | None]:
    """The triples that are up to date; None for those with no pair. Section 5 needs those not asked for too."""
    settings, products = catalog.analysis, {couple.product for couple in databases}
    columns_of = {name: known_columns(catalog.entries_with_fields(name).values()) for name in products}
    analysed: dict[Triple, Analysed | None] = {}
    tasks = []
    # The largest first, so that no worker is left with one long task at the end.
    for couple, database in sorted(databases.items(), key=lambda item: -item[1].facts.ledger.kept):
        files, count = tuple(database.files.values()), database.facts.ledger.kept
        dataset, product = catalog.insitu[couple.insitu], catalog.products[couple.product]
        period = product.period if product.reads_maps else None
        columns = columns_of[couple.product]
        for region in regions:
            if files:
                key = Key("analyse", *couple, region)
                entry = catalog.regions[region]
                tasks.append(
                    Analyse(
                        key,
                        files,
                        count,
                        columns,
                        entry,
                        settings,
                        dataset.sampling,
                        period,
                        dataset.uncertainty,
                    )
                )
            else:
                analysed[Triple(*couple, region)] = None
    for key, record in runner.run(tasks, wanted=lambda key: True).items():
        output = [record.output(_path(key, ending)) for ending in ("json", "npz") if record.files]
        analysed[Triple(*key[1:])] = Analysed(output[0], output[1], record.facts) if output else None
    return dict(sorted(analysed.items()))
