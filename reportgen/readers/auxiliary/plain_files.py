"""Auxiliary files without metadata, presented as datasets: CMORPH's binary days, and tables of text."""

import io
import re
from math import prod
from typing import Any

import numpy as np

from reportgen.readers.conventions.times import DAY, INSTANT
from reportgen.readers.files.containers import Member
from reportgen.readers.files.variables import Source, Variable
from reportgen.readers.gridded.file_dates import midnight, span_in_name
from reportgen.readers.reading import Assignment, Evidence, Reading, Role
from reportgen.readers.records import Period

_CMORPH_NAME = re.compile(r"CMORPH.*3HLY_\d{8}(\.(bz2|gz))?", re.IGNORECASE)
_CMORPH_SHAPE = (8, 480, 1440)
_CMORPH_BYTES = 4 * prod(_CMORPH_SHAPE)
_TABLE_START = re.compile(rb"(\s*#.*\n)*\s*([-+]?[\d.]+([eE][-+]?\d+)?[ \t]+){2}\S")
_MOST_TABLE_NODES = 50_000_000
CMORPH_READING = Reading(
    "CMORPH binary day",
    (
        Assignment(Role.TIME, "file name", Evidence.STANDARD),
        Assignment(Role.FIELD, "cmorph", Evidence.STANDARD, "mm/3h"),
    ),
)


def as_source(member: Member) -> Source | None:
    """Open a member as a dataset. Return None if it is of neither kind."""
    head = member.head.removeprefix(b"\xef\xbb\xbf")
    if _TABLE_START.match(head):
        return _table(member)
    is_named = _CMORPH_NAME.fullmatch(member.name.rpartition("/")[2])
    return _cmorph(member) if is_named or member.size == _CMORPH_BYTES else None


def cmorph_periods(name: str) -> list[Period]:
    span = span_in_name(name) if _CMORPH_NAME.fullmatch(name) else None
    step = DAY // _CMORPH_SHAPE[0]
    starts = span.start + step * np.arange(_CMORPH_SHAPE[0]) if span else ()
    return [Period(start, start + step // 2, start + step - INSTANT) for start in starts]


def _cmorph(member: Member) -> Source:
    if member.size != _CMORPH_BYTES:
        raise member.error(
            f"a day of 3-hourly CMORPH has {_CMORPH_BYTES:,} bytes, not {member.size:,}. Fetch it again"
        )
    if not (span := span_in_name(member.name) or span_in_name(member.path.name)):
        raise member.error("a binary CMORPH file is dated by its name, which must end in YYYYMMDD")
    steps, rows, columns = _CMORPH_SHAPE
    source = _on_axes(member, -59.875 + 0.25 * np.arange(rows), 0.125 + 0.25 * np.arange(columns))
    _add(source, "time", ("time",), 3.0 * np.arange(steps), units=f"hours since {midnight(span.start)}")
    rain = np.frombuffer(member.read_bytes(), dtype="<f4").reshape(_CMORPH_SHAPE)
    _add(source, "cmorph", ("time", "lat", "lon"), rain, units="mm/3h", valid_min=0.0)
    return source


def _table(member: Member) -> Source:
    """Rows of latitude, longitude and values, which become `column3` and so on. Absent nodes are missing."""
    try:
        table = np.loadtxt(io.StringIO(member.read_bytes().decode("utf-8-sig", "replace")), ndmin=2)
    except ValueError as error:
        raise member.error(f"this is not a whole table of numbers ({str(error).split(';')[0]})") from None
    (lat, rows), (lon, columns) = (_regular_axis(member, table[:, index]) for index in (0, 1))
    if lat.size * lon.size > _MOST_TABLE_NODES:
        raise member.error(f"its grid has more than {_MOST_TABLE_NODES:,} nodes. Save it as NetCDF")
    source = _on_axes(member, lat, lon)
    for index in range(2, table.shape[1]):
        values = np.full((lat.size, lon.size), np.nan, dtype=np.float32)
        values[rows, columns] = table[:, index]
        _add(source, f"column{index + 1}", ("lat", "lon"), values)
    return source


def _regular_axis(member: Member, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The evenly spaced axis that holds all the positions, and the index of each."""
    nodes = np.unique(positions)
    if nodes.size > 1 and np.isfinite(nodes).all():
        gaps = np.diff(nodes)
        count = np.rint(gaps / gaps.min()).sum()
        steps = (positions - nodes[0]) / np.ptp(nodes) * count
        if count < 100_000 and np.abs(steps - np.rint(steps)).max() < 0.1:
            return np.linspace(nodes[0], nodes[-1], int(count) + 1), np.rint(steps).astype(np.intp)
    raise member.error("its first two columns are not the latitudes and longitudes of a regular grid")


def _on_axes(member: Member, lat: np.ndarray, lon: np.ndarray) -> Source:
    source = Source(member.path, member.name, dict)
    _add(source, "lat", ("lat",), lat)
    _add(source, "lon", ("lon",), lon)
    return source


def _add(source: Source, name: str, dims: tuple[str, ...], data: np.ndarray, **attrs: Any) -> None:
    source.variables[name] = Variable(source, name, dims, data, attrs.copy)
