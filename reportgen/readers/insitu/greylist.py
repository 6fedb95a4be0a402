"""The Argo grey list: floats with a sensor under suspicion."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from pathlib import Path

from reportgen.catalog.insitu import Exclusion, Insitu
from reportgen.readers.files.containers import Member, members
from reportgen.readers.tables.decoding import read_text

_COLUMNS = ("PLATFORM_CODE", "PARAMETER_NAME", "START_DATE", "END_DATE")
_PARAMETERS = ("PSAL", "TEMP", "PRES")


def is_greylist(path: Path) -> bool:
    return bool(re.search(r"gr[ae]y[-_ ]?list", path.name, re.IGNORECASE))


def greylist_among(paths: Sequence[Path], dataset: Insitu) -> Path | None:
    """Find the grey list that lies among an Argo dataset's files: the GDAC's own, else the last by name."""
    found = [path for path in paths if dataset.format == "argo" and is_greylist(path)]
    return max(found, key=lambda path: (path.name.startswith("ar_"), path.name, path), default=None)


def read_greylist(path: Path) -> list[Exclusion]:
    """Read the entries on salinity, temperature and pressure."""
    status = path.stat()
    return _read(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=2)
def _read(path: Path, *state: int) -> list[Exclusion]:
    """Read a list once for all the months that a worker gathers."""
    return [entry for member in members(path) for entry in _entries(member)]


def _entries(member: Member) -> list[Exclusion]:
    lines = read_text(member, None).split("\n")
    entries, places = [], None
    for number, line in enumerate(lines, 1):
        cells = [cell.strip().strip('"').upper() for cell in re.split("[,;\t]", line)]
        if places is None:
            if set(cells) >= set(_COLUMNS):
                places = [cells.index(name) for name in _COLUMNS]
        elif any(cells):
            platform, parameter, start, end = ((cells + [""] * max(places))[place] for place in places)
            if parameter in _PARAMETERS:
                try:
                    first, last = (date.fromisoformat(day) if day else None for day in (start, end))
                except ValueError:
                    raise member.error(f"line {number} has a date that is not YYYYMMDD. Mend it") from None
                entries.append(Exclusion.model_construct(platform=platform, start=first, end=last))
    if places is None:
        raise member.error(f"this is not an Argo grey list, whose header has {', '.join(_COLUMNS)}")
    return entries
