"""The in situ formats: how each is read, and its quality rules in words."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from reportgen.catalog.insitu import Insitu
from reportgen.file_names import readable
from reportgen.readers.files.containers import Member, members
from reportgen.readers.insitu import providers
from reportgen.readers.insitu.argo import read_argo, read_argo_table
from reportgen.readers.insitu.cf import CFFile
from reportgen.readers.insitu.greylist import is_greylist
from reportgen.readers.insitu.levels import join
from reportgen.readers.insitu.text import read_text_table
from reportgen.readers.records import Samples
from reportgen.readers.tables.table import read_table

_PROFILE_RULES = (
    "Time, position, pressure and salinity must have flag 1 or 2 (good or probably good). Raw values "
    "serve in real-time mode; in the adjusted and delayed modes only adjusted values and their flags do."
)
_OCEANSITES_RULES = (
    "Salinity must have flag 1 or 2 (good or probably good); time, position and depth may also be nominal "
    "(flag 7). Adjusted salinity replaces raw salinity where the provider gives it."
)
_OWN_SCALE = "Where a file has quality flags, only data that are good or probably good on its scale are kept."


class _Format(NamedTuple):
    layout: type[CFFile]  # for NetCDF; a text file of any format is read as a table
    rules: str


_FORMATS = {
    "argo": _Format(CFFile, _PROFILE_RULES),
    "meop": _Format(CFFile, _PROFILE_RULES),
    "cf": _Format(CFFile, _OWN_SCALE),
    "csv": _Format(CFFile, _OWN_SCALE),
    "copernicus": _Format(providers.OceanSites, _OCEANSITES_RULES),
    "oceansites": _Format(providers.OceanSites, _OCEANSITES_RULES),
    "gosud": _Format(
        providers.Gosud,
        "Salinity must have flag 1 or 2 (good or probably good), which leaves out harbours. A file's "
        "adjusted salinity serves if it holds any, and otherwise its raw salinity. Where the temperature at "
        "the intake is not given, SST is the temperature inside the instrument.",
    ),
    "samos": _Format(
        providers.Samos,
        "Time, position and salinity must have flag Z (good). "
        "Only the highest version of a ship's day is read.",
    ),
    "saildrone": _Format(
        providers.Saildrone,
        "The files have no quality flags. One salinity sensor serves for each file: the Sea-Bird where it "
        "reports, and otherwise the RBR.",
    ),
    "gtmba": _Format(
        providers.Gtmba,
        "Salinity must have quality 1 (highest), 2 (default) or 3 (adjusted) on PMEL's scale.",
    ),
    "ices": _Format(
        CFFile, "Where a file has quality flags, salinity must have flag 0 (good) on the ODV scale."
    ),
    "pangaea": _Format(
        CFFile,
        f"Values that PANGAEA marks as questionable, invalid or of unknown quality are dropped. {_OWN_SCALE}",
    ),
}


def read_samples(path: Path, dataset: Insitu) -> Samples:
    """The usable samples of one file, or of a whole archive. Duplicates and exclusions are left in."""
    parts = {}
    for index, member in enumerate(members(path)):
        samples = _read_member(member, dataset)
        for key, unknown in _further_columns(dataset).items():
            if key not in samples.table:
                samples.table[key] = np.full(len(samples.table), unknown)
        names = samples.table["platform"]
        if dataset.platform_from == "contents":
            samples.table["platform"] = names.mask(names == "", dataset.id)
        else:
            samples.table["platform"] = _name_by_place(member, dataset)
        parts[Path(str(index), member.name)] = samples
    outdated = superseded(list(parts), dataset)
    causes = [outdated.get(name, samples.skipped) for name, samples in parts.items()]
    joined = join(
        [samples for name, samples in parts.items() if name not in outdated] or list(parts.values())
    )
    # When every member is skipped, the first cause is already the archive's own.
    joined.skipped_members = [cause for cause in causes if cause][bool(joined.skipped) :]
    return joined


def _read_member(member: Member, dataset: Insitu) -> Samples:
    if member.is_dataset or Path(member.name).suffix.lower() in (".nc", ".nc4", ".cdf"):
        with member.open() as source:
            try:
                if dataset.format in ("argo", "meop"):
                    return read_argo(source, dataset)
                return _FORMATS[dataset.format].layout(source, dataset).samples()
            except (ValueError, IndexError) as error:
                raise source.error(
                    f"its variables do not fit together as in format {dataset.format} ({error}). "
                    "Correct `format`"
                ) from error
    table = read_table(member, dataset)
    return read_argo_table(table, dataset) if dataset.format == "argo" else read_text_table(table, dataset)


def _further_columns(dataset: Insitu) -> dict[str, object]:
    """What every table of a dataset has, even if a file does not tell."""
    if dataset.format == "argo":
        return {"mode": "", "cycle": np.int32(-1), "descending": False}
    return {"mode": ""} if dataset.format in ("meop", "copernicus") and dataset.sampling == "profile" else {}


def _name_by_place(member: Member, dataset: Insitu) -> str:
    name = Path(member.name)
    if dataset.platform_from == "file":
        return readable(name.stem)
    return readable(name.parent.name or member.path.absolute().parent.name)


def superseded(paths: Sequence[Path], dataset: Insitu) -> dict[Path, str]:
    """The files that are set aside by their names alone, each with the cause."""
    if dataset.format == "argo":
        return {path: "Argo grey list" for path in paths if is_greylist(path)}
    if dataset.format != "samos":
        return {}
    versions = {path: found for path in paths if (found := providers.samos_version(path.name))}
    highest = dict(sorted(versions.values()))
    return {
        path: "older SAMOS version" for path, (day, version) in versions.items() if version < highest[day]
    }


def quality_rules(dataset: Insitu) -> str:
    """Which measurements are kept, in a sentence or two."""
    if dataset.variables.get("qc") == ():
        return "Quality flags are not applied to salinity."
    if dataset.good_flags:
        accepted = " or ".join(flag or "none" for flag in dataset.good_flags)
        return f"Where a file has quality flags, salinity must have flag {accepted}."
    return _FORMATS[dataset.format].rules
