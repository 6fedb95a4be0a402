"""In situ data in tables: text files, workbooks, Parquet files and DataFrames."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.readers.files.containers import Member
from reportgen.readers.insitu.text.argo_table import is_argo_table, read_argo_table
from reportgen.readers.insitu.text.grouping import block_key, time_keys
from reportgen.readers.insitu.text.samples import read_text_table
from reportgen.readers.records import Profiles, Samples
from reportgen.readers.tables.opening import open_tables
from reportgen.readers.tables.table import TextTable

Divert = Callable[[Samples], None]


def table_samples(table: TextTable, dataset: Insitu) -> Samples:
    """Read the samples of a table that is in memory, such as one from `table_of_frame`."""
    return (
        read_argo_table(table, dataset) if is_argo_table(table, dataset) else read_text_table(table, dataset)
    )


def sample_blocks(member: Member, dataset: Insitu) -> Iterator[tuple[Samples, bool]]:
    """Yield the samples of a file's tables, and whether they are one block of a large table.

    All the blocks of a table have the reading of its survey.
    """
    for table in open_tables(member, dataset):
        surveyed = table_samples(table.survey, dataset)
        if table.is_whole:
            yield surveyed, False
            continue
        for block in table.blocks(
            time_keys if is_argo_table(table.survey, dataset) else block_key(table.survey)
        ):
            yield replace(table_samples(block, dataset), reading=surveyed.reading), True


def diverted(samples: Samples, divert: Divert | None) -> Samples:
    """Hand a block's samples to `divert`, and keep only their columns, counts and reading."""
    if not divert:
        return samples
    divert(samples)
    none = np.arange(0)
    profiles = samples.profiles and Profiles(*(levels[none] for levels in samples.profiles))
    columns = {name: values[none] for name, values in samples.columns.items()}
    return replace(samples, columns=columns, profiles=profiles)
