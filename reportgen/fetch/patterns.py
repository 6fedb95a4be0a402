"""Address patterns such as https://host/{year}/NAME_{year}{doy}*.nc: from days to addresses, and back."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from functools import cache
from urllib.parse import unquote

import numpy as np

from reportgen.catalog.download import FIELD
from reportgen.readers.conventions.times import DAY
from reportgen.readers.gridded.file_dates import TimeSpan

Fields = Mapping[str, str]
_DIGITS = {"year": 4, "month": 2, "day": 2, "doy": 3}


def fields_of(day: date, pattern: str) -> dict[str, str]:
    """Give the values, for one day, of the fields that a pattern uses."""
    values = {"year": day.year, "month": day.month, "day": day.day, "doy": day.timetuple().tm_yday}
    return {name: f"{values[name]:0{_DIGITS[name]}d}" for name in FIELD.findall(pattern)}


def expand(pattern: str, fields: Fields) -> str:
    return FIELD.sub(lambda field: fields[field[1]], pattern)


def split_address(pattern: str) -> tuple[str, str]:
    """Split an address into its folder, which ends in '/', and its file name, without any query."""
    folder, _, name = pattern.partition("?")[0].rpartition("/")
    return f"{folder}/", name


def match_name(pattern: str, name: str) -> dict[str, str] | None:
    """Read the date fields from a name that fits one part of a pattern, without regard to case."""
    match = _expression(pattern).fullmatch(name)
    return match.groupdict() if match else None


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    parts, seen = [], set()
    for index, part in enumerate(FIELD.split(pattern)):
        if index % 2 == 0:
            parts.append(".*?".join(re.escape(unquote(text)) for text in part.split("*")))
        elif part in seen:
            parts.append(f"(?P={part})")
        else:
            # A year is told from other digits, such as an orbit's number, that follow a wildcard.
            digits = r"(?:19|20)\d\d" if part == "year" else rf"\d{{{_DIGITS[part]}}}"
            parts.append(f"(?P<{part}>{digits})")
            seen.add(part)
    return re.compile("".join(parts), re.IGNORECASE | re.DOTALL | re.ASCII)


def span_of(fields: Fields) -> TimeSpan | None:
    """Give the day, month or year that the fields name. Raises ValueError if there is no such date."""
    if "year" not in fields:
        return None
    year = int(fields["year"])
    if "doy" in fields:
        day = date(year, 1, 1) + timedelta(days=int(fields["doy"]) - 1)
        if day.year != year:
            raise ValueError("no such day of the year")
    elif "day" in fields:
        day = date(year, int(fields["month"]), int(fields["day"]))
    else:
        unit = np.datetime64(f"{year}-{fields['month']}" if "month" in fields else str(year))
        return TimeSpan(unit.astype("datetime64[ms]"), (unit + 1).astype("datetime64[ms]"))
    return TimeSpan(np.datetime64(day, "ms"), np.datetime64(day, "ms") + DAY)
