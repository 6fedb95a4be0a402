"""Reads one file as its catalog entry says, and sums up what it holds."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.catalog.auxiliary import Auxiliary
from reportgen.catalog.insitu import Insitu, Matchups
from reportgen.catalog.products import Product
from reportgen.matchup.ledger import Ledger
from reportgen.matchup.samples import as_table, share_on_land, usable_samples, with_derived_columns
from reportgen.matchup.table import Table, length, stack
from reportgen.readers import auxiliary, satellite
from reportgen.readers.insitu import read_samples
from reportgen.readers.pairs.importing import read_pairs
from reportgen.readers.reading import Reading
from reportgen.readers.records import Period, Samples

AnyEntry = Product | Insitu | Matchups | Auxiliary

_SHOWN_OF_SAMPLES = ("time", "lat", "lon", "depth", "sss", "sst", "platform", "satellite_sss")


@dataclass
class FileContents:
    """For a file of several maps, `values` and the counts are those of the first."""

    reading: Reading
    values: Table  # the usable samples, pixels or nodes
    dropped: dict[str, int] = field(default_factory=dict)
    periods: list[Period] = field(default_factory=list)  # of each map or swath
    skipped: str = ""  # why the whole file is set aside
    on_land: float = 0.0  # the share of the samples, roughly

    @property
    def times(self) -> np.ndarray:
        """Some times, among them the first and the last."""
        return (
            np.array(self.periods).ravel() if self.periods else self.values.get("time", np.empty(0, "M8[ms]"))
        )


def read_contents(path: Path, entry: AnyEntry, auxiliary_entries: dict[str, Auxiliary]) -> FileContents:
    if isinstance(entry, Insitu):
        return _of_samples(read_samples(path, entry), entry)
    if isinstance(entry, Matchups):
        return _of_samples(read_pairs(path, entry, auxiliary_entries), None)
    return _of_auxiliary(path, entry) if isinstance(entry, Auxiliary) else _of_product(path, entry)


def _of_samples(samples: Samples, dataset: Insitu | None) -> FileContents:
    contents = FileContents(samples.reading, {}, skipped=samples.skipped)
    dropped: dict = {}
    if not samples.table.empty:
        flat = {name: values for name, values in as_table(samples).items() if values.ndim == 1}
        table, dropped = usable_samples(
            with_derived_columns(flat), dataset, dataset.greylist if dataset else None
        )
        contents.values = {name: table[name] for name in _SHOWN_OF_SAMPLES if name in table}
        contents.on_land = share_on_land(table["lat"], table["lon"]) if length(table) else 0.0
    contents.dropped = {str(why): n for why, n in Ledger.of(0, samples.dropped, dropped).dropped.items()}
    return contents


def _of_product(path: Path, product: Product) -> FileContents:
    periods, reading = satellite.scan(path, product)
    if product.kind != "composite":
        swaths = [
            {"time": pixels.time, "lat": pixels.lat, "lon": pixels.lon, "sss": pixels.sss}
            for pixels in satellite.read_swath(path, product)
        ]
        return FileContents(reading, stack(swaths), periods=periods)
    for composite in satellite.read_composites(path, product, lambda period: period == periods[0]):
        values, dropped = _nodes(composite.lat, composite.lon, {"sss": composite.sss})
        return FileContents(reading, values, dropped, periods)
    return FileContents(reading, {})


def _of_auxiliary(path: Path, entry: Auxiliary) -> FileContents:
    periods, reading = auxiliary.scan(path, entry)
    for file in auxiliary.read(path, entry):
        if file.grid.steps:
            read = file.read(next(iter(file.periods or file.months or [0])))
            values, dropped = _nodes(*file.grid.coordinates, {key: read(key, None) for key in file.fields})
            return FileContents(reading, values, dropped, periods)
    return FileContents(reading, {})


def _nodes(lat: np.ndarray, lon: np.ndarray, maps: dict[str, np.ndarray]) -> tuple[Table, dict[str, int]]:
    """List the nodes at which any of the maps has a value, and count the others."""
    valid = np.any([np.isfinite(values) for values in maps.values()], axis=0)
    if lat.ndim == 1:
        lat, lon = np.broadcast_arrays(lat[:, None], lon[None, :])
    table = {name: values[valid] for name, values in ({"lat": lat, "lon": lon} | maps).items()}
    return table, {"missing, masked or rejected": int((~valid).sum())} if not valid.all() else {}


def ranges(contents: FileContents) -> pd.DataFrame:
    """Tabulate the lowest and the highest value of each quantity."""
    columns = {"time": contents.times} | {name: v for name, v in contents.values.items() if name != "time"}
    known = {name: values[~np.isnan(values)] for name, values in columns.items() if values.dtype.kind in "fM"}
    rows = {name: (values.min(), values.max()) for name, values in known.items() if len(values)}
    return pd.DataFrame(list(rows.values()), list(rows), ["lowest", "highest"], dtype=object)
