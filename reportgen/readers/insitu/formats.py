"""Reading an in situ file of any format, or an archive of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen.catalog.insitu import Insitu
from reportgen.file_names import readable
from reportgen.readers.files.containers import Member, members
from reportgen.readers.files.variables import Source
from reportgen.readers.insitu import providers
from reportgen.readers.insitu.argo import ArgoFile
from reportgen.readers.insitu.levels import as_column, join
from reportgen.readers.insitu.registry import REGISTRY, InsituFormat
from reportgen.readers.insitu.text import Divert, diverted, sample_blocks, table_samples
from reportgen.readers.insitu.tracks import track_warnings
from reportgen.readers.reading import Assignment, Evidence, Reading, Role
from reportgen.readers.records import Samples
from reportgen.readers.tables.opening import table_of_frame
from reportgen.readers.tables.workbooks import exported_workbooks


def read_samples(path: Path, dataset: Insitu, divert: Divert | None = None) -> Samples:
    """Read the usable samples of one file, or of a whole archive. Duplicates and exclusions are left in.

    The samples of a large table go to `divert` block by block, and are then not in the result.
    """
    parts = {}
    for index, member in enumerate(members(path)):
        # The index keeps members of one name apart. A workbook must stay beside its export.
        name = Path(member.name)
        parts[Path(str(index), name) if name in parts else name] = _read_member(member, dataset, divert)
    outdated = superseded(list(parts), dataset)
    causes = [outdated.get(name, samples.skipped) for name, samples in parts.items()]
    joined = join(
        [samples for name, samples in parts.items() if name not in outdated] or list(parts.values())
    )
    # When every member is skipped, the first cause is already the archive's own.
    joined.skipped_members = [cause for cause in causes if cause][bool(joined.skipped) :]
    return _with_track_warnings(joined, dataset)


def read_source(source: Source, dataset: Insitu) -> Samples:
    """Read the usable samples of a dataset that is already open, as `read_samples` does for a file."""
    samples = _completed(_read_netcdf(source, dataset), dataset, source.path, source.name)
    return _with_track_warnings(samples, dataset)


def read_frame(frame: pd.DataFrame, dataset: Insitu) -> Samples:
    """Read the usable samples of a DataFrame, as `read_samples` does for a file."""
    samples = table_samples(table_of_frame(frame, dataset), dataset)
    return _with_track_warnings(_completed(samples, dataset, Path(dataset.id), dataset.id), dataset)


def is_netcdf(member: Member) -> bool:
    return member.is_dataset or Path(member.name).suffix.lower() in (".nc", ".nc4", ".cdf")


def named_format(key: str) -> type[InsituFormat]:
    return next(each for each in REGISTRY if vars(each).get("key") == key)


def recognised_format(source: Source) -> type[InsituFormat]:
    """Tell a NetCDF file's format by its content. A later class is tried first, and Argo's before all."""
    order = sorted(REGISTRY, key=lambda each: issubclass(each, ArgoFile))
    return next((each for each in reversed(order) if each.recognises(source)), providers.CFFile)


def _read_member(member: Member, dataset: Insitu, divert: Divert | None) -> Samples:
    if is_netcdf(member):
        with member.open() as source:
            return _completed(_read_netcdf(source, dataset), dataset, member.path, member.name)
    parts = []
    for block, is_large in sample_blocks(member, dataset):
        samples = _completed(block, dataset, member.path, member.name)
        # A workbook in an archive may yet be set aside for its export.
        parts.append(diverted(samples, divert if is_large and not member.is_workbook else None))
    return join(parts)


def _read_netcdf(source: Source, dataset: Insitu) -> Samples:
    reader = recognised_format(source) if dataset.format in ("cf", "csv") else named_format(dataset.format)
    if issubclass(reader, ArgoFile) and dataset.variables:  # Argo's reader has fixed names
        reader = providers.CFFile
    try:
        return reader(source, dataset).samples()
    except (ValueError, IndexError) as error:
        raise source.error(
            f"its variables do not fit together as in format {dataset.format} ({error}). Correct `format`"
        ) from error


def _completed(samples: Samples, dataset: Insitu, path: Path, name: str) -> Samples:
    """Add the columns that every table of the dataset has, and what the catalog settles."""
    columns, stated = samples.columns, []
    for key, unknown in _further_columns(dataset).items():
        if key not in columns:
            columns[key] = as_column(np.full(samples.count, unknown))
    if dataset.platform_from != "contents":
        folder = Path(name).parent.name or path.absolute().parent.name
        platform = readable(Path(name).stem if dataset.platform_from == "file" else folder)
        columns["platform"] = np.array([platform], dtype=object).repeat(samples.count)
        stated.append(Assignment(Role.PLATFORM, f"(the {dataset.platform_from}'s name)", Evidence.CATALOG))
    elif (unnamed := columns["platform"] == "").any():
        columns["platform"] = np.where(unnamed, np.array(dataset.id, dtype=object), columns["platform"])
    if dataset.uncertainty:
        detail = f"{dataset.uncertainty:g} where the file states none"
        stated.append(Assignment(Role.UNCERTAINTY, "uncertainty", Evidence.CATALOG, "", detail))
    if stated and not samples.skipped:
        samples.reading = Reading.joined([samples.reading, Reading(assignments=tuple(stated))])
    return samples


def _further_columns(dataset: Insitu) -> Mapping[str, object]:
    return named_format(dataset.format).further_columns if dataset.sampling == "profile" else {}


def _with_track_warnings(samples: Samples, dataset: Insitu) -> Samples:
    if warnings := track_warnings(samples.columns, dataset):
        samples.reading = replace(samples.reading, warnings=(*samples.reading.warnings, *warnings))
    return samples


def superseded(paths: Sequence[Path], dataset: Insitu) -> dict[Path, str]:
    """Find the files that are set aside by their names alone, each with the cause."""
    return exported_workbooks(paths) | named_format(dataset.format).superseded(paths)


def quality_rules(dataset: Insitu) -> str:
    """Say which measurements are kept, in a sentence or two."""
    if dataset.variables.get("qc") == ():
        return "Quality flags are not applied to salinity."
    if dataset.good_flags:
        accepted = " or ".join(flag or "none" for flag in dataset.good_flags)
        return f"Where a file has quality flags, salinity must have flag {accepted}."
    return named_format(dataset.format).rules
