"""An inspection, or a reading in brief, as text for a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from reportgen.figures.numbers import counted
from reportgen.file_names import readable
from reportgen.readers.reading import Reading

if TYPE_CHECKING:
    from reportgen.release.checking.inspection import Inspection

_KINDS = {
    "insitu": ("in situ data", "Samples"),
    "matchups": ("pairs made elsewhere", "Pairs"),
    "products": ("a satellite product", "Pixels"),
    "auxiliary": ("an auxiliary dataset", "Nodes"),
}
_PLATFORMS_NAMED = 8
_NAMED_IN_BRIEF = 4  # variables of one role


def inspection_text(found: "Inspection") -> str:
    return "\n\n".join(_paragraphs(found))


def brief_reading(reading: Reading) -> str:
    """Put the format and the variable of each role on one line."""
    roles = {}
    for role in dict.fromkeys(each.role for each in reading.assignments):
        names = list(dict.fromkeys(each.variable for each in reading.of_role(role)))
        roles[role] = ", ".join(names[:_NAMED_IN_BRIEF]) + ", ..." * (len(names) > _NAMED_IN_BRIEF)
    return "; ".join(filter(None, (reading.format, *(f"{role}: {names}" for role, names in roles.items()))))


def _paragraphs(found: "Inspection") -> Iterator[str]:
    kind, items = _KINDS[found.kind]
    how = f"as the catalog entry '{found.entry_id}' says" if found.entry_id else "by its content"
    yield f"{readable(str(found.path))}\nRead as {kind}{f' ({found.format})' if found.format else ''}, {how}."
    if len(found.roles):
        yield _aligned(found.roles.loc[:, (found.roles != "").any()].rename(columns=str.capitalize))
    if found.warnings:
        yield "\n".join(f"warning: {warning}" for warning in found.warnings)
    counts = [f"Maps or swaths: {found.maps:,}"] if found.maps else []
    of_first = " of the first map" if found.maps > 1 and "time" not in found.first_rows else ""
    counts.append(f"{items}{of_first}: {found.kept:,} kept")
    counts += [f"  {count:,} dropped: {reason}" for reason, count in found.dropped.items()]
    if names := found.platforms:
        counts.append(
            f"{counted(len(names), 'platform')}: {', '.join(names[:_PLATFORMS_NAMED])}"
            + ", ..." * (len(names) > _PLATFORMS_NAMED)
        )
    yield "\n".join(counts)
    if len(found.ranges):
        yield _aligned(found.ranges.rename_axis("range").reset_index().rename(columns=str.capitalize))
    if len(found.first_rows):
        yield f"First rows:\n{_aligned(found.first_rows)}"
    yield f"Catalog entry (paths start from the catalog's own folder):\n\n{found.entry.rstrip()}"


def _aligned(table: pd.DataFrame) -> str:
    columns = [[str(name), *map(_cell, values)] for name, values in table.items()]
    padded = [[cell.ljust(max(map(len, cells))) for cell in cells] for cells in columns]
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _cell(value: object) -> str:
    if isinstance(value, np.datetime64 | pd.Timestamp):
        return f"{pd.Timestamp(value):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, float | np.floating):
        return "-" if np.isnan(value) else f"{value:z.6g}"
    return str(value)
