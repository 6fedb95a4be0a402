"""Cached tables, as Arrow files. A file can hold several parts, each of which is read on its own."""

from collections.abc import Collection, Iterable
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa

from reportgen.matchup.table import Table


def write_table(path: Path, table: Table) -> None:
    write_parts(path, [table])


def write_parts(path: Path, parts: Iterable[Table]) -> None:
    """Write one or more tables that have the same columns. Only one need be in memory at a time."""
    batches = (pa.record_batch({name: _to_arrow(values) for name, values in part.items()}) for part in parts)
    first = next(batches)
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with path.open("wb") as file, pa.ipc.new_file(file, first.schema, options=options) as writer:
        for batch in chain([first], batches):
            writer.write_batch(batch)


def read_table(path: Path, names: Collection[str] | None = None, part: int = 0) -> Table:
    """Read one part of a file: those of the columns `names` that it has, or all its columns."""
    with pa.OSFile(str(path)) as file:
        stored = pa.ipc.open_file(file).schema.names
        chosen = [index for index, name in enumerate(stored) if names is None or name in names]
        if not chosen:
            return {}
        options = pa.ipc.IpcReadOptions(included_fields=chosen, use_threads=False)
        batch = pa.ipc.open_file(file, options=options).get_batch(part)
    return {name: _to_numpy(batch[name]) for name in batch.schema.names}


def _to_arrow(values: np.ndarray) -> pa.Array:
    if values.ndim == 2:
        return pa.FixedSizeListArray.from_arrays(pa.array(values.ravel()), values.shape[1])
    return pa.array(values, pa.string() if values.dtype.kind == "O" else None)


def _to_numpy(column: pa.Array) -> np.ndarray:
    if pa.types.is_fixed_size_list(column.type):
        return column.flatten().to_numpy().reshape(len(column), column.type.list_size)
    if pa.types.is_string(column.type):
        column = column.dictionary_encode()  # so that equal names share one object
        return column.dictionary.to_numpy(zero_copy_only=False)[column.indices.to_numpy()]
    return column.to_numpy(zero_copy_only=False)
