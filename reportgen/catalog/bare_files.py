"""Ids and catalog text for files that were named in a command, and not in a catalog."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import yaml

from reportgen.file_names import readable

_LONGEST_ID = 50
# What to write for a required key that the file does not settle.
_CHOICES = {
    "sampling": "track, profile or point",
    "resolution_km": "the product's resolution, such as 50",
    "period": "the time that a map covers, such as 8 days or 1 month",
    "timing": "day, closest, interval, month, calendar-month or static",
}


def name_of(path: Path) -> str:
    """Give a file's name without its endings, such as `cruise` for cruise.csv.gz."""
    name = readable(path.absolute().name)
    return (
        name
        if path.is_dir()
        else re.sub(r"(?i)(?<=.)(\.[a-z][a-z\d]{0,6})?(\.(gz|bz2|xz))?$", "", name, count=1)
    )


def free_id(name: str, taken: Collection[str]) -> str:
    """Make an id from a name. It differs from those `taken`, in any case of letters."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9._]+", "-", plain)[:_LONGEST_ID].strip("-._") or "own"
    used = {key.lower() for key in taken}
    return next(
        key for key in (stem, *(f"{stem}-{n}" for n in range(2, len(used) + 3))) if key.lower() not in used
    )


def entry_text(section: str, key: str, entry: Mapping[str, Any], unsettled: Collection[str] = ()) -> str:
    """Write an entry as YAML. Each `unsettled` key is left empty, with a comment that says what it takes."""
    entries = [dict(entry)] if section == "matchups" else {key: dict(entry)}
    text = yaml.safe_dump({section: entries}, sort_keys=False, allow_unicode=True, width=1000)
    return text + "".join(f"    {name}:  # write {_CHOICES.get(name, 'its value')}\n" for name in unsettled)
