"""Typed tables as cells of text: pandas DataFrames and Parquet files.

A number is written with the fewest digits that read back as the same value, so no precision is lost.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.readers.files.containers import Member
from reportgen.readers.tables.layout import Layout

_BLOCK_CELLS = 1_500_000


@dataclass(frozen=True)
class _TypedBody:
    blocks: Callable[[], Iterator[list[pa.Array]]]

    def place_of(self, row: int) -> str:
        return f"row {row + 1}"


def frame_layout(frame: pd.DataFrame, member: Member) -> Layout:
    """Lay out a DataFrame. An index that has a name, or holds times, is a column too."""
    index = frame.index
    if isinstance(index, pd.DatetimeIndex) and index.name is None and "time" not in frame:
        index = index.rename("time")
    levels = [name for name in index.names if name is not None and name not in frame]
    columns = [pd.Series(index.get_level_values(name), name=name) for name in levels]
    columns += [column for _, column in frame.items()]
    if not columns:
        raise member.error("the table has no columns. It needs some such as time, lat, lon and sss")
    step = _BLOCK_CELLS // len(columns) + 1

    def blocks() -> Iterator[list[pa.Array]]:
        for first in range(0, len(frame), step):
            yield [_series_as_text(column.iloc[first : first + step]) for column in columns]

    names = [" ".join(map(str, c.name)) if isinstance(c.name, tuple) else str(c.name) for c in columns]
    return Layout(member, names, _TypedBody(blocks))


def parquet_layout(member: Member) -> Layout:
    """Lay out a Parquet file, whose rows are read in blocks."""
    import pyarrow.parquet  # slow to load, and seldom needed

    def read(headers_only: bool) -> Iterator[pa.RecordBatch]:
        with member.stream() as stream:
            try:
                file = pyarrow.parquet.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
                if headers_only:
                    yield pa.RecordBatch.from_pylist([], file.schema_arrow)
                    return
                yield from file.iter_batches(_BLOCK_CELLS // len(file.schema_arrow) + 1, use_threads=False)
            except (pa.ArrowException, OSError) as error:
                raise member.error(
                    f"cannot read this Parquet file ({error}). It is truncated or damaged: fetch it again"
                ) from error

    def blocks() -> Iterator[list[pa.Array]]:
        return ([_as_text(column) for column in batch.columns] for batch in read(headers_only=False))

    [empty] = read(headers_only=True)
    if not empty.num_columns:
        raise member.error("the table has no columns. It needs some such as time, lat, lon and sss")
    return Layout(member, [_header(field) for field in empty.schema], _TypedBody(blocks))


def _header(field: pa.Field) -> str:
    if field.name.startswith("__index_level_") and pa.types.is_timestamp(field.type):
        return "timestamp"  # pandas's name for an index that has none
    units = (field.metadata or {}).get(b"units", b"").decode(errors="replace")
    return f"{field.name} [{units}]" if units else field.name


def _series_as_text(column: pd.Series) -> pa.Array:
    try:
        values = pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError, OverflowError):  # cells of several types
        values = pa.array([None if pd.isna(cell) is True else str(cell) for cell in column], pa.string())
    return _as_text(values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values)


def _as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_timestamp(values.type):
        zone = values.type.tz
        text = values.cast(pa.timestamp("us"), safe=False).cast(pa.string())
        values = pc.binary_join_element_wise(text, "Z", "") if zone else text
    try:
        return values.cast(pa.large_string()).fill_null("")
    except pa.ArrowException:  # lists, geometries and other things that no role can use
        return pa.repeat(pa.scalar("", pa.large_string()), len(values))
